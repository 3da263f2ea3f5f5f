#include "reports/bounds_keeper.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

constexpr int local_rounds = 4;

double lowest_of(double sign, std::span<const double> u, const Communicator &processes)
{
  double lowest = HUGE_VAL;
  for (const double value : u)
    lowest = std::min(lowest, sign * value);
  return processes.min(lowest);
}

} // namespace

BoundsKeeper::BoundsKeeper(Operators &operators, bool keeps, double tolerance)
    : operators_(operators), domain_(operators.domain()), equation_(operators.equations().front()),
      notable_share_(std::max(4e-3, 10 * tolerance)),
      may_break_(
          domain_.processes.any(!keeps && equation_.diffusion().may_have_negative_weights())),
      sides_{{{1}, {-1}}}
{
  if (keeps)
    graph_ = domain_.graph();
}

void BoundsKeeper::start(const Range &values)
{
  sides_ = {
      {{1, values.low, values.low, values.low}, {-1, -values.high, -values.high, -values.high}}};
}

void BoundsKeeper::admit(const Range &values)
{
  for (Side &side : sides_)
    if (const double lowest = side.sign > 0 ? values.low : -values.high;
        lowest < std::min(side.checked, side.previous))
      side.previous = side.checked = side.bound = lowest;
}

void BoundsKeeper::accept(const AcceptedStep &step, std::span<double> state)
{
  for (Side &side : sides_) {
    const double lowest = side.sign > 0 ? step.lowest : -step.highest;
    if (may_break_)
      watch(side, step, lowest);
    else if (!graph_)
      return;
    else if (const double before = lowest_of(side.sign, step.start, domain_.processes);
             lowest < before)
      repair(side.sign, allowed(side.sign, step, before), state);
  }
}

void BoundsKeeper::watch(Side &side, const AcceptedStep &step, double lowest)
{
  const double before = std::exchange(side.previous, lowest);
  const double range = std::max(step.highest - step.lowest, -sides_[1].checked - sides_[0].checked);
  const bool is_breaking = side.checked < side.bound;
  if (!(lowest <
        side.checked - (is_breaking ? 0 : notable_share_ / 2 * range) - 1e-9 * std::abs(lowest)))
    return;
  side.checked = lowest;

  const Communicator &processes = domain_.processes;
  const auto found = std::find(step.result.begin(), step.result.end(), side.sign * lowest);
  const Index row = found - step.result.begin();
  const bool is_suspect = row < domain_.owned && equation_.diffusion().has_negative_weight(row);
  bool is_explained = !processes.any(is_suspect);
  if (!is_explained) {
    const double start =
        std::min(before, lowest_of(side.sign, step.start, processes)); // a value may jump
    const double enough = (start + lowest) / 2;
    is_explained = !(allowed(side.sign, step, start, enough) > enough);
  }
  if (is_explained)
    side.bound = lowest + (is_breaking ? std::max(side.bound - before, 0.0) : 0);
  if (is_explained || side.bound - lowest <= side.breach)
    return;

  side.breach = side.bound - lowest;
  side.worst = lowest;
  side.time = step.end;
  const bool speaks =
      processes.min(is_suspect ? processes.rank() : processes.count()) == processes.rank();
  for (unsigned d = 0; d < 3; ++d)
    side.place[d] = speaks ? equation_.data().vertices().coordinate(row, d) : 0;
  processes.sum(side.place);
}

double BoundsKeeper::allowed(double sign, const AcceptedStep &step, double before, double enough)
{
  // The terms are read half way beyond the bound, since one may switch off at a threshold.
  const std::span<const double> u = step.result;
  std::vector<double> half_way(u.size());
  for (std::size_t i = 0; i < u.size(); ++i)
    half_way[i] = sign * std::max(sign * u[i], (sign * u[i] + before) / 2);

  const Constraints &constraints = equation_.data().constraints;
  const double slope = equation_.enthalpy().largest_slope();
  double bound = before;
  for (const double c : {1.0, 0.5, 0.0}) {
    const std::vector<double> force =
        operators_.terms_at(std::lerp(step.begin, step.end, c), half_way, half_way);
    for (std::size_t i = 0; i < u.size(); ++i) {
      if (sign * u[i] >= bound)
        continue;
      constexpr double safety = 4; // the force may be stronger elsewhere in the step
      const double reach = before + safety * slope * step.length * sign * force[i];
      bound = std::min(bound, constraints.is_free(i) ? std::max(sign * u[i], reach) : sign * u[i]);
    }
    bound = domain_.processes.min(bound);
    if (bound <= enough)
      break;
  }
  return bound;
}

