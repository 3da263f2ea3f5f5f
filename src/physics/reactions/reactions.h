#pragma once

#include "integrators/roles.h"
#include "physics/equation/equation.h"
#include "physics/reactions/affine_rates.h"
#include "physics/reactions/rate_errors.h"
#include "physics/reactions/reaction_site.h"
#include "physics/reactions/switch.h"

namespace mrock {

/// All sources and fluxes that depend on the solution, of one species or of several: films and
/// radiation as well as chemistry. Each acts within one vertex. They are evaluated together, so
/// that what they share is evaluated once, and so that their Jacobian at a vertex is whole and
/// exact.
///
/// Operators owns it. In a step, begin_step() comes first, then perhaps average(), and then for
/// each stage begin_stage(), the stage of the equations, and end_stage(). The functions that return
/// a finding are collective.
class Reactions {
public:
  [[nodiscard]] static bool are_needed(const std::deque<Equation> &equations);

  /// Both must outlive this. It gives each equation a term that reports its part in the flows.
  Reactions(const Model &model, std::deque<Equation> &equations);
  Reactions(const Reactions &) = delete;

  /// Whether a rate depends on another species than its own.
  [[nodiscard]] bool are_coupled() const { return std::ranges::any_of(rates_, &Rate::is_coupled); }
  [[nodiscard]] bool has_moving_profiles() const
  {
    return std::ranges::any_of(rates_, [](const Rate &rate) {
      return std::ranges::any_of(rate.products, &RateProduct::moves);
    });
  }
  /// Null unless the rates leave one linear equation linear.
  [[nodiscard]] const AffineRates *affine() const { return affine_ ? &*affine_ : nullptr; }

  [[nodiscard]] bool may_pin() const { return !switches_.empty(); }
  [[nodiscard]] const Concentrations &concentrations() const { return concentrations_; }

  /// The rows of the fast part, which may take another average than the rest.
  void set_fast_rows(std::span<const Index> rows);

  void begin_step(const Range &times);

  /// Makes the stages of this step, which starts from u, take the local average of their force. See
  /// WholeForceRole::average_locally(). The second sets another a for the fast rows, which may be
  /// zero.
  void average(double a, std::span<const double> u);
  void average_fast_rows(double a) { a_of_fast_rows_ = a; }

  void begin_stage(const Stage &stage);

  /// Adds the rates to a stage that has the rest of the force. Returns what they supply to each
  /// species.
  std::span<const RateSupply> end_stage(double t, std::span<const double> u, const Stage &stage);

  /// Adds the rates as they are, with no average and no switch that holds.
  void add_to(double t, std::span<const double> u, double factor, std::span<double> force);

  /// The rows of a species that a switch has held in the latest stage, ascending.
  [[nodiscard]] std::span<const Index> pinned(std::size_t species) const;

  /// Adds the errors of its rates to the estimates of one species; see RateErrors.
  void add_errors(std::size_t species, StepOfSpecies step);

  /// Infinite if the rates are not valid there.
  [[nodiscard]] SideSpectra spectra(double t, std::span<const double> u);

  enum class Rows { all, fast };
  void list_slopes(double t, std::span<const double> u, Rows rows,
                   const std::function<void(const RateSlopes &)> &visit);

  /// For the flows at the end of a step of this length. `force` gives the rest of the force there.
  void prepare_heats(double t, std::span<const double> u, double length,
                     const std::function<std::span<const double>()> &force);

  /// The rows at which the rate of a species may depend on the solution at this time.
  [[nodiscard]] RowFlags reacting_rows(std::size_t species, double t) const;

  /// Whether each unknown has sources in the solution, and no such flux.
  [[nodiscard]] const RowFlags &has_only_sources() const { return has_only_sources_; }

  /// Finds out whether a rate may grow with its own species, for values of that in this range.
  void watch_growth(std::size_t species, const Range &u);
  [[nodiscard]] bool may_amplify(std::size_t species) const;

  /// As in StateComponent.
  [[nodiscard]] bool is_product(std::size_t species) const;

  /// About this process alone; see Equation::find_fault(). There is a slack for each species.
  [[nodiscard]] std::string find_fault(double t, std::span<const double> u,
                                       std::span<const double> slacks, bool is_thorough) const;

private:
  class Report;

  /// Those of u by the state, which are dear to find exactly.
  enum class Slopes { unused, bounded, exact };

  /// The species, and the peak.
  [[nodiscard]] std::size_t fields() const { return equations_.size() + (uses_peak() ? 1 : 0); }
  [[nodiscard]] bool uses_peak() const { return model_.species.front().uses_peak; }
  [[nodiscard]] SolutionView view_of(std::span<const double> u, std::vector<double> &room) const;

  [[nodiscard]] ReactionPoint point_at(double t, std::span<const double> u, Slopes slopes);
  [[nodiscard]] SideSpectra spectra(const ReactionPoint &point, bool is_boundary_alone);
  void find_trend(std::span<const double> u);
  void add_errors_of_the_peak(const StepOfSpecies &step);
  [[nodiscard]] bool may_coupled_rates_amplify(std::size_t species) const;
  [[nodiscard]] double a_of(const ReactionSite &site) const
  {
    return site.is_fast() ? a_of_fast_rows_ : a_;
  }

  /// Calls work(i) for each unknown at the sites that are averaged.
  template <typename Work>
  void for_each_averaged_unknown(const Work &work) const;

  const Model &model_;
  const Domain &domain_;
  std::deque<Equation> &equations_;
  Concentrations concentrations_;
  std::deque<Rate> rates_;
  std::optional<AffineRates> affine_;
  std::vector<RateErrors> errors_;
  std::deque<RateSwitch> switches_;
  std::deque<ReactionSite> sites_;
  RowFlags has_only_sources_;
  bool has_slopes_ = false;
  bool uses_time_ = false;

  Range step_;
  double a_ = 0;
  double a_of_fast_rows_ = 0;
  std::vector<double> slopes_, trend_, force_, peaks_;
  std::vector<RateSupply> supplies_;
  std::string latest_fault_; ///< of any stage in this step
};

} // namespace mrock
