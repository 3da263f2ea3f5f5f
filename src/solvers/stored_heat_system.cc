#include "solvers/stored_heat_system.h"

namespace mrock {

StoredHeatSystem::StoredHeatSystem(EdgeWeights edges, std::vector<double> mass,
                                   std::vector<double> d, const Communicator &processes,
                                   const GhostExchange &exchange)
    : d_(std::move(d)), exchange_(exchange),
      in_u_(system_in_u(std::move(edges), std::move(mass), processes))
{}

LinearSystem StoredHeatSystem::system_in_u(EdgeWeights edges, std::vector<double> mass,
                                           const Communicator &processes)
{
  if (d_.empty())
    return {std::move(edges), std::move(mass), processes, exchange_};
  EdgeWeights scaled;
  for (Index row = 0; row < d_.size(); ++row) {
    const bool melts = d_[row] == 0;
    for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p)
      (melts ? melting_edges_ : scaled)
          .add(edges.columns[p], edges.weights[p] * (melts ? 1 : d_[row]));
    scaled.end_row();
    mass[row] = melts ? 0 : mass[row] / d_[row];
    if (melts) {
      melting_rows_.push_back(row);
      melting_edges_.end_row();
    }
  }
  return {std::move(scaled), std::move(mass), processes, exchange_};
}

void StoredHeatSystem::set_slopes(std::span<const double> slopes)
{
  std::vector<double> scaled(slopes.begin(), slopes.end());
  for (std::size_t i = 0; i < std::min(scaled.size(), d_.size()); ++i)
    scaled[i] *= d_[i];
  in_u_.set_slopes(scaled);
}

LinearSolver::Outcome StoredHeatSystem::solve(const Task &task, std::span<double> v)
{
  if (d_.empty())
    return in_u_.solve(task, v);
  std::vector<double> change(v.size());
  std::transform(v.begin(), v.end(), d_.begin(), change.begin(), std::multiplies());
  const Outcome outcome = in_u_.solve(task, change);
  for (std::size_t i = 0; i < v.size(); ++i)
    v[i] = d_[i] > 0 ? change[i] / d_[i] : v[i];
  std::vector<double> all;
  exchange_.extend(change, all);
  for (Index k = 0; k < melting_rows_.size(); ++k)
    for (std::size_t p = melting_edges_.starts[k]; p < melting_edges_.starts[k + 1]; ++p)
      v[melting_rows_[k]] += task.a * melting_edges_.weights[p] * all[melting_edges_.columns[p]];
  return outcome;
}

} // namespace mrock
