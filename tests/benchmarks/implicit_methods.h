#pragma once

#include "benchmarks/linear_solvers.h"

#include <functional>

namespace mrock::bench {

/// A problem that starts from zero at time zero.
struct ImplicitTask {
  const LinearProblem &problem;
  double end_time;

  /// Sets f(t, u) on the free rows, by the product's own kernel. It may throw TooSlow.
  std::function<void(double t, std::span<const double> u, std::span<double> force)> force;
};

struct Solution {
  std::vector<double> values;
  std::size_t steps = 0;
};

/// BDF2 with one matrix throughout. Each solve starts from a quadratic extrapolation.
Solution bdf2(const ImplicitTask &task, BaselineSolver &solver, unsigned steps, double reduction);

/// SUNDIALS' BDF of orders 1 to 5. Its absolute tolerance is the relative one times `size`.
Solution cvode(const ImplicitTask &task, BaselineSolver &solver, double tolerance, double size,
               double reduction);

} // namespace mrock::bench
