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

/// A line on a terminal that tells how far a run is. It is wiped when this ends.
class Progress {
public:
  /// Shows nothing if there is no terminal.
  Progress(std::ostream *terminal, double begin, double end)
      : terminal_(terminal), begin_(begin), end_(end)
  {}
  Progress(const Progress &) = delete;
  Progress &operator=(const Progress &) = delete;
  ~Progress();

  void update(double t, std::size_t steps);

private:
  std::ostream *terminal_;
  double begin_, end_;
  Stopwatch clock_;
  double shown_at_ = -1;
};

} // namespace mrock
