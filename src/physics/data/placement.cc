#include "physics/data/placement.h"

#include "base/text.h"
#include <fmt/format.h>

namespace mrock {

Placement::Placement(const Setup &setup, const Species &species)
    : space_(setup.space), species_(species), times_(setup.times), now_(setup.now),
      assignments_(species, space_.domain().regions(), space_.domain().boundaries(),
                   setup.options.quadrature),
      is_inert_(setup.part == (species.is_at_rest ? Setup::Part::in_motion : Setup::Part::at_rest)),
      phases_(phases_of(setup.model, space_.domain().regions())), context_{setup.studies,
                                                                           setup.notices}
{
  if (is_inert_)
    assignments_.make_inert();
  for (const Face &face : space_.faces()) {
    const BoundarySettings *own = assignments_.boundary[face.label];
    if (own == nullptr && face.kind == Face::Kind::interior)
      continue;
    faces_.push_back({face, own != nullptr ? own : assignments_.other_boundaries});
    if (assignments_.contact[face.label] != nullptr)
      faces_.back().kind = Face::Kind::contact;
  }
  if (assignments_.other_boundaries != nullptr)
    check_group_named_all();
}

void Placement::check_group_named_all() const
{
  const Labels &labels = space_.domain().boundaries();
  const auto group =
      std::ranges::find(labels.groups, "all", [](const Group &own) { return fold(own.name); });
  if (group == labels.groups.end())
    return;
  const auto lies_outside = [&](const PlacedFace &face) {
    return face.condition == assignments_.other_boundaries &&
           std::ranges::count(labels.sets[face.label],
                              static_cast<std::size_t>(group - labels.groups.begin())) == 0;
  };
  if (space_.domain().processes.any(std::ranges::any_of(faces_, lies_outside)))
    notices().give_once(
        "a group named all",
        fmt::format("Boundary all holds on every outer face that has no other condition, also "
                    "beyond the mesh's own group {}. For that group alone, write Boundary {}.",
                    quote(group->name), group->number));
}

std::vector<const BoundarySettings *> Placement::conditions() const
{
  std::vector<const BoundarySettings *> all;
  for (const BoundarySettings &condition : species_.boundaries)
    if (&condition != assignments_.other_boundaries && !is_inert_)
      all.push_back(&condition);
  if (assignments_.other_boundaries != nullptr)
    all.push_back(assignments_.other_boundaries);
  return all;
}

Footprint Placement::footprint(const BoundarySettings &condition) const
{
  std::vector<Face> own;
  for (const PlacedFace &face : faces_)
    if (face.condition == &condition)
      own.push_back(face);
  Footprint footprint = space_.of_faces(std::move(own), times_);
  if (footprint.is_empty() && !species_.has_changing_cells && fold(condition.group.value) != "all")
    notices().give(condition.group.place.name +
                   " has no area, as on the axis, so its condition has no effect.");
  return footprint;
}

Footprint Placement::footprint(const BoundarySettings &condition, Index phase) const
{
  std::vector<Face> own;
  for (const PlacedFace &face : faces_)
    if (face.condition == &condition && phases_[space_.domain().label(face.cell)] == phase)
      own.push_back(face);
  return space_.of_faces(std::move(own), times_);
}

DataLumper Placement::lumper(const Formula &formula, const Footprint &footprint)
{
  const bool integrates = assignments_.quadrature != Quadrature::vertices;
  return {formula, footprint, space_.vertices(), integrates ? &context_ : nullptr};
}

} // namespace mrock
