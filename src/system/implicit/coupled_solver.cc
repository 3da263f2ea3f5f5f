#include "system/implicit/coupled_solver.h"

#include "kernels/vectors.h"
#include "solvers/trilinos_solvers.h"
#include <numeric>

namespace mrock {

CoupledSolver::CoupledSolver(const Parts &parts, LinearMethod wanted)
    : ImplicitSolver(parts), costs_(parts.traits, wanted, {}), numbers_(operators_.domain().owned),
      factors_(operators_.mass().size(), operators_.domain().processes)
{
  const Domain &domain = operators_.domain();
  std::iota(numbers_.begin(), numbers_.end(), domain.processes.sum_before(domain.owned));
  numbers_ = domain.exchange.with_ghosts(std::move(numbers_));
}

void CoupledSolver::assemble(double t, std::span<const double> state, Matrix &matrix)
{
  const std::size_t n = linearisation_.species();
  matrix.units.clear();
  matrix.entries.clear();
  for (std::size_t c = 0; c < n; ++c) { // powers of 16, which scale exactly and seldom change
    const double size =
        operators_.domain().processes.max(largest_magnitude(operators_.part(state, c)));
    matrix.units.push_back(size > 1e-100 ? std::exp2(4 * std::round(std::log2(size) / 4)) : 1);
  }

  linearisation_.for_each_entry(t, state, [&](const Linearisation::Entry &entry) {
    const auto &[row, column, k, l, value] = entry;
    MatrixEntry &own =
        matrix.entries.emplace_back(); // in place, since a copy would stall on its stores
    own.row = static_cast<Index>(numbers_[row] * n + k);
    own.column = static_cast<Index>(numbers_[column] * n + l);
    own.value = k == l ? value : value * (matrix.units[l] / matrix.units[k]);
  });
}

bool CoupledSolver::has_moved(const Matrix &now, double a) const
{
  constexpr double notable_share = 0.2; // about the rate at which Newton's iteration then converges
  const auto is_near = [floor = 1 / a](const MatrixEntry &x, const MatrixEntry &y) {
    return x.row == y.row && x.column == y.column &&
           std::abs(x.value - y.value) <=
               notable_share * (floor + std::min(std::abs(x.value), std::abs(y.value)));
  };
  return !operators_.domain().processes.all(
      now.units == matrix_.units && std::ranges::equal(now.entries, matrix_.entries, is_near));
}

bool CoupledSolver::linearise(double t, std::span<const double> state, double a, bool must)
{
  if (point_.is_set && !has_matrix_)
    assemble(point_.t, point_.state, matrix_);
  has_matrix_ = true;
  assemble(t, state, latest_);
  if (point_.is_set && !must && !has_moved(latest_, a))
    return false;
  point_.is_set = true;
  point_.t = t;
  point_.state.assign(state.begin(), state.end());
  std::swap(matrix_, latest_);
  are_factors_current_ = false;
  trilinos_.reset();
  return true;
}

LinearSolver &CoupledSolver::solver_for(LinearMethod method)
{
  const Communicator &processes = operators_.domain().processes;
  if (method == LinearMethod::direct &&
      (processes.count() > 1 || !costs_.favours_frontal_factors())) {
    if (!std::exchange(are_factors_current_, true))
      factors_.set_jacobian(matrix_.entries);
    return factors_;
  }
  if (!trilinos_)
    trilinos_ = general_trilinos_solver(matrix_.entries, factors_.first_row(),
                                        operators_.mass().size(), matrix_.units.size(), processes);
  return *trilinos_;
}

LinearSolver::Outcome CoupledSolver::solve_with_matrices(const LinearSolver::Task &task,
                                                         std::span<double> v)
{
  const std::size_t n = matrix_.units.size();
  const std::size_t rows = operators_.domain().owned;
  ordered_.resize(v.size());
  for (std::size_t c = 0; c < n; ++c)
    for (std::size_t row = 0; row < rows; ++row)
      ordered_[row * n + c] = v[c * rows + row] * (1 / matrix_.units[c]);
  // Its factors do not last beyond one a, so the method is chosen for that.
  const LinearMethod method = choice_for(task.a).method;
  const LinearSolver::Outcome outcome =
      solver_for(method).solve({task.a, task.a, task.reduction, method}, ordered_);
  for (std::size_t c = 0; c < n; ++c)
    for (std::size_t row = 0; row < rows; ++row)
      v[c * rows + row] = ordered_[row * n + c] * matrix_.units[c];
  return outcome;
}

SolverCosts::Choice CoupledSolver::choice_for(double a)
{
  return costs_.general(a * radii_.typical_bound(), is_steady());
}

double CoupledSolver::stage_seconds(double a)
{
  return costs_.general_stage_seconds(choice_for(a));
}

void CoupledSolver::archive(const Archive &archive)
{
  ImplicitSolver::archive(archive);
  if (!archive.is_loading())
    return;
  has_matrix_ = are_factors_current_ = false;
  trilinos_.reset();
}

} // namespace mrock
