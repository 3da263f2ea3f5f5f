#pragma once

#include "integrators/split_system.h"
#include "physics/equation/equation.h"
#include "physics/reactions/reactions.h"
#include <deque>

namespace mrock {

/// The model on the space: the right-hand side f of y' = f(t, y), as one Equation for each species
/// and the Reactions of all. A state y holds the rows of the first species, then those of the
/// next.
///
/// It is disposable. It never reads the initial values, and remembers nothing but the present step,
/// so a rebuild makes a new one. Call begin_step() before anything is evaluated in a step. The
/// constructor and the functions that evaluate are collective.
class Operators {
public:
  /// What the setup names, and the calibration, must outlive this. Throws InputError.
  Operators(const Setup &setup, const Calibration &calibration, bool is_steady);
  Operators(const Operators &) = delete;

  [[nodiscard]] const Space &space() const { return space_; }
  [[nodiscard]] const Domain &domain() const { return space_.domain(); }
  [[nodiscard]] Notices &notices() const { return notices_; }
  [[nodiscard]] std::deque<Equation> &equations() { return equations_; }
  [[nodiscard]] const std::deque<Equation> &equations() const { return equations_; }
  [[nodiscard]] std::span<const double> mass() const { return mass_; }

  /// A species at rest is inert here. It has its equation in these other operators, in which the
  /// rest are inert. Null if there is no such species.
  [[nodiscard]] Operators *at_rest() const { return at_rest_.get(); }

  /// The equation that decides a species, here or there.
  [[nodiscard]] Equation &deciding(std::size_t species)
  {
    return (at_rest_ && equations_[species].species().is_at_rest ? *at_rest_ : *this)
        .equations_[species];
  }

  /// Null unless a source or a flux depends on the solution.
  [[nodiscard]] Reactions *reactions() { return reactions_ ? &*reactions_ : nullptr; }
  [[nodiscard]] const Reactions *reactions() const { return reactions_ ? &*reactions_ : nullptr; }

  [[nodiscard]] bool is_linear() const;
  [[nodiscard]] bool has_prescribed_values() const;

  /// Whether the state of any species differs from its u.
  [[nodiscard]] bool steps_enthalpy() const;

  /// Whether reactions between species, advection or a solubility keep its Jacobian from being
  /// symmetric.
  [[nodiscard]] bool is_unsymmetric() const;

  /// See SolutionTerm. The slopes have all unknowns, and are empty if there is no such term. The
  /// coupling is for a change of the state, and is added with a factor.
  [[nodiscard]] bool has_solution_terms() const;
  [[nodiscard]] bool has_coupling() const;
  [[nodiscard]] std::vector<double> slopes_of_terms(double t, std::span<const double> u);
  void add_coupling(double t, std::span<const double> u, std::span<const double> change,
                    double factor, std::span<double> rates);

  /// Those at which the heat that a species gets may depend on the solution, beside transport.
  [[nodiscard]] RowFlags exchanging_rows(std::size_t species, double t) const;

  /// Whether data that are sampled for each step enter the Jacobian. One of an earlier step can
  /// then not be found again.
  [[nodiscard]] bool has_sampled_jacobian() const;

  /// The part of a vector that belongs to a species.
  template <typename Value>
  [[nodiscard]] std::span<Value> part(std::span<Value> all, std::size_t species) const
  {
    return all.subspan(species * domain().owned, domain().owned);
  }

  /// That of one equation, for a state and its solution.
  [[nodiscard]] ForcePoint point(std::size_t species, double t, std::span<const double> u,
                                 std::span<const double> state) const
  {
    return {t, part(u, species), u, part(state, species)};
  }

  /// The state in which a run starts. It gives notices on doubtful values.
  [[nodiscard]] std::vector<double> state_of(std::span<const InitialValues> values) const;

  /// u, for all species. It is the state itself, or else valid until the next call.
  std::span<const double> solution(std::span<const double> state);

  /// Prepares for evaluations at these times, and sets the prescribed rows of the state. Returns
  /// solution(state).
  std::span<const double> begin_step(const Range &times, std::span<double> state);
  [[nodiscard]] const Range &step() const { return step_; }

  /// Takes a stage from a state and its solution, and sets what it supplies to each species.
  void stage(double t, std::span<const double> u, std::span<const double> state, const Stage &stage,
             std::span<HeatSupply> supplies);

  /// The force without diffusion, at a state in the latest step.
  [[nodiscard]] std::vector<double> terms_at(double t, std::span<const double> u,
                                             std::span<const double> state);

  /// See Reactions. The range of each species runs from zero to `reach` times the largest of its
  /// values, or times one.
  void watch_growth(std::span<const Range> values, double reach);
  [[nodiscard]] bool may_amplify() const;
  [[nodiscard]] std::vector<StateComponent> state_components() const;

  /// What the spectrum has beside diffusion.
  struct Spectra {
    SideSpectra side = {};
    double added_radius = 0; ///< to that of diffusion, by advection or by affine rates
  };

  /// At a state in the latest step.
  [[nodiscard]] Spectra side_spectra(double t, std::span<const double> state);

  /// Prepares the terms for questions on the flows, at a state in the latest step.
  void prepare_report(double t, std::span<const double> state);

  /// Half the sum of the rates at which the terms heat and cool the rows of this process.
  [[nodiscard]] double heat_carried(double t, std::span<const double> state);

  /// The bounds on the slopes of the enthalpy, which were found for the coming step.
  void archive(const Archive &archive);

private:
  const Space &space_;
  Notices &notices_;
  std::deque<Equation> equations_;
  std::optional<Reactions> reactions_;
  std::unique_ptr<Operators> at_rest_;
  bool is_steady_;
  std::vector<double> mass_;
  Range step_;
  std::vector<double> solution_, state_of_solution_;
};

} // namespace mrock
