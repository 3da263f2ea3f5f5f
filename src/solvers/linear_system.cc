#include "solvers/linear_system.h"

#include "solvers/direct_solver.h"
#include "solvers/trilinos_solvers.h"
#include <utility>

namespace mrock {

LinearSystem::LinearSystem(EdgeWeights edges, std::vector<double> mass,
                           const Communicator &processes, const GhostExchange &exchange)
    : edges_(std::move(edges)), mass_(std::move(mass)), slopes_(mass_.size(), 0.0),
      processes_(processes), exchange_(exchange), parts_(edges_, mass_, processes, exchange),
      to_passive_(slopes_), passive_values_(slopes_), loss_(slopes_)
{
  std::vector<double> all_masses;
  exchange.extend(mass_, all_masses);
  for (Index row = 0; row < mass_.size(); ++row) {
    if (mass_[row] == 0)
      passive_rows_.push_back(row);
    for (std::size_t p = edges_.starts[row]; p < edges_.starts[row + 1]; ++p)
      if (all_masses[edges_.columns[p]] == 0) {
        to_passive_[row] += edges_.weights[p];
        if (driven_rows_.empty() || driven_rows_.back() != row)
          driven_rows_.push_back(row);
      }
  }
}

void LinearSystem::set_slopes(std::span<const double> slopes)
{
  for (std::size_t i = 0; i < slopes_.size(); ++i)
    slopes_[i] = i < slopes.size() && slopes[i] < 0 ? slopes[i] : 0;
  if (direct_)
    direct_->set_slopes(slopes_);
  if (iterative_)
    iterative_->set_slopes(slopes_);
}

std::vector<bool> LinearSystem::closed_parts(const std::vector<bool> &is_outlet) const
{
  std::vector<bool> is_closed;
  for (const double outlets : parts_.sums(
           [&](Index i) { return is_outlet[i] || to_passive_[i] != 0 || mass_[i] == 0 ? 1 : 0; }))
    is_closed.push_back(outlets == 0);
  return is_closed;
}

DiffusionSolver &LinearSystem::solver_for(LinearMethod method)
{
  std::unique_ptr<DiffusionSolver> &solver = method == LinearMethod::direct ? direct_ : iterative_;
  if (solver)
    return *solver;
  if (method == LinearMethod::direct)
    solver = std::make_unique<DirectSolver>(edges_, mass_, processes_, exchange_,
                                            DirectSolver::Use::whole_mesh);
  else
    solver = symmetric_trilinos_solver(edges_, mass_, processes_, exchange_);
  solver->set_slopes(slopes_);
  return *solver;
}

LinearSolver::Outcome LinearSystem::solve(const Task &task, std::span<double> v)
{
  const double a = task.a;
  for (const Index row : passive_rows_)
    passive_values_[row] = std::exchange(v[row], 0);
  exchange_.extend(passive_values_, all_passive_values_);
  for (const Index row : driven_rows_)
    for (std::size_t p = edges_.starts[row]; p < edges_.starts[row + 1]; ++p)
      v[row] += a * edges_.weights[p] * all_passive_values_[edges_.columns[p]];

  // The solution is a constant in each part, which takes all its heat, plus the rest.
  for (std::size_t i = 0; i < v.size(); ++i)
    loss_[i] = mass_[i] > 0 ? 1 + a * (to_passive_[i] - slopes_[i]) : 0; // (I - a J) 1
  const std::vector<double> capacities = parts_.sums([&](Index i) { return mass_[i] * loss_[i]; });
  const auto means = [&](const auto &heat) {
    std::vector<double> sums = parts_.sums(heat);
    for (std::size_t part = 0; part < sums.size(); ++part)
      sums[part] = capacities[part] > 0 ? sums[part] / capacities[part] : 0;
    return sums;
  };
  std::vector<double> levels = means([&](Index i) { return mass_[i] * v[i]; });
  for (Index i = 0; i < v.size(); ++i)
    v[i] -= levels[parts_.of(i)] * loss_[i];

  const Outcome outcome = solver_for(task.method).solve(task, v);
  const std::vector<double> strays = means([&](Index i) { return mass_[i] * loss_[i] * v[i]; });
  for (std::size_t part = 0; part < levels.size(); ++part)
    levels[part] = (part < is_held_.size() && is_held_[part] ? 0 : levels[part]) - strays[part];
  for (Index i = 0; i < v.size(); ++i)
    v[i] += levels[parts_.of(i)];
  for (const Index row : passive_rows_)
    v[row] = passive_values_[row];
  return outcome;
}

} // namespace mrock
