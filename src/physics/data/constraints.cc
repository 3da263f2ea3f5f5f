#include "physics/data/constraints.h"

namespace mrock {

Constraints::Constraints(const Placement &placement) : is_free_(placement.space().domain().owned, 1)
{
  for (const BoundarySettings *condition : placement.conditions()) {
    if (!condition->value)
      continue;
    values_.push_back({*condition->value, free_among(placement.footprint(*condition).rows)});
    for (const Index row : values_.back().rows)
      is_free_[row] = 0;
  }
}

void check_prescribed_values(Placement &placement)
{
  constexpr double notable_error = 0.3; // of its integral over the faces
  for (const BoundarySettings *condition : placement.conditions()) {
    if (!condition->value)
      continue;
    const Footprint footprint = placement.footprint(*condition);
    DataLumper sampled = placement.lumper(*condition->value, footprint);
    const double t = sampled.integrates() ? placement.times().centre() : 0;
    if (sampled.sampling_error(t, sampled.samples(t), notable_error) >= notable_error)
      placement.notices().give(condition->value->place.name +
                               " changes between the vertices, and holds only at them. The mesh "
                               "cannot resolve its shape, so refine it there.");
  }
}

} // namespace mrock
