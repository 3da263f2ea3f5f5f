#pragma once

#include "integrators/roles.h"
#include "physics/linearisation.h"
#include "solvers/linear_solver.h"
#include "system/costs/solver_costs.h"
#include "system/implicit/insulated_bodies.h"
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

  explicit ImplicitSolver(const Parts &parts)
      : operators_(parts.operators), linearisation_(parts.linearisation), radii_(parts.radii)
  {}
  virtual ~ImplicitSolver() = default;

  /// Drops a Jacobian that a rebuild could not find again.
  void begin_step() { point_.is_set &= !operators_.has_sampled_jacobian(); }

  void forget() { point_.is_set = false; }

  /// These five are as in ImplicitRole.
  virtual bool linearise(double t, std::span<const double> state, double a, bool must) = 0;
  double solve(const ImplicitRole::LinearSolve &task, std::span<double> v);
  bool restrain_update(double a, std::span<const double> state, std::span<double> update);
  [[nodiscard]] std::string begin_steady_state(double t, std::span<const double> state);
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

  /// Beyond this, rounding would change the totals that a closed system conserves.
  static constexpr double condition_that_conserves = 1e10;

  /// That of the latest linearisation.
  struct Point {
    bool is_set = false;
    double t = 0;
    std::vector<double> state;
  };

  [[nodiscard]] bool is_steady() const { return !bodies_.empty(); }

  Operators &operators_;
  Linearisation &linearisation_;
  const MeshRadii &radii_;
  Point point_;
  std::vector<InsulatedBodies> bodies_; ///< of each species, in the search for a steady state

private:
  double solve_locally(const ImplicitRole::LinearSolve &task, std::span<double> v);

  /// With the coupling of the SolutionTerms too, which no matrix holds.
  double solve_with_coupling(const ImplicitRole::LinearSolve &task, std::span<double> v);

  bool follow_enthalpy(std::size_t species, double a, const ForcePoint &point,
                       std::span<const double> slopes, std::span<double> update);
  [[nodiscard]] bool keep_from_falling_below_zero(std::span<const double> state,
                                                  std::span<double> update) const;

  std::size_t iterations_ = 0;
};

} // namespace mrock
