#include "system/costs/split_costs.h"

#include "integrators/control/averaging_choice.h"
#include "integrators/steppers/method.h"
#include "system/costs/machine.h"
#include "system/costs/solver_costs.h"

namespace mrock {
namespace {

/// Below this, the control of the averaging mostly asks for the second order.
constexpr double least_first_order_tolerance = 1e-5;

} // namespace

SplitCosts::SplitCosts(const SolverOptions &options, const IntegratorSettings &time,
                       const OperatorTraits &force)
    : force_(force), is_published_(averages_as_published(time)),
      is_by_cells_(options.split == Split::automatic
                       ? (explicit_method(time.method) == Method::mrkc2 || force.has_advection ||
                          force.has_cavity || force.has_solubility || force.components > 1) &&
                             !is_published_
                       : options.split == Split::cells),
      is_first_order_(!is_published_ && !time.step_size &&
                      time.relative_tolerance >= least_first_order_tolerance),
      allows_polynomials_(options.inner_solver.value != InnerSolver::direct)
{
  // A direct solve keeps the Jacobian of the start of a step, and only an adaptive one is short
  // enough for that.
  const bool is_possible = !is_published_ && !force.may_pin && !force.has_solubility;
  allows_direct_solves_ = !allows_polynomials_ ||
                          (options.inner_solver.value == InnerSolver::automatic && is_possible &&
                           force.is_worth_ordering && (force.is_linear || !time.step_size));
  if (!allows_polynomials_ && !is_possible && is_multirate(time.method))
    throw options.inner_solver.place.error(
        is_published_
            ? "direct needs mrock2 or mrkc2, with Averaging = auto and Control averaging error = "
              "true\nTake auto."
            : "direct cannot follow a source or a flux that jumps at a value of u, or a "
              "Solubility\nTake auto.");

  // Measured with the stencil. It serves `cells` too, so that both operators take the same steps.
  const double row_in_a_slice =
      force.rows > machine::split::rows_in_the_cache ? machine::split::beyond_the_cache : 1;
  const double in_single_precision =
      force.is_linear && is_second_order(time.method) &&
              force.rows >= explicit_scheme(time.method).fewest_unknowns_for_single_precision()
          ? machine::split::single_precision
          : 1;
  inner_row_ = 1 / (in_single_precision * std::lerp(row_in_a_slice, machine::split::in_a_run,
                                                    force.grid_rows / force.rows));
}

double SplitCosts::direct_solve(double fill, double operations) const
{
  namespace cost = machine::split;
  const double entries_in_a_stage = cost::entries_in_a_row.in(force_.dim);
  // A conductivity that varies has them assembled and factorized anew in each step.
  const bool is_renewed = force_.has_varying_conductivity && !force_.is_swept_by_cells;
  const double renewal =
      is_renewed ? cost::renewal * entries_in_a_stage + cost::renewal * cost::operation * operations
                 : 0;
  return (cost::row_of_factors + cost::entry_of_factors * fill + cost::operation * operations +
          renewal) /
         entries_in_a_stage;
}

StageRule SplitCosts::rule(std::optional<double> direct_solve) const
{
  StageRule rule{
      .method = Method::mrock2, .averaging = Averaging::relaxed, .direct_solve_cost = direct_solve};
  const bool has_own_bound = direct_solve || (!is_published_ && force_.is_linear);
  rule.is_first_order = is_first_order_ && (has_own_bound || is_by_cells_);
  if (has_own_bound)
    rule.known_bound = hoped_for_bound(direct_solve.has_value(), rule.is_first_order);
  else if (is_by_cells_)
    rule.averaging = Averaging::standard;
  return rule;
}

// The support is taken as one piece, which is the worst case. While one process solves on it, the
// others sweep. If they all share it, each inner stage needs an exchange, and a direct solve gains
// nothing.
SplitCosts::Times SplitCosts::times(const SpectralRadii &radii, double support_rows,
                                    std::optional<double> direct_solve) const
{
  const StageRule own = support_rows > 0 ? rule(direct_solve) : rule(direct_solve).single_rate();
  const double work = own.asymptotic_cost(radii, inner_stage(support_rows));
  const double in_sweeps = own.asymptotic_cost(radii, 0);
  const double in_solves = work - in_sweeps;
  const double exchanges = machine::ranks::rows_of_an_exchange / std::max(support_rows, 1.0);
  return {in_sweeps, in_solves, std::max(work, force_.ranks * in_solves),
          direct_solve ? HUGE_VAL : work + force_.ranks * exchanges * in_solves};
}

double SplitCosts::run(const SpectralRadii &radii, double support_rows,
                       std::optional<double> direct_solve) const
{
  const Times own = times(radii, support_rows, direct_solve);
  return std::min(own.if_whole, own.if_shared);
}

InnerWork SplitCosts::inner_work(const SpectralRadii &radii, double support_rows,
                                 std::optional<double> direct_solve) const
{
  if (support_rows == 0)
    return {};
  const Times own = times(radii, support_rows, direct_solve);
  const bool is_too_small_to_matter = force_.ranks == 1;
  const double in_a_sweep = stage_seconds(force_, force_.is_linear) / machine::nanosecond /
                            force_.rows / force_.components;
  const double share_of_sweeps = in_a_sweep / (in_a_sweep + machine::ranks::beside_the_sweeps);
  // What one process sheds of its rows, the others must also set up and write.
  return {own.in_solves / own.in_sweeps * force_.rows / support_rows,
          own.if_shared < own.if_whole || is_too_small_to_matter,
          share_of_sweeps * force_.ranks > 1};
}

} // namespace mrock
