#include "system/implicit/coupled_jacobian.h"

#include "kernels/vectors.h"

#include <numeric>

namespace mrock {

CoupledJacobian::CoupledJacobian(const Domain &domain, MeshForce &force, const MeshRadii &radii,
                                 const ForceTraits &traits, LinearSolver wanted)
    : domain_(domain), force_(force), radii_(radii), traits_(traits), wanted_(wanted),
      diffusions_(force.equations().size())
{
  std::vector<double> own(domain.owned);
  std::iota(own.begin(), own.end(), domain.processes.sum_before(domain.owned));
  domain.exchange.extend(own, numbers_);
}

void CoupledJacobian::add_transport(std::size_t component, const ForcePoint &point,
                                    std::vector<std::vector<Entry>> &rows)
{
  Equation &equation = force_.equations()[component];
  equation.diffusion().set_species(point.all_components);
  jacobians_[component].freeze(point.t, point.u, domain_.processes.max(largest_magnitude(point.u)));
  if (!diffusions_[component] || !equation.diffusion().is_constant())
    diffusions_[component] = equation.diffusion().frozen_edges();
  std::vector<double> slopes(domain_.owned, 1.0); // of u by the state
  for (Index row = 0; row < domain_.owned && equation.storage() != nullptr; ++row)
    slopes[row] = equation.storage()->slope(row, point.u[row]);
  domain_.exchange.extend(std::vector(slopes), slopes);

  const std::size_t n = jacobians_.size();
  const auto add = [&](Index row, Index vertex, double value) {
    rows[row * n + component].emplace_back(static_cast<Index>(numbers_[vertex]) * n + component,
                                           value);
  };
  const auto add_edges = [&](const EdgeWeights &edges, const std::vector<double> &scales) {
    for (Index row = 0; row < domain_.owned; ++row) {
      double sum = 0;
      for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p) {
        add(row, edges.columns[p], edges.weights[p] * scales[edges.columns[p]]);
        sum += edges.weights[p];
      }
      add(row, row, -sum * scales[row]);
    }
  };
  add_edges(*diffusions_[component], slopes);
  for (Index row = 0; row < jacobians_[component].slopes().size(); ++row)
    add(row, row, jacobians_[component].slopes()[row] * slopes[row]);
  if (equation.advection() != nullptr)
    add_edges(equation.advection()->jacobian(point), equation.advection()->carried_slopes(point.u));
}

CoupledJacobian::Matrix CoupledJacobian::assemble(double t, std::span<const double> state)
{
  if (jacobians_.empty())
    jacobians_ = jacobians_of_all_rows(force_.equations());
  const std::size_t n = jacobians_.size();
  const std::span<const double> u = force_.solution(state);
  std::vector<std::vector<Entry>> rows(state.size());
  Matrix matrix;
  for (std::size_t c = 0; c < n; ++c) {
    add_transport(c, force_.point(c, t, u, state), rows);
    const double size = domain_.processes.max(largest_magnitude(force_.part(state, c)));
    matrix.units.push_back(size > 1e-100 ? std::exp2(4 * std::round(std::log2(size) / 4)) : 1);
  }
  if (Reactions *reactions = force_.reactions())
    reactions->for_each_entry(t, u, [&](Index row, std::size_t k, std::size_t l, double value) {
      rows[row * n + k].emplace_back(static_cast<Index>(numbers_[row]) * n + l,
                                     value * matrix.units[l] / matrix.units[k]);
    });

  for (std::vector<Entry> &row : rows) {
    std::ranges::sort(row, {}, &Entry::first);
    for (std::size_t k = 0; k < row.size(); ++k)
      if (k + 1 < row.size() && row[k + 1].first == row[k].first)
        row[k + 1].second += row[k].second;
      else
        matrix.entries.add(row[k].first, row[k].second);
    matrix.entries.end_row();
  }
  return matrix;
}

