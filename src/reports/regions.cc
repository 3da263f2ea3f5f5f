#include "reports/regions.h"

#include "base/value_range.h"
#include "reports/named_groups.h"

namespace mrock {

Regions::Regions(const Space &space, bool may_be_absent) : processes_(space.domain().processes)
{
  std::vector<NamedGroup> groups = named_groups(space.domain().regions(), "all");
  groups.insert(groups.begin(), {"all", std::vector(space.domain().regions().sets.size(), true)});
  for (const auto &[name, has_label] : groups)
    if (Footprint footprint = space.of_cells(has_label); may_be_absent || !footprint.is_empty()) {
      const double volume = footprint.measure();

      names_.push_back(name);
      regions_.push_back({std::move(footprint), volume});
    }
}

std::vector<double> Regions::values(std::span<const double> u) const
{
  std::vector<double> means;
  std::vector<double> extremes; // minus the minimum, and the maximum
  for (const Region &region : regions_) {
    const Footprint &footprint = region.footprint;
    const auto amount = [&](std::size_t i) { return footprint.measures[i] * u[footprint.rows[i]]; };
    means.push_back(interleaved_sum(footprint.rows.size(), amount) / region.volume);
    const Range range = range_of(u, footprint.rows);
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
