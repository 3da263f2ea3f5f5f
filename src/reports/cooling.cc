#include "reports/cooling.h"

#include <map>

namespace mrock {

void Cooling::record(double t, std::span<const double> u, const History::Path &path)
{
  if (!is_wanted())
    return;
  latest_.resize(u.size(), NAN);
  entries_.resize(u.size(), NAN);
  for (auto *field : {&cooling_times_, &gradients_, &rates_})
    field->resize(u.size(), -1);

  const double begin = time_;
  std::vector<double> between(u.size());
  for (int k = 1; k < 3 && domain_.processes.any(!path[0].empty()); ++k) {
    for (Index row = 0; row < u.size(); ++row)
      between[row] = enthalpy_.solution(row, path[k][row]);
    move_to(std::lerp(begin, t, k / 3.0), between);
  }
  move_to(t, u);
}

void Cooling::move_to(double t, std::span<const double> u)
{
  const auto share_at = [&](Index row, double level) {
    return latest_[row] >= level && u[row] < level
               ? (latest_[row] - level) / (latest_[row] - u[row])
               : NAN;
  };
  for (Index row = 0; row < u.size() && wanted_.cooling_range; ++row) {
    if (const double share = share_at(row, wanted_.cooling_range->high); share >= 0)
      entries_[row] = std::lerp(time_, t, share);
    if (const double share = share_at(row, wanted_.cooling_range->low);
        share >= 0 && !std::isnan(entries_[row]))
      cooling_times_[row] = std::lerp(time_, t, share) - std::exchange(entries_[row], NAN);
  }
  if (wanted_.has_solidification && t > time_) { // new material mixes in no time
    std::vector<double> shares(u.size());
    for (Index row = 0; row < u.size(); ++row)
      if (shares[row] = share_at(row, *wanted_.pool); shares[row] >= 0)
        rates_[row] = (latest_[row] - u[row]) / (t - time_);
    if (domain_.processes.any(std::ranges::any_of(shares, [](double share) { return share >= 0; })))
      find_gradients(u, shares);
  }
  latest_.assign(u.begin(), u.end());
  time_ = t;
}

// The mean over the cells at each row, by volume.
void Cooling::find_gradients(std::span<const double> u, std::span<const double> shares)
{
  std::vector<double> before;
  std::vector<double> after;
  domain_.exchange.extend(latest_, before);
  domain_.exchange.extend(u, after);
  domain_.visit([&]<int dim>(const Mesh<dim> &mesh) {
    std::map<Index, std::pair<Point<dim>, double>> sums;
    for (const Cell<dim> &cell : mesh.cells)
      for (const Index row : cell.vertices) {
        if (row >= domain_.owned || std::isnan(shares[row]))
          continue;
        const auto [normals, determinant] = mesh.simplex(cell).frame();
        auto &[gradient, weight] = sums[row];
        for (int k = 0; k <= dim; ++k)
          gradient = gradient +
                     std::copysign(1.0, determinant) *
                         std::lerp(before[cell.vertices[k]], after[cell.vertices[k]], shares[row]) *
                         normals[k];
        weight += std::abs(determinant);
      }
    for (const auto &[row, sum] : sums)
      gradients_[row] = norm(sum.first) / sum.second;
  });
}

void Cooling::archive(const Archive &archive)
{
  if (!is_wanted())
    return;
  const FieldKind smooth{FieldKind::Place::vertex, FieldKind::Transfer::interpolate};
  const FieldKind marked{FieldKind::Place::vertex, FieldKind::Transfer::time_of_an_event};
  archive("time", time_);
  archive("latest", latest_, smooth);
  archive("entries", entries_, smooth);
  archive("cooling_times", cooling_times_, marked);
  archive("gradients", gradients_, marked);
  archive("rates", rates_, marked);
}

} // namespace mrock
