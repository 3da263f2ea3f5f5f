#include "solvers/direct_solver.h"

#include "base/components.h"

#include <cmath>
#include <utility>

namespace mrock {
namespace {

constexpr double large_fill = 5e6;

/// The damping a |slope|, rounded up to a few values. The factors then last while the slopes drift,
/// and yet do not depend on the past, which a checkpoint would have to hold.
double rounded_damping(double damping)
{
  constexpr double least = 0.05;
  constexpr double per_octave = 4;
  return damping > least ? std::exp2(std::ceil(per_octave * std::log2(damping)) / per_octave) : 0;
}

} // namespace

DirectSolver::DirectSolver(const EdgeWeights &edges, std::span<const double> mass,
                           const Communicator &processes, const GhostExchange &exchange, Use use)
    : use_(use), owned_(edges.rows()), neighbours_(exchange)
{
  // The rows of all processes are counted in turn.
  const auto first = static_cast<Index>(processes.sum_before(owned_));
  std::vector<double> own(owned_);
  for (Index i = 0; i < owned_; ++i)
    own[i] = mass[i] > 0 ? first + i : -1.0;
  std::vector<double> numbers;
  exchange.extend(own, numbers);

  std::vector<Row> rows;
  std::vector<UpperTriangle::Entry> entries;
  for (Index i = 0; i < owned_; ++i) {
    rows.push_back({mass[i], 0});
    for (std::size_t p = edges.starts[i]; p < edges.starts[i + 1]; ++p) {
      const double other = numbers[edges.columns[p]];
      rows.back().stiffness += mass[i] * edges.weights[p];
      if (other < 0)
        to_passive_.add(edges.columns[p], edges.weights[p]);
      else if (other < first + i)
        entries.push_back({static_cast<Index>(other), first + i, -mass[i] * edges.weights[p]});
    }
    if (to_passive_.columns.size() > to_passive_.starts.back()) {
      driven_rows_.push_back(i);
      to_passive_.end_row();
    }
  }
  keep_own_pieces(first, processes.joined(std::move(rows)), processes.joined(std::move(entries)),
                  processes);

  cholesky_.emplace(stiffness_, use == Use::whole_mesh ? Cholesky::Ordering::best
                                                       : Cholesky::Ordering::minimum_degree);
  for (const int row : cholesky_->order()) {
    ordered_sources_.push_back(sources_[row]);
    ordered_mass_.push_back(rows_[row].mass);
  }
  slopes_.assign(rows_.size(), 0.0);
  solution_.resize(rows_.size());
}

void DirectSolver::keep_own_pieces(Index first, const std::vector<Row> &rows,
                                   std::vector<UpperTriangle::Entry> entries,
                                   const Communicator &processes)
{
  DisjointSets pieces(rows.size());
  for (const UpperTriangle::Entry &entry : entries)
    pieces.join(entry.row, entry.column);
  std::vector<bool> is_own(rows.size(), false);
  for (Index i = first; i < first + owned_; ++i)
    is_own[pieces.representative(i)] = rows[i].mass > 0;

  std::vector<Index> positions(rows.size());
  std::vector<GlobalIndex> ghost_rows;
  for (Index i = 0; i < rows.size(); ++i) {
    if (!is_own[pieces.representative(i)])
      continue;
    const bool is_ghost = i < first || i >= first + owned_;
    positions[i] = rows_.size();
    rows_.push_back(rows[i]);
    sources_.push_back(is_ghost ? owned_ + ghost_rows.size() : i - first);
    if (is_ghost)
      ghost_rows.push_back(i);
  }
  std::erase_if(entries,
                [&](const auto &entry) { return !is_own[pieces.representative(entry.row)]; });
  for (auto &[row, column, value] : entries) {
    row = positions[row];
    column = positions[column];
  }
  stiffness_ = UpperTriangle(rows_.size(), entries);
  pieces_ = GhostExchange(processes, owned_, ghost_rows);
}

void DirectSolver::set_slopes(std::span<const double> slopes)
{
  std::vector<double> own(slopes.begin(), slopes.end());
  own.resize(owned_, 0.0);
  std::vector<double> all;
  pieces_.extend(own, all);
  gather(all, sources_, slopes_);
  for (Factored &factored : factored_)
    factored.is_current = false;
}

const CholeskyFactors &DirectSolver::factors_for(double a)
{
  const auto found = std::find_if(factored_.begin(), factored_.end(),
                                  [&](const Factored &known) { return known.a == a; });
  if (found != factored_.end())
    factored_.splice(factored_.begin(), factored_, found);
  else
    factored_.push_front({a});
  const bool is_whole = use_ == Use::whole_mesh;
  if (factored_.size() > (cholesky_->fill() > large_fill ? 2 : 6))
    factored_.pop_back();

  Factored &latest = factored_.front();
  if (std::exchange(latest.is_current, true))
    return latest.factors;
  std::vector<double> diagonal(rows_.size());
  for (std::size_t i = 0; i < rows_.size(); ++i)
    diagonal[i] =
        is_whole ? rows_[i].mass * (1 - a * std::min(slopes_[i], 0.0)) +
                       a * rows_[i].stiffness * (1 + least_relative_shift)
                 : rows_[i].mass * (1 + rounded_damping(-a * slopes_[i])) + a * rows_[i].stiffness;
  if (diagonal != latest.diagonal) {
    latest.factors = cholesky_->factorize(diagonal, a, stiffness_);
    latest.diagonal = std::move(diagonal);
  }
  return latest.factors;
}

LinearSolver::Outcome DirectSolver::solve(const Task &task, std::span<double> v)
{
  solve_by_factors(task.lasting_a, v);
  if (task.a == task.lasting_a)
    return {1, error_of_factors};
  // This factor shares the error between the stiff modes and the others.
  const double factor = 2 * task.lasting_a / (task.a + task.lasting_a);
  for (double &value : v)
    value *= factor;
  return {1, std::abs(factor - 1) + error_of_factors};
}

void DirectSolver::solve_by_factors(double a, std::span<double> v)
{
  std::span<const double> ghosts = neighbours_.ghosts<double>(v);
  const auto value = [&](Index i) { return i < owned_ ? v[i] : ghosts[i - owned_]; };
  for (Index k = 0; k < driven_rows_.size(); ++k) {
    double drive = 0;
    for (std::size_t p = to_passive_.starts[k]; p < to_passive_.starts[k + 1]; ++p)
      drive += to_passive_.weights[p] * value(to_passive_.columns[p]);
    v[driven_rows_[k]] += a * drive;
  }

  ghosts = pieces_.ghosts<double>(v);
  for (std::size_t k = 0; k < solution_.size(); ++k)
    solution_[k] = ordered_mass_[k] * value(ordered_sources_[k]);
  factors_for(a).solve(solution_);
  for (std::size_t k = 0; k < solution_.size(); ++k)
    if (ordered_sources_[k] < owned_)
      v[ordered_sources_[k]] = solution_[k];
}

} // namespace mrock
