#pragma once

#include <array>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace mrock {

/// Collects what a run has to tell its user without stopping. Whoever finds something gives it
/// here, and the client of the simulation takes the news when it suits. A simulation has one of
/// these, which outlasts every rebuild, so nothing is said twice.
class Notices {
public:
  void give(const std::string &text) { give_once(text, text); }

  void give(std::span<const std::string> texts)
  {
    for (const std::string &text : texts)
      give(text);
  }

  /// Only the first text on a topic is kept.
  void give_once(const std::string &topic, const std::string &text)
  {
    if (topics_.insert(topic).second)
      texts_.push_back(text);
  }

  [[nodiscard]] const std::vector<std::string> &all() const { return texts_; }

  /// Those that have been given since the last call.
  [[nodiscard]] std::span<const std::string> take_news()
  {
    return std::span(texts_).subspan(std::exchange(taken_, texts_.size()));
  }

  /// Drops those, since the run that they speak of is void.
  void drop_news()
  {
    for (; texts_.size() > taken_; texts_.pop_back())
      topics_.erase(texts_.back());
  }

  /// Places on this process where data are narrower than the cells. A mesh that adapts looks there,
  /// and the user then need not hear of them.
  using Places = std::set<std::array<double, 3>>;
  Places narrow_places;
  bool are_narrow_places_heeded = false;

private:
  std::set<std::string> topics_;
  std::vector<std::string> texts_;
  std::size_t taken_ = 0;
};

} // namespace mrock
