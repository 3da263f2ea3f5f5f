#pragma once

#include "integrators/roles.h"
#include "physics/linearisation.h"
#include "solvers/linear_solver.h"
#include "system/costs/solver_costs.h"
#include "system/split/mesh_radii.h"

namespace mrock {

/// Plays the ImplicitRole for the operators. It decides when a new Linearisation is due, makes
/// matrices of it, and hands those to a LinearSolver. The integrator's iteration makes up for what
/// they leave out. All functions are collective.
///
/// All that it builds follows from the point of its latest linearisation, which the State holds. So
/// after a rebuild it has the very same factors and preconditioners.
class ImplicitSolver {
public:
  /// All must outlive the solver.
  struct Parts {
    Operators &operators;
    Linearisation &linearisation; ///< on all rows
    const MeshRadii &radii;
    const OperatorTraits &traits;
  };

  virtual ~ImplicitSolver() = default;

  /// These four are as in ImplicitRole.
  virtual bool linearise(double t, std::span<const double> state, double a, bool must) = 0;
  double solve(const ImplicitRole::LinearSolve &task, std::span<double> v)
  {
    const LinearSolver::Outcome outcome = solve_with_matrices(
        {task.a, task.lasting_a, task.reduction, choice_for(task.lasting_a).method}, v);
    iterations_ += outcome.iterations;
    return outcome.error;
  }
  [[nodiscard]] virtual std::string begin_steady_state(double t, std::span<const double> state) = 0;
  [[nodiscard]] virtual double largest_condition() const = 0;

  [[nodiscard]] std::size_t iterations() const { return iterations_; }
  [[nodiscard]] virtual SolverCosts::Choice choice_for(double a) = 0;

  /// The predicted time of an implicit stage.
  [[nodiscard]] virtual double stage_seconds(double a) = 0;

  virtual void archive(const Archive &archive)
  {
    archive("has_point", point_.is_set);
    archive("time", point_.t);
    archive("state", point_.state);
    archive("iterations", iterations_);
  }

protected:
  virtual LinearSolver::Outcome solve_with_matrices(const LinearSolver::Task &task,
                                                    std::span<double> v) = 0;

  /// That of the latest linearisation.
  struct Point {
    bool is_set = false;
    double t = 0;
    std::vector<double> state;
  };

  Point point_;

private:
  std::size_t iterations_ = 0;
};

} // namespace mrock
