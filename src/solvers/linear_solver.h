#pragma once

#include "base/index.h"
#include "model/solver_options.h"
#include <span>

namespace mrock {

/// The rows of this process follow those of the ones before it, and all are counted in that way.
/// Entries that share a place add up.
struct MatrixEntry {
  Index row, column;
  double value;
};

/// Solves with I - a J for one Jacobian J and any a. A solver keeps its factors or preconditioners
/// for as long as they serve, but its results do not depend on what it has been asked before. So a
/// rebuilt one gives the very same numbers. All functions of all solvers are collective.
class LinearSolver {
public:
  struct Task {
    double a = 0;
    double lasting_a = a; ///< near a, and one of few values: factors for it are worth keeping
    double reduction = 0; ///< of the error, at which an iteration may stop
    LinearMethod method = LinearMethod::direct; ///< for a solver that has several
  };

  struct Outcome {
    std::size_t iterations = 0;
    double error = 0; ///< an estimate, as a share of the solution
  };

  /// The error of a solve by factors, which rounding alone causes.
  static constexpr double error_of_factors = 1e-10;

  LinearSolver() = default;
  LinearSolver(const LinearSolver &) = delete;
  LinearSolver &operator=(const LinearSolver &) = delete;
  virtual ~LinearSolver() = default;

  /// Replaces v by (I - a J)^{-1} v.
  virtual Outcome solve(const Task &task, std::span<double> v) = 0;
};

/// One for a J that is diffusion, plus a slope in each row that may change more often.
class DiffusionSolver : public LinearSolver {
public:
  /// For the first rows of this process. Those that are missing or positive count as zero.
  virtual void set_slopes(std::span<const double> slopes) = 0;
};

} // namespace mrock
