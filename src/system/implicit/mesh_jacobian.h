#pragma once

#include "system/implicit/solver_costs.h"
#include "system/split/mesh_radii.h"

namespace mrock {

/// The ImplicitRole of a force on a mesh. The integrator's iteration makes up for what a Jacobian
/// leaves out.
///
/// All that it builds follows from the point of its latest linearisation, which a checkpoint holds.
/// So a run that is resumed has the very same factors and preconditioners.
class MeshJacobian {
public:
  virtual ~MeshJacobian() = default;

  /// As in ImplicitRole.
  virtual bool linearise(double t, std::span<const double> state, double a, bool must) = 0;
  virtual double solve(const ImplicitRole::LinearSolve &task, std::span<double> v) = 0;
  [[nodiscard]] virtual std::size_t iterations() const = 0;
  [[nodiscard]] virtual std::string begin_steady_state(double t, std::span<const double> state) = 0;
  [[nodiscard]] virtual double largest_condition() const = 0;

  [[nodiscard]] virtual LinearSolver solver_for(double a) = 0;

  /// The predicted time of an implicit stage.
  [[nodiscard]] virtual double stage_seconds(double a) = 0;

  [[nodiscard]] virtual std::vector<std::string> notices() const { return {}; }
  virtual void archive(const Archive &archive) = 0;
};

} // namespace mrock
