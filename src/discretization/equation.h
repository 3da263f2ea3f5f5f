#pragma once

#include "discretization/diffusion.h"
#include "discretization/sweep.h"
#include "discretization/terms/terms.h"

namespace mrock {

/// One component of the state, as the settings give it. What it points to must outlive the system.
struct EquationSettings {
  const Assignments &assignments;
  const Formula &initial_value;
  const Storage *storage = nullptr; ///< null if the state is u

  /// Adds terms that no entry of a parameter file stands for.
  std::function<void(const TermSources &, Terms &)> add_own_terms = {};
};

/// The rates at which the terms of an equation supply heat, or their integrals over a step.
struct HeatSupply {
  double by_data = 0;
  double by_solution = 0; ///< by the terms that depend on it
};

/// The force on one component: diffusion, plus a list of terms. It is composed here, and only here.
template <int dim>
class Equation {
public:
  /// Throws InputError.
  Equation(const Domain<dim> &domain, const Assembler &assembler, const EquationSettings &settings,
           const DiffusionSettings &options, const Range &run);

  [[nodiscard]] const Assignments &assignments() const { return assignments_; }
  [[nodiscard]] const Storage *storage() const { return storage_; }
  [[nodiscard]] const LumpedData &data() const { return data_; }
  [[nodiscard]] const Terms &terms() const { return terms_; }
  [[nodiscard]] Diffusion<dim> &diffusion() { return diffusion_; }
  [[nodiscard]] const Diffusion<dim> &diffusion() const { return diffusion_; }

  /// Whether, on any process, it needs the solution for more than a product with a fixed matrix.
  [[nodiscard]] bool is_linear() const { return is_linear_; }

  /// Makes the stages that follow hold increments from this state, or values if it is empty.
  void set_origin(std::span<const double> origin);

  /// It lists the same profiles at all times in a step.
  [[nodiscard]] Sweep sweep_at(double t) const;

  HeatSupply stage(const ForcePoint &point, const Stage &stage);

  /// The sum of the terms, without diffusion.
  [[nodiscard]] std::vector<double> terms_at(const ForcePoint &point);

  /// A message on data of this process that are not valid at the point. Empty if all are. Unless
  /// it is `thorough`, it looks only for what would not show as a NaN.
  [[nodiscard]] std::string find_fault(const ForcePoint &point, double slack, bool is_thorough);

private:
  const Assignments &assignments_;
  const Storage *storage_;
  LumpedData data_;
  Diffusion<dim> diffusion_;
  Terms terms_;
  bool is_linear_;
  std::span<const double> origin_;
  std::vector<double> force_of_origin_; ///< by a constant diffusion
};

} // namespace mrock
