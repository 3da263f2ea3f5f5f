#pragma once

#include "discretization/error_norms.h"
#include "discretization/mesh_system.h"

namespace mrock {

/// Shares a mesh out among the processes, and builds the split system on this one's part.
template <int dim>
class Discretization {
public:
  /// The first process passes the whole mesh, and the others an empty one. The settings must
  /// outlive this. Throws InputError.
  Discretization(Mesh<dim> whole, const DiffusionSettings &settings, const IntegratorSettings &time,
                 const Processes &processes = {});
  Discretization(const Discretization &) = delete;
  Discretization &operator=(const Discretization &) = delete;

  [[nodiscard]] const Domain<dim> &domain() const { return domain_; }
  [[nodiscard]] MeshSystem<dim> &system() { return *system_; }
  [[nodiscard]] const MeshSystem<dim> &system() const { return *system_; }

  /// Against the exact solution, which the settings must have.
  [[nodiscard]] ErrorNorms errors(double t, std::span<const double> u) const;

private:
  const DiffusionSettings &settings_;
  Assembly assembly_;
  Domain<dim> domain_;
  Assignments assignments_;
  std::unique_ptr<MeshSystem<dim>> system_;
};

/// That of the inner solves at the start of a run, for a partition to balance.
template <int dim>
InnerWork expected_inner_work(const Mesh<dim> &mesh, DiffusionSettings settings,
                              const IntegratorSettings &time);

} // namespace mrock
