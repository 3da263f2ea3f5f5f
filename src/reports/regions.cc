#include "reports/regions.h"

#include "base/value_range.h"
#include "reports/named_groups.h"

namespace mrock {

Regions::Regions(const Space &space, std::span<const Index> phases, bool may_be_absent)
    : processes_(space.domain().processes)
{
  std::vector<NamedGroup> groups = named_groups(space.domain().regions(), "all");
  groups.insert(groups.begin(), {"all", std::vector(space.domain().regions().sets.size(), true)});
  for (const auto &[name, has_label] : groups) {
    Region region;
    for (Index phase = 0; phase <= std::ranges::max(phases); ++phase) {
      std::vector<bool> is_in_phase = has_label;
      for (std::size_t label = 0; label < phases.size(); ++label)
        is_in_phase[label] = has_label[label] && phases[label] == phase;
      region.volume += region.by_phase.emplace_back(space.of_cells(is_in_phase)).measure();
    }
    if (may_be_absent || !std::ranges::all_of(region.by_phase, &Footprint::is_empty)) {
      names_.push_back(name);
      regions_.push_back(std::move(region));
    }
  }
}

std::vector<double> Regions::values(const SidedField &field) const
{
  std::vector<double> means;
  std::vector<double> extremes; // minus the minimum, and the maximum
  for (const Region &region : regions_) {
    double &mean = means.emplace_back();
    Range range = Range::nothing();
    for (Index phase = 0; const Footprint &footprint : region.by_phase) {
      const std::span<const double> u = field.in(phase++);
      const auto amount = [&](std::size_t i) {
        return footprint.measures[i] * u[footprint.rows[i]];
      };
      mean += interleaved_sum(footprint.rows.size(), amount) / region.volume;
      if (!footprint.rows.empty())
        range.include(range_of(u, footprint.rows));
    }
    extremes.insert(extremes.end(), {-range.low, range.high});
  }
  processes_.sum(means);
  processes_.max(extremes);
  std::vector<double> values;
  for (std::size_t k = 0; k < means.size(); ++k) {
    const Range range = Range::between(-extremes[2 * k], extremes[2 * k + 1]);
    if (regions_[k].volume > 0)
      values.insert(values.end(),
                    {range.low, std::clamp(means[k], range.low, range.high), range.high});
    else
      values.insert(values.end(), 3, NAN);
  }
  return values;
}

} // namespace mrock
