#include "simulation/stop_condition.h"

#include "base/bisection.h"
#include "base/text.h"
#include "formulas/parser/expression_screen.h"

#include <fmt/format.h>

namespace mrock {
namespace {

/// The name of a column in a formula: `hot plate_max` is hot_plate_max, and `2_max` is _2_max.
std::string as_name(std::string column)
{
  std::ranges::replace_if(column, std::not_fn(is_name_character), '_');
  return std::isdigit(static_cast<unsigned char>(column[0])) != 0 ? "_" + column : column;
}

} // namespace

StopCondition::StopCondition(const StopSettings &settings, Problem &problem)
    : condition_(settings.condition.expression), problem_(problem)
{
  std::vector<std::string> names;
  std::vector<Source> all;
  for (const auto &[table, columns] : problem.table_columns())
    if (table != file_name::energies && (table != file_name::probes || !problem.has_frames()))
      for (std::size_t k = 0; k < columns.size(); ++k) {
        names.push_back(as_name(columns[k]));
        all.push_back({table, k});
      }
  for (const std::string &name : settings.columns) {
    const auto count = std::ranges::count(names, name);
    if (count == 0)
      throw settings.condition.place.error(fmt::format(
          "{} is no column of regions.csv or flows.csv; {}", quote(name), suggest(name, names)));
    if (count > 1)
      throw settings.condition.place.error(
          fmt::format("{} stands for several columns\nRename one of their groups.", quote(name)));
    sources_.push_back(all[std::ranges::find(names, name) - names.begin()]);
  }
}

bool StopCondition::holds(double t, std::span<const double> y) const
{
  Problem::TableRows rows = problem_.measure(t, y);
  std::vector variables{t};
  for (const auto &[table, column] : sources_)
    variables.push_back(rows[table][column]);
  return std::abs(condition_(variables)) > 0;
}

std::optional<double> StopCondition::first_in(const Range &step, const StateAt &state_at) const
{
  return first_time_in(step, [&](double t) { return holds(t, state_at(t)); });
}

// A long step may hold a whole peak, so its end alone would not tell.
std::optional<double> first_time_in(const Range &step,
                                    const std::function<bool(double t)> &holds_at)
{
  constexpr int looks = 3;
  double before = step.low;
  for (int k = 1; k <= looks; ++k) {
    const double t = std::lerp(step.low, step.high, 1.0 * k / looks);
    if (holds_at(t))
      return first_true({before, t}, holds_at);
    before = t;
  }
  return std::nullopt;
}

} // namespace mrock
