#include "system/implicit/solver_costs.h"

namespace mrock {
namespace {

constexpr double nanosecond = 1e-9;

/// Above this, the fill is that of a square, or too much in three dimensions.
constexpr double most_rows_to_order = 60'000;

double entries_in_a_row(const ForceTraits &force)
{
  return std::lerp(force.dim < 3 ? 7 : 14, 2 * force.dim + 1, force.grid_rows / force.rows);
}

} // namespace

double stage_seconds(const ForceTraits &force, bool is_single_precision)
{
  if (force.is_swept_by_cells)
    return nanosecond * force.components * force.rows * (force.dim < 3 ? 60 : 250);
  const double in_a_slice = force.dim < 3 ? 3.5 : 7;
  const double row = std::lerp(in_a_slice, force.dim < 3 ? 0.7 : 1.3, force.grid_rows / force.rows);
  return nanosecond * force.components * force.rows *
         (force.is_linear ? row * (is_single_precision ? 0.65 : 1)
                          : row + 3 + (force.has_advection ? 5 * in_a_slice : 0));
}

Fill SolverCosts::fill()
{
  const double rows = force_.rows;
  if (rows > most_rows_to_order)
    return force_.dim < 3 ? Fill{2.5 * rows * std::log2(rows), 30 * rows * std::sqrt(rows)}
                          : Fill{12 * rows * std::cbrt(rows), 30 * rows * rows};
  if (!fill_)
    fill_ = find_fill_();
  return *fill_;
}

SolverCosts::Choice SolverCosts::cheapest(double stiffness, double solves)
{
  // In nanoseconds a row
  const double rows = force_.rows;
  const double product = 2 + 0.7 * entries_in_a_row(force_);
  const double start_of_mpi = 2e6 / rows; // which a hundred solves share
  const double condition = 1 + std::min(stiffness / 2, 4 * std::pow(rows, 2.0 / force_.dim));
  const double by_diagonal = (4 + 4 * std::sqrt(condition)) * (product + 7) + start_of_mpi;
  const double by_multigrid = 5 * (10 * product + 35) + 200 * product / solves + start_of_mpi;

  Choice best{LinearSolver::automatic, HUGE_VAL};
  const auto consider = [&](LinearSolver solver, double nanoseconds) {
    if (wanted_ == solver ||
        (wanted_ == LinearSolver::automatic && nanosecond * rows * nanoseconds < best.seconds))
      best = {solver, nanosecond * rows * nanoseconds};
  };
  consider(LinearSolver::cg, by_diagonal);
  consider(LinearSolver::amg, by_multigrid);
  if (wanted_ == LinearSolver::automatic || wanted_ == LinearSolver::direct) {
    const auto [entries, operations] = fill();
    consider(LinearSolver::direct,
             25 + (0.9 * entries + (0.6 * operations + 25 * entries) / solves) / rows);
  }
  return best;
}

} // namespace mrock
