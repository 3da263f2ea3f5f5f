#pragma once

#include "integrators/integrator_settings.h"
#include "physics/advection/advection.h"
#include "physics/diffusion/diffusion_maker.h"
#include "physics/equation/sweep.h"
#include "physics/terms/terms.h"

namespace mrock {

/// One component of the state, as the settings give it. What it points to must outlive the system.
struct EquationSettings {
  const DiffusionSettings &problem;
  const Assignments &assignments;
};

/// The rates at which the terms of an equation supply heat, or their integrals over a step.
struct HeatSupply {
  double by_data = 0;
  double by_solution = 0; ///< by the terms that depend on it
};

/// The force on one component: diffusion, plus a list of terms. It is composed here, and only here.
class Equation {
public:
  /// Throws InputError.
  Equation(const Domain &domain, const Assembler &assembler, const EquationSettings &settings,
           const DiffusionSettings &options, const IntegratorSettings &time);

  [[nodiscard]] const Assignments &assignments() const { return assignments_; }
  [[nodiscard]] const DiffusionSettings &settings() const { return settings_; }
  [[nodiscard]] LumpedData &data() { return data_; }
  [[nodiscard]] const LumpedData &data() const { return data_; }
  void add_term(std::unique_ptr<ForceTerm> term) { terms_.push_back(std::move(term)); }

  /// One of the terms. Null if nothing moves.
  [[nodiscard]] Advection *advection() const { return advection_; }

  [[nodiscard]] const Terms &terms() const { return terms_; }
  [[nodiscard]] Diffusion &diffusion() { return *diffusion_; }
  [[nodiscard]] const Diffusion &diffusion() const { return *diffusion_; }
  [[nodiscard]] const DiffusionMaker &diffusion_maker() const { return make_diffusion_; }

  /// Null if the state is u. It is in a steady state, which does not depend on the capacity.
  [[nodiscard]] Storage *storage() { return storage_; }
  [[nodiscard]] const Storage *storage() const { return storage_; }

  /// The same object, but in a steady state too.
  [[nodiscard]] const Storage *heat_laws() const { return heat_laws_.get(); }

  /// Whether, on any process, it needs the solution for more than a product with a fixed matrix.
  [[nodiscard]] bool is_linear() const { return is_linear_; }

  /// Prepares diffusion and advection for a step from this point.
  void begin_step(const Range &times, ForcePoint start);

  /// Makes the stages that follow hold increments from this state, or values if it is empty.
  void set_origin(std::span<const double> origin, std::span<const double> u_of_origin);

  /// Whether such a stage reads the solution at its point, and not only what the stage holds.
  [[nodiscard]] bool reads_solution() const
  {
    return has_local_terms_ || (storage_ != nullptr && origin_.empty()) ||
           (!diffusion_->is_constant() && make_diffusion_.kind() == OperatorKind::cells);
  }

  /// It lists the same profiles at all times in a step.
  [[nodiscard]] Sweep sweep_at(double t) const;

  HeatSupply stage(const ForcePoint &point, const Stage &stage);

  /// The sum of the terms, without diffusion.
  [[nodiscard]] std::vector<double> terms_at(const ForcePoint &point);

  void add_heat(const ForcePoint &point, const HeatQuery &query) const
  {
    for (const auto &term : terms_)
      term->add_heat(point, query);
  }

  /// A message on data of this process that are not valid at the point. Empty if all are. Unless
  /// it is `thorough`, it looks only for what would not show as a NaN.
  [[nodiscard]] std::string find_fault(const ForcePoint &point, double slack, bool is_thorough);

private:
  const DiffusionSettings &settings_;
  const Assignments &assignments_;
  LumpedData data_;
  std::unique_ptr<Storage> heat_laws_;
  Storage *storage_;
  DiffusionMaker make_diffusion_;
  std::unique_ptr<Diffusion> diffusion_;
  Terms terms_;
  Advection *advection_ = nullptr;
  bool has_local_terms_; ///< which use the solution
  bool is_linear_;
  std::span<const double> origin_, u_of_origin_;
  std::vector<double> increments_of_u_;
  std::vector<double> force_of_origin_; ///< by a constant diffusion
};

} // namespace mrock
