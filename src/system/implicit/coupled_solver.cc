#include "system/implicit/coupled_solver.h"

#include "integrators/numerics/norms.h"
#include <numeric>

namespace mrock {

CoupledSolver::CoupledSolver(const Parts &parts, LinearMethod wanted)
    : operators_(parts.operators), linearisation_(parts.linearisation), radii_(parts.radii),
      costs_(parts.traits, wanted, {}), numbers_(operators_.domain().owned)
{
  const Domain &domain = operators_.domain();
  std::iota(numbers_.begin(), numbers_.end(), domain.processes.sum_before(domain.owned));
  numbers_ = domain.exchange.with_ghosts(std::move(numbers_));
}

CoupledSolver::Matrix CoupledSolver::assemble(double t, std::span<const double> state)
{
  const std::size_t n = linearisation_.species();
  Matrix matrix;
  for (std::size_t c = 0; c < n; ++c) { // powers of 16, which scale exactly and seldom change
    const double size =
        operators_.domain().processes.max(largest_magnitude(operators_.part(state, c)));
    matrix.units.push_back(size > 1e-100 ? std::exp2(4 * std::round(std::log2(size) / 4)) : 1);
  }

  struct Term {
    Index column;
    double value;
  };
  std::vector<std::vector<Term>> rows(state.size());
  linearisation_.for_each_entry(t, state, [&](const Linearisation::Entry &entry) {
    const auto &[row, column, k, l, value] = entry;
    rows[row * n + k].push_back({static_cast<Index>(numbers_[column] * n + l),
                                 value * (matrix.units[l] / matrix.units[k])});
  });
  for (std::vector<Term> &row : rows) {
    std::ranges::sort(row, {}, &Term::column);
    for (std::size_t k = 0; k < row.size(); ++k)
      if (k + 1 < row.size() && row[k + 1].column == row[k].column)
        row[k + 1].value += row[k].value;
      else
        matrix.entries.add(row[k].column, row[k].value);
    matrix.entries.end_row();
  }
  return matrix;
}

bool CoupledSolver::has_moved(const Matrix &now, double a) const
{
  constexpr double notable_share = 0.2; // about the rate at which Newton's iteration then converges
  const EdgeWeights &then = matrix_.entries;
  const auto is_near = [&](double x, double y) {
    return std::abs(x - y) <= notable_share * (1 / a + std::min(std::abs(x), std::abs(y)));
  };
  const bool is_same = now.units == matrix_.units && now.entries.starts == then.starts &&
                       now.entries.columns == then.columns &&
                       std::ranges::equal(now.entries.weights, then.weights, is_near);
  return !operators_.domain().processes.all(is_same);
}

void CoupledSolver::adopt(Matrix matrix)
{
  matrix_ = std::move(matrix);
  solver_.emplace(matrix_.entries, operators_.domain().processes);
}

bool CoupledSolver::linearise(double t, std::span<const double> state, double a, bool must)
{
  if (point_.is_set && !solver_)
    adopt(assemble(point_.t, point_.state));
  Matrix now = assemble(t, state);
  if (point_.is_set && !must && !has_moved(now, a))
    return false;
  point_ = {true, t, {state.begin(), state.end()}};
  adopt(std::move(now));
  return true;
}

LinearSolver::Outcome CoupledSolver::solve_with_matrices(const LinearSolver::Task &task,
                                                         std::span<double> v)
{
  const std::size_t n = matrix_.units.size();
  const std::size_t rows = operators_.domain().owned;
  std::vector<double> ordered(v.size());
  for (std::size_t i = 0; i < v.size(); ++i)
    ordered[i] = v[i % n * rows + i / n] / matrix_.units[i % n];
  // Its factors do not last beyond one a, so the method is chosen for that.
  const LinearSolver::Outcome outcome =
      solver_->solve({task.a, task.a, task.reduction, choice_for(task.a).method}, ordered);
  for (std::size_t i = 0; i < v.size(); ++i)
    v[i % n * rows + i / n] = ordered[i] * matrix_.units[i % n];
  return outcome;
}

SolverCosts::Choice CoupledSolver::choice_for(double a)
{
  return costs_.general(a * radii_.typical_bound(), is_steady_);
}

double CoupledSolver::stage_seconds(double a)
{
  return costs_.general_stage_seconds(choice_for(a));
}

std::string CoupledSolver::begin_steady_state(double /*t*/, std::span<const double> /*state*/)
{
  is_steady_ = true;
  return {};
}

void CoupledSolver::archive(const Archive &archive)
{
  ImplicitSolver::archive(archive);
  if (archive.is_loading())
    solver_.reset();
}

} // namespace mrock
