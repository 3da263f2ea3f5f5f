#pragma once

#include "reports/error_norms.h"
#include "system/mesh_system.h"

namespace mrock {

/// The equations of some settings, with their entries placed on a domain.
class PlacedEquations {
public:
  /// The settings must outlive this. Throws InputError.
  PlacedEquations(const DiffusionSettings &settings, const Domain &domain);
  PlacedEquations(const PlacedEquations &) = delete;

  [[nodiscard]] std::span<const EquationSettings> all() const { return equations_; }

private:
  std::deque<Assignments> assignments_;
  std::vector<EquationSettings> equations_;
};

/// Shares a mesh out among the processes, and builds the split system on this one's part.
class Discretization {
public:
  /// The first process passes the whole mesh, and the others an empty one of its dimension. The
  /// settings must outlive this. Throws InputError.
  Discretization(AnyMesh whole, const DiffusionSettings &settings, const IntegratorSettings &time,
                 const Communicator &processes = {});
  Discretization(const Discretization &) = delete;
  Discretization &operator=(const Discretization &) = delete;

  [[nodiscard]] const Domain &domain() const { return domain_; }
  [[nodiscard]] const Assignments &assignments() const { return equations_.all()[0].assignments; }
  [[nodiscard]] MeshSystem &system() { return *system_; }
  [[nodiscard]] const MeshSystem &system() const { return *system_; }

  /// Of one component against its exact solution, which the settings must have.
  [[nodiscard]] ErrorNorms errors(double t, std::span<const double> u,
                                  std::size_t component = 0) const;

private:
  const DiffusionSettings &settings_;
  Assembly assembly_;
  Domain domain_;
  PlacedEquations equations_;
  std::unique_ptr<MeshSystem> system_;
};

/// That of the inner solves at the start of a run, for a partition to balance.
InnerWork expected_inner_work(const AnyMesh &mesh, DiffusionSettings settings,
                              const IntegratorSettings &time);

} // namespace mrock
