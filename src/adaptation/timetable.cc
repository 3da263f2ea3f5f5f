#include "adaptation/timetable.h"

#include "base/bisection.h"
#include "formulas/enclosure.h"
#include "mesh/whole_cell.h"
#include "model/groups.h"
#include "physics/data/placement.h"

namespace mrock {

namespace {

/// Finds the first time at which a condition holds at a point, however briefly.
class Onset {
public:
  Onset(const Expression &condition, const Range &run) : bounds_(condition), run_(run) {}

  /// Minus infinity if it holds at the start, and infinity if it never does.
  double operator()(std::span<const double> x)
  {
    x_ = x;
    looks_left_ = most_looks;
    return holds(run_.low) ? -HUGE_VAL : first_in(run_, 0);
  }

private:
  /// Within a piece this short, it is taken to switch only once.
  static constexpr int plain_level = 16;
  static constexpr int deepest_level = 44;
  static constexpr int most_looks = 100'000;

  [[nodiscard]] bool holds(double t) const
  {
    return std::abs(value_at(bounds_.expression(), x_, t)) > 0;
  }

  double first_in(const Range &times, int level)
  {
    if (level >= plain_level && holds(times.high))
      return first_true(times, [&](double t) { return holds(t); });
    VariableBox box{0, 0, 0, times};
    std::ranges::copy(x_, box.begin());
    if (level == deepest_level || (--looks_left_ < 0 && level >= plain_level) ||
        bounds_.over(box).value.magnitude() == 0)
      return HUGE_VAL;
    const double early = first_in({times.low, times.centre()}, level + 1);
    return early < HUGE_VAL ? early : first_in({times.centre(), times.high}, level + 1);
  }

  Encloser bounds_;
  Range run_;
  std::span<const double> x_;
  int looks_left_ = 0;
};

/// A little less than the time from the onset at the centre of a cell until the front leaves it.
template <int dim>
double time_to_cross(const WholeCell<dim> &cell, double at_centre, Onset &onset)
{
  double latest = 0;
  double nearest = HUGE_VAL; // a corner may belong to another track or layer
  for (int k = 0; k < cell.count; ++k)
    if (const double delay = onset(cell.points[k]) - at_centre;
        std::isfinite(delay) && delay != 0) {
      latest = std::max(latest, delay);
      nearest = std::min(nearest, std::abs(delay));
    }
  return std::min(0.9 * latest, 3 * nearest);
}

} // namespace

Timetable::Timetable(const AnyMesh &mesh, const DiffusionSettings &settings, const Range &run,
                     const std::function<double(double)> &next_result)
    : run_(run)
{
  for (const CellConditions &conditions : settings.cell_conditions)
    for (const auto *condition : {&conditions.added_when, &conditions.removed_when})
      if (*condition && !watches_solution(**condition))
        idle_.push_back(&**condition);
  const auto plan = [&](const auto &own) {
    assign_rules(own.regions, settings);
    is_there_at_start_.assign(own.cells.size(), true);
    for_each_distinct(rules_, [&](const Rule &rule, const auto & /*has_label*/) {
      if (rule.arrival != nullptr)
        add_events(own, rule, true, next_result);
      if (rule.removal != nullptr && !watches_solution(*rule.removal))
        add_events(own, rule, false, next_result);
    });
  };
  std::visit(plan, mesh);
  std::ranges::stable_sort(
      events_, {}, [](const Event &event) { return std::pair(event.time, event.is_arrival); });
}

void Timetable::assign_rules(const Labels &regions, const DiffusionSettings &settings)
{
  const GroupIndex materials(regions, "material");
  rules_.resize(regions.sets.size());
  for (const CellConditions &conditions :
       settings.cell_conditions) { // that of the equation comes first
    const auto apply = [&](Rule &rule) {
      rule.arrival = conditions.added_when ? &*conditions.added_when : rule.arrival;
      rule.removal = conditions.removed_when ? &*conditions.removed_when : rule.removal;
    };
    if (conditions.group.value.empty())
      std::ranges::for_each(rules_, apply);
    else
      for (const Label label : materials.labels_of(conditions.group))
        apply(rules_[label]);
  }
  for (const Species &species : settings.model.species) {
    const Assignments assignments(species, regions);
    for (std::size_t label = 0; label < rules_.size(); ++label)
      rules_[label].values.push_back(assignments.added_value[label]);
  }
}

const Formula *Timetable::removal_by_solution(Label region) const
{
  const Formula *const removal = rules_[region].removal;
  return removal != nullptr && watches_solution(*removal) ? removal : nullptr;
}

template <int dim>
void Timetable::add_events(const Mesh<dim> &mesh, const Rule &rule, bool is_arrival,
                           const std::function<double(double)> &next_result)
{
  const Formula *const condition = is_arrival ? rule.arrival : rule.removal;
  Onset onset(condition->expression, run_);
  std::vector<std::pair<double, Index>> times;
  double time = 0;
  for (Index c = 0; c < mesh.cells.size(); ++c) {
    if (rules_[mesh.cells[c].region] != rule)
      continue;
    if (mesh.cells[c].tile.is_first())
      time = onset(WholeCell<dim>(mesh, c).centre());
    if (is_arrival != (time == -HUGE_VAL))
      is_there_at_start_[c] = false;
    if (time < HUGE_VAL) { // one at the start has its event too, for a run that takes over another
      times.emplace_back(std::max(time, run_.low), c);
      std::erase(idle_, condition);
    }
  }

  std::ranges::sort(times);
  for (std::size_t k = 0; k < times.size();) {
    const auto [first, leader] = times[k];
    const double rounding = 1e-12 * std::max(run_.width(), std::abs(first));
    const double last =
        first == run_.low
            ? first
            : std::min(first + time_to_cross(WholeCell<dim>(mesh, leader), first, onset),
                       next_result(first));
    Event &event = events_.emplace_back(Event{first, is_arrival});
    for (; k < times.size() && times[k].first <= std::max(last, first + rounding); ++k) {
      event.cells.push_back(times[k].second);
      event.time += (times[k].first - event.time) / static_cast<double>(event.cells.size());
    }
  }
}

} // namespace mrock
