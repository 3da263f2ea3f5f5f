#pragma once

#include "integrators/roles.h"

namespace mrock {

/// Counts evaluations of f_S and f_F. An evaluation of the whole force f is one of each.
struct Evaluations {
  std::size_t slow = 0;
  std::size_t fast = 0;

  void count_whole(std::size_t count)
  {
    slow += count;
    fast += count;
  }

  Evaluations &operator+=(const Evaluations &more)
  {
    slow += more.slow;
    fast += more.fast;
    return *this;
  }
};

/// Sets `force` to f(t, y), and counts that evaluation.
inline void evaluate_force(WholeForceRole &system, double t, std::span<const double> y,
                           std::span<double> force, Evaluations &evaluations)
{
  system.stage(t, Stage::evaluation(y, force));
  evaluations.count_whole(1);
}

} // namespace mrock
