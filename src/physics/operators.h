#pragma once

#include "physics/equation/equation.h"
#include "physics/increments.h"
#include "physics/reactions/reactions.h"

#include <deque>

namespace mrock {

/// The whole force on a mesh. A state holds the rows of its first component, then those of the
/// next.
class MeshForce {
public:
  /// The domain must outlive this. Throws InputError if the data are not valid at the start.
  MeshForce(const Domain &domain, const Assembler &assembler,
            std::span<const EquationSettings> equations, const DiffusionSettings &options,
            const IntegratorSettings &time);

  [[nodiscard]] std::deque<Equation> &equations() { return equations_; }
  [[nodiscard]] const std::deque<Equation> &equations() const { return equations_; }
  [[nodiscard]] const std::vector<double> &initial_state() const { return initial_state_; }
  [[nodiscard]] std::span<const double> mass() const { return mass_; }
  [[nodiscard]] bool is_linear() const;
  [[nodiscard]] bool has_storage() const;

  /// Null unless species react with each other.
  [[nodiscard]] Reactions *reactions() { return reactions_ ? &*reactions_ : nullptr; }

  /// Whether reactions between species, or advection, keep its Jacobian from being symmetric.
  [[nodiscard]] bool is_unsymmetric() const;

  /// The part of a vector that belongs to a component.
  template <typename Value>
  [[nodiscard]] std::span<Value> part(std::span<Value> all, std::size_t component) const
  {
    return all.subspan(component * domain_.owned, domain_.owned);
  }

  /// That of one equation, for a state and its solution.
  [[nodiscard]] ForcePoint point(std::size_t component, double t, std::span<const double> u,
                                 std::span<const double> state) const
  {
    return {t, part(u, component), u, part(state, component)};
  }

  /// u, for all components. It is the state itself, or else valid until the next call.
  std::span<const double> solution(std::span<const double> state);

  /// That of the latest stage, if the force is not linear.
  [[nodiscard]] std::span<const double> latest_solution();

  /// The inner solves correct these rows after each stage. They must outlive their use.
  void set_fast_support(std::span<const Index> rows);

  /// As in WholeForceRole.
  void begin_step(double begin, double end, std::span<double> state);
  void average_locally(double a, std::span<const double> state);
  HeatSupply stage(
      double t, const Stage &stage, const std::function<void()> &correct = [] {});
  void stages(const StageSequence &sequence);
  void end_step(double begin, double end, std::span<const double> start, std::span<double> state,
                std::span<double> error);

  /// Whether a term may grow with u, between zero and `reach` times the values so far, or times
  /// one.
  [[nodiscard]] bool may_amplify(double reach);

  [[nodiscard]] std::vector<StateComponent> state_components();

  /// At a state in the latest step. Advection adds a `radius` too.
  [[nodiscard]] SideSpectra side_spectra(double t, std::span<const double> state, double &radius);

  /// Prepares the terms for questions on the flows, at a state in the latest step.
  void prepare_report(double t, std::span<const double> state);

  [[nodiscard]] bool has_linear_stages() const
  {
    return equations_.size() == 1 && !stencil_stages_.empty();
  }

  /// If the step `conserves` heat in an insulated body, single precision does not change that.
  void linear_stages(const LinearStages &step, bool conserves);

  /// The latest step, with u in the place of the state.
  [[nodiscard]] AcceptedStep in_terms_of_u(AcceptedStep step);

  /// What the latest step has supplied on this process, if its stages have these weights.
  [[nodiscard]] HeatSupply supplied(std::span<const double> weights) const;

  /// Half the sum of the rates at which the terms heat and cool the rows of this process.
  [[nodiscard]] double heat_carried(double t, std::span<const double> state);

  /// The same on all processes; see Equation::find_fault().
  [[nodiscard]] std::string find_fault(double t, std::span<const double> state, bool is_thorough);

  /// The solution may leave the domain of a formula by a small share of the range that it has had.
  void record(const Range &values) { values_so_far_.include(values_now_ = values); }
  [[nodiscard]] const Range &values_so_far() const { return values_so_far_; }

  /// A value beyond these is the fault of the mesh, and need not be in the domain of a formula.
  void set_plausible_values(const Range &values) { plausible_values_ = values; }

  void archive(const Archive &archive);

private:
  void check_start(const IntegratorSettings &time);
  HeatSupply stage_of_equations(double t, std::span<const double> u, const Stage &stage);
  void stencil_stages(const StageSequence &sequence);
  void scale_errors(std::size_t component, std::span<const double> start,
                    std::span<const double> state, std::span<double> error) const;
  void restore_heat(const LinearStages &step) const;

  const Domain &domain_;
  std::deque<Equation> equations_;
  std::optional<Reactions> reactions_;
  std::vector<double> initial_state_, mass_;
  std::span<const Index> fast_support_;
  std::deque<StencilStages>
      stencil_stages_; ///< of each equation, if all are linear and can go alone
  Increments<double> increments_;
  Increments<float> rounded_increments_;
  bool is_insulated_ = true;
  double slack_share_;
  bool follows_spread_;
  Range values_now_;
  Range plausible_values_ = Range::everything();
  Range values_so_far_ = Range::nothing();

  std::span<const double> origin_, latest_stage_, latest_state_;
  Range step_;
  std::optional<std::span<const double>> latest_solution_; ///< once it has been asked for
  std::vector<double> state_, solution_, force_at_origin_, force_;
  std::vector<double> u_at_begin_;                  ///< if the state is not u
  std::array<std::vector<double>, 2> ends_of_step_; ///< the same, of the latest whole step
  std::vector<HeatSupply> rates_,
      rates_of_step_; ///< by stage: so far, and of the latest whole step
};

} // namespace mrock
