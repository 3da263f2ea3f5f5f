#pragma once

#include <map>
#include <string>
#include <vector>

namespace mrock {

/// All that a run remembers, by name, so that it can go on later exactly as it would have.
struct Snapshot {
  std::map<std::string, double> numbers;             ///< the same on all processes
  std::map<std::string, std::vector<double>> fields; ///< a value for each unknown of this process
};

/// Copies members into a snapshot, or out of it, so that a class lists its members once.
/// A name that the snapshot lacks leaves its member as it is.
class Archive {
public:
  enum class Direction { save, load };

  Archive(Snapshot &snapshot, Direction direction, std::string prefix = {})
      : snapshot_(snapshot), direction_(direction), prefix_(std::move(prefix))
  {}

  [[nodiscard]] bool is_loading() const { return direction_ == Direction::load; }

  /// The archive for the members of a member.
  [[nodiscard]] Archive operator[](const std::string &name) const
  {
    return {snapshot_, direction_, prefix_ + name + "."};
  }

  template <typename Number>
  void operator()(const std::string &name, Number &member) const
  {
    transfer(snapshot_.numbers, prefix_ + name, member);
  }

  void operator()(const std::string &name, std::vector<double> &member) const
  {
    transfer(snapshot_.fields, prefix_ + name, member);
  }

private:
  template <typename Stored, typename Member>
  void transfer(std::map<std::string, Stored> &store, const std::string &key, Member &member) const
  {
    if (!is_loading())
      store[key] = static_cast<Stored>(member);
    else if (const auto found = store.find(key); found != store.end())
      member = static_cast<Member>(found->second);
  }

  Snapshot &snapshot_;
  Direction direction_;
  std::string prefix_;
};

} // namespace mrock
