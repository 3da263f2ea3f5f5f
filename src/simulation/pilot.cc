#include "simulation/pilot.h"

#include "mesh/interpolation_errors.h"
#include "reports/resolution.h"
#include "simulation/discretization.h"
#include "simulation/recurring_times.h"

namespace mrock {

namespace {

/// A look costs as much as a step or two, so it waits for a change of this many aims, or of this
/// share of the range.
constexpr double aims_between_looks = 10;
constexpr double share_between_looks = 0.15;

constexpr double share_of_a_recession = 0.98;

void raise_to(std::vector<double> &largest, std::span<const double> values, double factor)
{
  largest.resize(values.size(), 0.0);
  for (std::size_t i = 0; i < values.size(); ++i)
    largest[i] = std::max(largest[i], factor * values[i]);
}

} // namespace

Pilot::Pilot(Simulation &run, const ForestMesh &mesh, double aim, std::vector<double> ranges)
    : run_(run), mesh_(mesh), aim_(aim), ranges_(std::move(ranges)),
      errors_(ranges_.size(), std::vector(mesh.cells(), 0.0)), largest_spreads_(ranges_.size(), 0.0)
{}

void Pilot::look(double weight)
{
  const Discretization &discretization = run_.discretization();
  const std::span<const double> y = run_.integrator().state();
  Operators &operators = discretization.operators();
  const std::span<const double> u = operators.solution(y);
  for (std::size_t c = 0; c < errors_.size() && weight > 0; ++c) {
    for (const FieldBlock &side : discretization.whole_sides(c, run_.time(), y))
      raise_to(errors_[c], errors_of_(mesh_.map.fetch(side)), weight);
    if (!has_stepped_)
      continue;
    const double t = Interval{run_.settings().integrator.start_time, run_.time()}.at(1);
    const std::vector<double> own =
        errors_under_fluxes(operators.equations()[c], operators.point(c, t, u, y));
    raise_to(errors_[c],
             largest_in_cells(mesh_.share.mesh, mesh_.from_rows(discretization.domain(), own)),
             weight);
  }
  seen_.assign(u.begin(), u.end());
  seen_cells_ = discretization.domain().embedding;
}

double Pilot::change()
{
  Operators &operators = run_.discretization().operators();
  const std::span<const double> u = operators.solution(run_.integrator().state());
  if (seen_cells_ != operators.domain().embedding)
    look(0);
  double largest = 0;
  for (std::size_t c = 0, rows = operators.domain().owned; c < ranges_.size(); ++c) {
    const auto difference = [&](std::size_t i) {
      return std::abs(u[c * rows + i] - seen_[c * rows + i]);
    };
    largest = std::max(largest, range_of(rows, difference).high /
                                    std::max(ranges_[c], run_.range_so_far(c)));
  }
  return run_.processes().max(largest);
}

bool Pilot::is_receding()
{
  Operators &operators = run_.discretization().operators();
  const std::span<const double> u = operators.solution(run_.integrator().state());
  bool recedes = false;
  for (std::size_t c = 0; double &largest : largest_spreads_) {
    const double spread = run_.processes().hull(range_of(operators.part(u, c++))).width();
    largest = std::max(largest, spread);
    recedes |= spread < share_of_a_recession * largest;
  }
  return recedes;
}

// No mesh holds the layer that a jump in the data starts, and its errors fade as it grows. Those of
// interpolation fall as one over its age. So they count by that age, up to the next result: a
// frame, a stop, or a peak that has passed.
bool Pilot::fly_to(double end, const std::optional<StopSettings> &stop_when, bool has_jumped)
{
  const Settings &settings = run_.settings();
  const Schedule schedule(settings.integrator, 0);
  std::optional<StopCondition> condition;
  if (stop_when)
    condition.emplace(*stop_when, run_.problem());

  Range ramp(0);
  const auto note_a_jump = [&](double t) {
    ramp = {t, std::min({end, schedule.next_stop(t),
                         RecurringTimes{settings.integrator.start_time, settings.output.interval}
                             .first_after(t)})};
    std::ranges::fill(largest_spreads_, 0);
  };
  if (has_jumped || schedule.is_stop(run_.time()))
    note_a_jump(run_.time());
  look(has_jumped ? 0 : 1);
  bool has_stopped = false;

  for (bool is_last = false; !is_last;) {
    if (!run_.step(end).accepted)
      continue;
    has_stepped_ = true;
    ramp.high = std::min(ramp.high, run_.next_change_of_cells());
    const double t = run_.time();
    has_stopped = condition && condition->holds(t, run_.integrator().state());
    is_last = run_.finished() || !Schedule::is_before(t, end) || has_stopped;
    const bool is_stop =
        schedule.is_stop(t) || !Schedule::is_before(t, run_.next_change_of_cells());
    const bool is_young = ramp.width() > 0 && t < ramp.high && !is_receding() && !is_last;
    const double least_change = std::min(aims_between_looks * aim_, share_between_looks);
    if (is_last || change() > (is_stop ? aim_ : least_change))
      look(is_young ? (t - ramp.low) / ramp.width() : 1);
    if (is_stop)
      note_a_jump(t);
  }
  return has_stopped;
}

std::vector<double> Pilot::demands(std::span<const double> ranges,
                                   std::span<const double> smallest) const
{
  std::vector<double> all(mesh_.cells(), 0.0);
  const std::vector<double> diameters = mesh_.diameters();
  for (std::size_t c = 0; c < errors_.size(); ++c)
    for (Index i = 0; i < all.size(); ++i) // an error falls with the square of the size
      all[i] = std::max(all[i], std::min(errors_[c][i] / (aim_ * ranges[c]),
                                         std::pow(diameters[i] / smallest[c], 2)));

  constexpr double demand_of_narrow_data = 6; // a little more than a halving
  const CellLocator locator(mesh_.share.mesh);
  const auto &own = run_.notices().narrow_places;
  std::vector<std::optional<CellPoint>> found;
  std::vector<double> nearness; // on any process
  for (const auto &place : run_.processes().joined(std::vector(own.begin(), own.end()))) {
    found.push_back(locator.nearest({place}));
    nearness.push_back(found.back() ? -found.back()->distance : -HUGE_VAL);
  }
  run_.processes().max(nearness);
  for (std::size_t k = 0; k < found.size(); ++k)
    if (found[k] && -found[k]->distance == nearness[k])
      all[found[k]->cell] = std::max(all[found[k]->cell], demand_of_narrow_data);
  return all;
}

// Peaks and arrival times cannot be found again, so the cells that hold their shape stay.
std::vector<double> Pilot::holds(std::span<const double> ranges) const
{
  std::vector<double> all(mesh_.cells(), 0.0);
  const IntegratorSettings &time = run_.settings().integrator;
  const double duration = time.end_time - time.start_time;
  const auto hold = [&](std::span<const double> own, double range) {
    if (run_.processes().any(!own.empty()))
      raise_to(all, errors_of_(mesh_.from_rows(run_.discretization().domain(), own)),
               1 / (aim_ * range));
  };
  for (std::size_t c = 0; c < errors_.size(); ++c) {
    const History &history = *run_.problem().history(c);
    hold(history.peaks(), ranges[c]);
    std::vector<double> arrivals(history.arrivals().begin(), history.arrivals().end());
    std::ranges::replace(arrivals, -1, run_.time() + duration);
    hold(arrivals, duration);
  }
  return all;
}

} // namespace mrock
