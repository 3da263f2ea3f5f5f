#include "system/costs/solver_costs.h"

#include "system/costs/machine.h"

namespace mrock {

using machine::nanosecond;

double stage_seconds(const OperatorTraits &traits, bool is_single_precision)
{
  namespace cost = machine::stage;
  const double unit = nanosecond * traits.components * (traits.rows + cost::rows_of_a_call);
  if (traits.solves_in_each_stage)
    return unit * cost::by_cells.in(traits.dim) * cost::sweeps_of_a_solve;
  if (traits.is_swept_by_cells)
    return unit * cost::by_cells.in(traits.dim);
  const double in_a_slice = cost::in_a_slice.in(traits.dim);
  const double row =
      std::lerp(in_a_slice, cost::in_a_run.in(traits.dim), traits.grid_rows / traits.rows);
  if (traits.is_linear)
    return unit * (row * (is_single_precision ? cost::single_precision : 1));
  return unit * (row + cost::nonlinear_terms +
                 (traits.has_advection ? cost::advection_in_slices * in_a_slice : 0));
}

// A larger mesh is taken to fill in as a square or a cube does under nested dissection.
Fill SolverCosts::fill()
{
  constexpr double most_rows_to_order = 60'000;
  const double rows = traits_.rows;
  if (rows > most_rows_to_order || !traits_.is_worth_ordering)
    return traits_.dim < 3 ? Fill{2.5 * rows * std::log2(rows), 30 * rows * std::sqrt(rows)}
                           : Fill{12 * rows * std::cbrt(rows), 30 * rows * rows};
  if (!fill_)
    fill_ = find_fill_();
  return *fill_;
}

// However long the step, it is no worse than that of the stiffness matrix.
double SolverCosts::condition(double stiffness) const
{
  return 1 + std::min(stiffness, 4 * std::pow(traits_.rows, 2.0 / traits_.dim));
}

SolverCosts::Choice SolverCosts::symmetric(double stiffness, bool is_steady)
{
  namespace cost = machine::symmetric;
  const double solves_in_a_run = traits_.is_linear ? 25 : 15; // that share one preparation
  const double solves = is_steady ? 4 : solves_in_a_run;
  const double rows = traits_.rows;
  const double entries_in_a_row = std::lerp(cost::entries_in_a_row.in(traits_.dim),
                                            2 * traits_.dim + 1, traits_.grid_rows / rows);
  const double product = cost::product_row + cost::product_entry * entries_in_a_row;
  const double start = cost::start_of_mpi / rows;
  const double iterations = 4 + 4 * std::sqrt(condition(stiffness / 2));

  Choice best{LinearMethod::automatic, HUGE_VAL};
  const auto consider = [&](LinearMethod method, double nanoseconds) {
    const double seconds = nanosecond * rows * nanoseconds;
    if (wanted_ == method || (wanted_ == LinearMethod::automatic && seconds < best.seconds))
      best = {method, seconds};
  };
  consider(LinearMethod::cg, iterations * (product + cost::cg_vectors) + start);
  consider(LinearMethod::amg,
           cost::cycles * (cost::products_in_a_cycle * product + cost::cycle_vectors) +
               cost::products_in_a_setup * product / solves + start);
  if (wanted_ == LinearMethod::automatic || wanted_ == LinearMethod::direct) {
    const auto [entries, operations] = fill();
    const double factorization =
        cost::operation * operations + cost::entry_in_a_factorization * entries;
    consider(LinearMethod::direct,
             traits_.ranks * (cost::row_of_factors +
                              (cost::entry_in_a_solve * entries + factorization / solves) / rows));
  }
  return best;
}

SolverCosts::Choice SolverCosts::general(double stiffness, bool is_steady) const
{
  namespace cost = machine::general;
  const double unknowns = traits_.components * traits_.rows;
  const double solves = is_steady ? 3 : 4; // with one matrix
  const double iterations = 4 + (is_steady ? 4 : 1) * std::sqrt(condition(stiffness));
  const bool has_multigrid =
      wanted_ == LinearMethod::amg || (wanted_ != LinearMethod::gmres && !traits_.has_advection &&
                                       condition(stiffness) > cost::condition_for_multigrid);
  const double iterative =
      std::min(iterations, has_multigrid ? cost::iterations_of_a_multigrid : HUGE_VAL) *
          cost::gmres_iteration +
      cost::incomplete_factors / solves;

  const double separator = this->separator();
  const double direct =
      traits_.ranks *
      (cost::direct_solve +
       (cost::row_of_factors + cost::separator_cubed * std::pow(separator, 3) / unknowns) / solves);
  const bool is_cheaper = direct < iterative || separator < cost::small_separator;
  if (wanted_ == LinearMethod::direct ||
      (wanted_ != LinearMethod::gmres && wanted_ != LinearMethod::amg && is_cheaper))
    return {LinearMethod::direct, nanosecond * unknowns * direct};
  return {has_multigrid ? LinearMethod::amg : LinearMethod::gmres,
          nanosecond * unknowns * iterative};
}

// The unknowns that cut the mesh in two. A species that stays put is eliminated in its place.
double SolverCosts::separator() const
{
  return traits_.mobile_components * std::pow(traits_.rows, 1 - 1.0 / traits_.dim);
}

bool SolverCosts::favours_frontal_factors() const
{
  return separator() > machine::general::separator_of_frontal_factors;
}

double SolverCosts::symmetric_stage_seconds(const Choice &solve) const
{
  constexpr double vectors = machine::symmetric::newton_vectors / 1e9;
  const double newton_iterations = traits_.is_linear ? 1.1 : 2.3;
  const double other_evaluations = traits_.is_linear ? 1 : 3;
  const double evaluation = stage_seconds(traits_, false);
  return newton_iterations *
             (evaluation + traits_.components * (solve.seconds + vectors * traits_.rows)) +
         other_evaluations * evaluation;
}

double SolverCosts::general_stage_seconds(const Choice &solve) const
{
  constexpr double newton_iterations = 1.6;
  constexpr double assembly = machine::general::assembly / 1e9;
  return newton_iterations * (solve.seconds + 2 * stage_seconds(traits_, false)) +
         assembly * traits_.components * traits_.rows;
}

} // namespace mrock
