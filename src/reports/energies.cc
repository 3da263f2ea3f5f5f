#include "reports/energies.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace mrock {

Energies::Energies(std::size_t labels, bool conserves)
    : conserves_(conserves), first_{NAN, 0, std::vector(labels, 0.0)}, last_(first_),
      curvatures_(first_.flows), totals_{first_.flows}
{}

void Energies::restart(Reading now, std::span<const double> jumps)
{
  std::ranges::transform(totals_.by_label, jumps, totals_.by_label.begin(), std::plus());
  first_ = last_ = std::move(now);
  at_first_ = {};
}

// A flow is the parabola through its last three values, as in the method of Adams and Moulton.
void Energies::add_step(Reading end, const Supply &supply)
{
  constexpr double largest_ratio = 10; // a much shorter step says little about the next one
  const double earlier = last_.t - first_.t;
  const double length = end.t - last_.t;
  for (std::size_t k = 0; k < curvatures_.size(); ++k)
    curvatures_[k] = length > 0 && largest_ratio * earlier > length
                         ? ((end.flows[k] - last_.flows[k]) / length -
                            (last_.flows[k] - first_.flows[k]) / earlier) *
                               length * (length / (earlier + length))
                         : 0;
  first_ = std::exchange(last_, std::move(end));
  supply_ = supply;
  at_first_ = totals_;
}

std::vector<double> Energies::integrals(double share) const
{
  std::vector<double> integrals(curvatures_.size());
  for (std::size_t k = 0; k < integrals.size(); ++k)
    integrals[k] = (last_.t - first_.t) * share *
                   (first_.flows[k] + share / 2 * (last_.flows[k] - first_.flows[k]) +
                    share * (share / 3 - 0.5) * curvatures_[k]);
  return integrals;
}

void Energies::fit(std::span<double> integrals, double total) const
{
  // A flow that is straight or constant is hardly in doubt, but takes the rest if no other does.
  const auto doubt = [&](std::size_t k) {
    return std::abs(curvatures_[k]) + 1e-4 * std::abs(last_.flows[k] - first_.flows[k]) +
           1e-12 * std::abs(last_.flows[k]);
  };
  double doubts = 0;
  for (std::size_t k = 0; k < integrals.size(); ++k)
    doubts += doubt(k);
  if (!conserves_ || !(doubts > 0))
    return;
  const double rest = total - std::reduce(integrals.begin(), integrals.end());
  for (std::size_t k = 0; k < integrals.size(); ++k)
    integrals[k] += doubt(k) / doubts * rest;
}

void Energies::move_to(double t, double heat)
{
  if (at_first_.by_label.empty()) // no step has been added since the restart
    return;
  const double share = t < last_.t ? (t - first_.t) / (last_.t - first_.t) : 1;
  const auto sum = [](const std::vector<double> &all) {
    return std::reduce(all.begin(), all.end());
  };
  const std::vector<double> plain = integrals(1);
  std::vector<double> whole = plain;
  fit(whole, last_.heat - first_.heat - supply_.by_sources - supply_.by_averaging);
  const double unexplained = last_.heat - first_.heat - supply_.by_sources - sum(whole);

  // Within the step, the sources are what the balance leaves. Without any, the flows fit it.
  std::vector<double> part = integrals(share);
  for (std::size_t k = 0; k < part.size(); ++k)
    part[k] += share * (whole[k] - plain[k]);
  const double supplied = heat - first_.heat - share * unexplained;
  if (supply_.by_sources == 0)
    fit(part, supplied);
  std::ranges::transform(at_first_.by_label, part, totals_.by_label.begin(), std::plus());
  totals_.by_sources =
      at_first_.by_sources +
      (share == 1 || supply_.by_sources == 0 ? supply_.by_sources : supplied - sum(part));
}

void Energies::archive(const Archive &archive)
{
  archive("first_time", first_.t);
  archive("last_time", last_.t);
  archive("heat", last_.heat);
  archive("by_sources", totals_.by_sources);
  for (std::size_t k = 0; k < curvatures_.size(); ++k) {
    const Archive own = archive[std::to_string(k)];
    own("first_flow", first_.flows[k]);
    own("last_flow", last_.flows[k]);
    own("total", totals_.by_label[k]);
  }
}

} // namespace mrock
