#include "system/split/radius_tracker.h"

namespace mrock {

std::optional<SpectralRadii> RadiusTracker::follow(const Communicator &processes,
                                                   const RowParts &parts,
                                                   const std::vector<double> &new_bounds) const
{
  constexpr std::size_t cost_of_a_measurement = 40; // in stages
  constexpr double notable_growth = 0.2; // a tenth more stages, which a measurement may save
  constexpr double notable_fall = 0.7;
  if (!is_measured)
    return std::nullopt;
  std::vector<double> changes = new_bounds;
  for (std::size_t i = 0; i < changes.size(); ++i)
    changes[i] -= bounds[i];
  const SpectralRadii growth = largest_by_mask(processes, parts, changes);
  SpectralRadii radii = largest_by_mask(processes, parts, new_bounds);
  for (const auto block : {&SpectralRadii::slow, &SpectralRadii::fast}) {
    if (stages_since >= cost_of_a_measurement &&
        (growth.*block > notable_growth * measured.*block ||
         radii.*block < notable_fall * largest_bounds.*block))
      return std::nullopt;
    radii.*block = std::min(radii.*block, measured.*block + growth.*block);
  }
  radii.whole = std::min(radii.whole, radii.slow + radii.fast);
  return radii;
}

void RadiusTracker::archive(const Archive &archive)
{
  measured.archive(archive["measured"]);
  largest_bounds.archive(archive["largest_bounds"]);
  archive("bounds", bounds, {FieldKind::Place::vertex});
  archive("is_measured", is_measured);
  archive("stages_since", stages_since);
}

} // namespace mrock
