#pragma once

#include <chrono>
#include <ostream>

namespace mrock {

/// Wall time since it was made.
class Stopwatch {
public:
  [[nodiscard]] double seconds() const
  {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Tells how far a run is: in a line that is rewritten and at last wiped, or in a new one at times.
class Progress {
public:
  enum class Style { in_place, lines };

  /// Shows nothing if there is no terminal.
  Progress(std::ostream *terminal, double begin, double end, Style style = Style::in_place)
      : terminal_(terminal), begin_(begin), end_(end), in_place_(style == Style::in_place)
  {}
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress();

  void update(double t, std::size_t steps);

private:
  std::ostream *terminal_;
  double begin_, end_;
  bool in_place_;
  Stopwatch clock_;
  double shown_at_ = -1;
};

} // namespace mrock