bool CoupledJacobian::has_moved(const Matrix &now, double a) const
{
  constexpr double notable_share = 0.2;
  const EdgeWeights &then = matrix_->entries;
  const auto is_near = [&](double x, double y) {
    return std::abs(x - y) <= notable_share * (1 / a + std::min(std::abs(x), std::abs(y)));
  };
  const bool is_same = now.units == matrix_->units && now.entries.starts == then.starts &&
                       now.entries.columns == then.columns &&
                       std::ranges::equal(now.entries.weights, then.weights, is_near);
  return domain_.processes.max(is_same ? 0 : 1) > 0;
}

bool CoupledJacobian::linearise(double t, std::span<const double> state, double a, bool must)
{
  if (has_point_ && !matrix_)
    matrix_ = assemble(t_, state_);
  Matrix now = assemble(t, state);
  if (has_point_ && !must && !has_moved(now, a))
    return false;
  t_ = t;
  state_.assign(state.begin(), state.end());
  has_point_ = true;
  matrix_ = std::move(now);
  solver_.reset();
  return true;
}

double CoupledJacobian::solve(const ImplicitRole::LinearSolve &task, std::span<double> v)
{
  // The a of equal steps differs by rounding, and that must not show after a checkpoint.
  constexpr double rungs = 1 << 20;
  const double a = std::exp2(std::round(rungs * std::log2(task.a)) / rungs);
  if (std::exchange(solver_a_, a) != a || !solver_)
    solver_.emplace(matrix_->entries, a, solver_for(a) == LinearSolver::direct, domain_.processes);

  const std::size_t n = matrix_->units.size();
  std::vector<double> ordered(v.size());
  for (std::size_t i = 0; i < v.size(); ++i)
    ordered[i] = v[i % n * domain_.owned + i / n] / matrix_->units[i % n];
  const auto [iterations, error] = solver_->solve(task.reduction, ordered);
  for (std::size_t i = 0; i < v.size(); ++i)
    v[i % n * domain_.owned + i / n] = ordered[i] * matrix_->units[i % n];
  iterations_ += iterations;
  return std::max(error, 1 / rungs);
}

// In nanoseconds for each unknown, as SolverCosts has them.
SolverCosts::Choice CoupledJacobian::choice_for(double a) const
{
  const double n = traits_.components;
  const double unknowns = n * traits_.rows;
  const double solves = is_steady_ ? 3 : 8; // with one matrix
  const double condition =
      1 + std::min(a * radii_.typical_bound(), 4 * std::pow(traits_.rows, 2.0 / traits_.dim));
  const double iterative = (4 + (is_steady_ ? 4 : 1) * std::sqrt(condition)) * 70 + 1000 / solves;
  const double separator = n * std::pow(traits_.rows, 1 - 1.0 / traits_.dim);
  const double direct = 150 + (2500 + 8 * std::pow(separator, 3) / unknowns) / solves;
  const bool is_direct =
      wanted_ == LinearSolver::direct ||
      (wanted_ != LinearSolver::gmres && (direct < iterative || separator < 150));
  return {is_direct ? LinearSolver::direct : LinearSolver::gmres,
          1e-9 * unknowns * (is_direct ? direct : iterative)};
}

double CoupledJacobian::stage_seconds(double a)
{
  constexpr double iterations = 2.5;
  constexpr double assembly = 250e-9; // of an unknown
  return iterations * (choice_for(a).seconds + 2 * mrock::stage_seconds(traits_, false)) +
         assembly * traits_.components * traits_.rows;
}

std::string CoupledJacobian::begin_steady_state(double /*t*/, std::span<const double> /*state*/)
{
  is_steady_ = true;
  return {};
}

void CoupledJacobian::archive(const Archive &archive)
{
  archive("has_point", has_point_);
  archive("time", t_);
  archive("state", state_);
  archive("iterations", iterations_);
  if (archive.is_loading()) {
    matrix_.reset();
    solver_.reset();
  }
}

} // namespace mrock