void BoundsKeeper::repair(double sign, double bound, std::span<double> state)
{
  const LumpedData &data = equation_.data();
  std::vector<double> bounds(state.size());
  for (Index i = 0; i < bounds.size(); ++i)
    bounds[i] = sign * equation_.enthalpy().state_of(i, sign * bound, sign > 0 ? 0 : 1);
  const auto excess = [&](Index i) {
    return data.constraints.is_free(i) ? data.mass[i] * (sign * state[i] - bounds[i]) : 0;
  };
  const auto add_heat = [&](Index i, double heat) { state[i] += sign * heat / data.mass[i]; };
  const auto sum_around = [&](Index i, const std::vector<double> &values) {
    double sum = 0;
    for (const Index j : graph_->of(i))
      sum += values[j];
    return sum;
  };

  // Each vertex below the bound takes the same share of the spare heat of all its neighbours.
  std::vector<double> own(domain_.owned);
  std::vector<double> spare;
  std::vector<double> shares;
  for (int round = 0; round < local_rounds; ++round) {
    for (Index i = 0; i < own.size(); ++i)
      own[i] = std::max(excess(i), 0.0);
    domain_.exchange.extend(own, spare);
    for (Index i = 0; i < own.size(); ++i) {
      const double around = excess(i) < 0 ? sum_around(i, spare) : 0;
      own[i] = around > 0 ? std::min(-excess(i) / around, 1.0) : 0;
      add_heat(i, own[i] * around);
    }
    domain_.exchange.extend(own, shares);
    for (Index i = 0; i < own.size(); ++i)
      add_heat(i, -spare[i] * sum_around(i, shares));
  }

  // The little that is left comes from all vertices alike.
  std::array<double, 2> totals{}; // lacking and spare
  for (Index i = 0; i < own.size(); ++i)
    totals[excess(i) < 0 ? 0 : 1] += std::abs(excess(i));
  domain_.processes.sum(totals);
  const double share = totals[0] < totals[1] ? totals[0] / totals[1] : 1;
  for (Index i = 0; i < own.size() && totals[0] > 0; ++i) {
    add_heat(i, -share * excess(i));
    state[i] = sign * std::max(sign * state[i], bounds[i]);
  }
}

Range BoundsKeeper::explained_values() const
{
  return may_break_ ? Range::between(sides_[0].bound, -sides_[1].bound) : Range::everything();
}

void BoundsKeeper::report() const
{
  const Side &side = sides_[sides_[1].breach > sides_[0].breach ? 1 : 0];
  if (side.breach == 0 || side.breach <= notable_share_ * (-sides_[1].checked - sides_[0].checked))
    return;
  equation_.data().notices().give(fmt::format(
      "The solution has left its bounds: u = {:.6g} at the point ({:.6g}), t = "
      "{:.6g}, though the data keep it {} about {:.6g}. "
      "Obtuse cells or a tensor give that vertex negative weights. Set Solver/Keep "
      "bounds = true, or improve the mesh there.",
      side.sign * side.worst,
      fmt::join(side.place.begin(), side.place.begin() + domain_.dim(), ", "), side.time,
      side.sign > 0 ? "above" : "below", side.sign * (side.worst + side.breach)));
}

void BoundsKeeper::archive(const Archive &archive)
{
  for (Side &side : sides_) {
    const Archive own = archive[side.sign > 0 ? "lower" : "upper"];
    own("previous", side.previous);
    own("checked", side.checked);
    own("breach", side.breach);
    own("worst", side.worst);
    own("bound", side.bound);
    own("time", side.time);
    for (int d = 0; d < domain_.dim(); ++d)
      own(std::string(1, "xyz"[d]), side.place[d]);
  }
}

} // namespace mrock
