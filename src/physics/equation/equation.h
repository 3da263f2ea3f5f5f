#pragma once

#include "integrators/integrator_settings.h"
#include "physics/advection/advection.h"
#include "physics/diffusion/diffusion_maker.h"
#include "physics/equation/sweep.h"
#include "physics/terms/solution_term.h"
#include "physics/terms/terms.h"

namespace mrock {

/// The rates at which the terms of an equation supply heat, or their integrals over a step.
struct HeatSupply {
  double by_data = 0;
  double by_solution = 0; ///< by the terms that depend on it
  double by_sources = 0;  ///< by sources in the volume, and not by fluxes; to prescribed rows too

  void add(double weight, const HeatSupply &other)
  {
    by_data += weight * other.by_data;
    by_solution += weight * other.by_solution;
    by_sources += weight * other.by_sources;
  }
};

/// The right-hand side of one species: diffusion, plus a list of terms. It owns the lumped data,
/// and everything that is made from those. Operators owns it, and adds the reactions between
/// species. Call begin_step() before any stage, and before any question on the heat of its terms.
class Equation {
public:
  /// Collective. Throws InputError.
  Equation(const Setup &setup, const Species &species, const SpeciesCalibration &calibration);

  [[nodiscard]] const Assignments &assignments() const { return data_.placement.assignments(); }
  [[nodiscard]] const Species &species() const { return data_.placement.species(); }
  [[nodiscard]] LumpedData &data() { return data_; }
  [[nodiscard]] const LumpedData &data() const { return data_; }
  void add_term(std::unique_ptr<ForceTerm> term) { terms_.push_back(std::move(term)); }

  /// One of the terms. Null if nothing moves.
  [[nodiscard]] Advection *advection() const { return advection_; }

  /// Whether it diffuses or flows anywhere.
  [[nodiscard]] bool is_mobile() const
  {
    return advection_ != nullptr || dynamic_cast<const NoDiffusion *>(&diffusion()) == nullptr;
  }

  [[nodiscard]] const Terms &terms() const { return terms_; }
  [[nodiscard]] const std::vector<SolutionTerm *> &solution_terms() const
  {
    return solution_terms_;
  }
  [[nodiscard]] Diffusion &diffusion() { return *diffusion_; }
  [[nodiscard]] const Diffusion &diffusion() const { return *diffusion_; }
  [[nodiscard]] const DiffusionMaker &diffusion_maker() const { return make_diffusion_; }

  [[nodiscard]] const Solubility *solubility() const { return make_diffusion_.solubility(); }

  /// Its u at a point, on each side of the jumps that a solubility makes.
  [[nodiscard]] SidedField sides(const ForcePoint &point) const
  {
    return solubility() != nullptr ? solubility()->sides(point.t, point.u, point.all_components)
                                   : SidedField(point.u);
  }

  [[nodiscard]] Enthalpy &enthalpy() { return enthalpy_; }
  [[nodiscard]] const Enthalpy &enthalpy() const { return enthalpy_; }

  /// Whether its own terms need the solution for no more than a product with a fixed matrix.
  [[nodiscard]] bool is_linear() const { return is_linear_; }

  /// The peaks of u on which the conductivity may depend. begin_step() raises them, for the whole
  /// step.
  void archive_peaks(const Archive &archive);

  /// Prepares diffusion and advection for a step from this point.
  void begin_step(const Range &times, ForcePoint start);

  /// Makes the stages that follow hold increments from this state, or values if it is empty.
  void set_origin(std::span<const double> origin, std::span<const double> u_of_origin);

  /// Whether such a stage reads the solution at its point, and not only what the stage holds.
  [[nodiscard]] bool reads_solution() const
  {
    return advection_ != nullptr || !solution_terms_.empty() ||
           (enthalpy_.is_state() && origin_.empty()) ||
           (!diffusion_->is_constant() && make_diffusion_.kind() == OperatorKind::cells);
  }

  /// It lists the same profiles at all times in a step.
  [[nodiscard]] Sweep sweep_at(double t) const;

  HeatSupply stage(const ForcePoint &point, const Stage &stage);

  /// The sum of the terms, without diffusion.
  [[nodiscard]] std::vector<double> terms_at(const ForcePoint &point);

  /// See ForceTerm.
  [[nodiscard]] double source_rate(double t) const
  {
    double sum = 0;
    for (const auto &term : terms_)
      sum += term->source_rate(t);
    return sum;
  }

  void add_heat(const ForcePoint &point, const HeatQuery &query) const
  {
    for (const auto &term : terms_)
      term->add_heat(point, query);
  }

  /// A message on data of this process that are not valid at the point. Empty if all are. Unless
  /// it is `thorough`, it looks only for what would not show as a NaN.
  [[nodiscard]] std::string find_fault(const ForcePoint &point, double slack, bool is_thorough);

private:
  LumpedData data_;
  Enthalpy enthalpy_;
  DiffusionMaker make_diffusion_;
  std::unique_ptr<Diffusion> diffusion_;
  Terms terms_;
  std::vector<SolutionTerm *> solution_terms_; ///< among those
  Advection *advection_ = nullptr;

  bool is_linear_;
  std::span<const double> origin_, u_of_origin_;
  std::vector<double> increments_of_u_;
  mutable std::vector<ScaledProfile> profiles_;
  std::vector<double> force_of_origin_; ///< by a constant diffusion
};

} // namespace mrock
