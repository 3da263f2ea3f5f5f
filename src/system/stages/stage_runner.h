#pragma once

#include "base/value_range.h"
#include "physics/operators.h"
#include "system/stages/increments.h"
#include "system/stages/step_errors.h"

namespace mrock {

/// Takes the stages of a step with the operators, in the fastest way that they allow: as increments
/// in one sweep if they are one linear equation, as a wavefront for each species if all are linear,
/// and otherwise one by one. It keeps the heat that each stage has supplied.
///
/// The order of calls in a step is begin_step(), then stages() or linear_stages(), and end_step().
/// The functions are those of WholeForceRole, and are collective.
class StageRunner {
public:
  /// The operators must outlive this.
  explicit StageRunner(Operators &operators) : operators_(operators) {}

  /// Sets the species at rest in the state of a stage, before that is evaluated.
  using Settling = std::function<void(double t, std::span<double> state)>;
  void set_settling(Settling settle) { settle_ = std::move(settle); }

  /// The inner solves correct these rows after each stage. They must outlive their use.
  void set_fast_support(std::span<const Index> rows);

  void begin_step(const Range &times, std::span<double> state);
  void average_locally(double a, std::span<const double> state);
  void stage(double t, const Stage &stage);
  void stages(const StageSequence &sequence);

  [[nodiscard]] bool has_linear_stages() const { return stencil_stages_.size() == 1; }

  /// If the step `conserves` heat in an insulated body, single precision does not change that.
  void linear_stages(const LinearStages &step, bool conserves);

  /// u in the stage that is being taken, if the operators are not linear.
  [[nodiscard]] std::span<const double> latest_solution();

  /// Returns u at both ends of the step. That is valid until the next call.
  SolutionEnds end_step(std::span<const double> start, std::span<const double> state);

  /// The latest whole step, with u in the place of the state.
  [[nodiscard]] AcceptedStep in_terms_of_u(const AcceptedStep &step);

  /// The latest time at which that step has taken the force.
  [[nodiscard]] double latest_time() const { return range_of(account_of_step_.times).high; }

  /// What that step has supplied to a species on this process, if its stages have these weights.
  [[nodiscard]] HeatSupply supplied(std::size_t species, std::span<const double> weights) const;

private:
  /// What the stages of a step supply.
  struct Account {
    std::vector<double> times;
    std::vector<HeatSupply> rates; ///< of each species in each stage

    /// Enters a stage, and returns the room for its rates.
    std::span<HeatSupply> enter(double t, std::size_t species)
    {
      times.push_back(t);
      rates.resize(rates.size() + species);
      return std::span(rates).last(species);
    }
  };

  void take(double t, const Stage &stage, std::span<HeatSupply> supplies);
  void set_origin(std::span<const double> origin);
  void stencil_stages(const StageSequence &sequence);
  void restore_heat(const LinearStages &step) const;

  Operators &operators_;
  std::span<const Index> fast_support_;
  Settling settle_;
  std::deque<StencilStages>
      stencil_stages_; ///< of each equation, if all are linear and can go alone
  Increments<double> increments_;
  Increments<float> rounded_increments_;

  // The step that is being taken. The spans point into the integrator's vectors.
  std::span<const double> origin_, latest_stage_, latest_state_;
  std::optional<std::span<const double>> latest_solution_; ///< once it has been asked for
  std::vector<double> u_at_begin_;                         ///< if the state is not u
  Account account_;
  std::vector<HeatSupply> unused_;
  std::vector<double> state_, force_at_origin_, mean_increment_;

  // The latest whole step
  std::vector<double> first_u_, last_u_; ///< if the state is not u
  Account account_of_step_;
};

} // namespace mrock
