#include "physics/terms/cavity_surface.h"

#include "base/text.h"
#include "mesh/hash.h"
#include "model/groups.h"
#include "radiation/surface.h"

#include <fmt/format.h>

#include <bit>

namespace mrock {

namespace {

/// A dense product over the patches then costs about as much as a stage on the mesh.
constexpr double pairs_of_patches_for_a_vertex = 10;
constexpr double fewest_patches = 300;
constexpr double most_patches = 3000;

/// Where a patch sees only a few others, it spreads heat along the gap over its whole width. Such
/// an enclosure gets more patches, and a notice if each has many faces even then.
constexpr double focus_of_a_narrow_gap = 0.15;
constexpr std::size_t patches_for_a_narrow_gap = 1500;
constexpr std::size_t many_faces_in_a_patch = 3;

/// Of the size of the mesh. A mesh file may have only six digits.
constexpr double flatness = 1e-5;

/// A boundary without an ambient may miss this share of its view, as it does at a crack. It gets a
/// notice beyond the second.
constexpr double largest_leak = 2e-3;
constexpr double notable_leak = 2e-4;

/// The group of the faces of mirror k.
int group_of_mirror(std::size_t k)
{
  return -2 - static_cast<int>(k);
}

/// With its corners in the order of their numbers, so that it is the same on all processes.
Surface::Face face_in_space(const Space &space, const Face &face,
                            std::span<const GlobalIndex> numbers)
{
  const Element element = space.element(face);
  const int dim = element.corners;
  std::array order{0, 1, 2};
  const auto number = [&](int k) { return k < dim ? numbers[face.vertices[k]] : ~GlobalIndex{0}; };
  std::ranges::sort(order, {}, number);
  Surface::Face own;
  for (int k = 0; k < dim; ++k) {
    own.vertices[k] = number(order[k]);
    own.corners[k] = element.points[order[k]];
    own.lumped_area += face.areas[order[k]];
  }
  own.area = Element{.corners = dim,
                     .points = {own.corners[0], own.corners[1], own.corners[2]},
                     .coordinates = element.coordinates}
                 .measure();
  const Element cell = space.domain().element(face.cell);
  const auto *const inner = std::ranges::find_if(cell.vertices, [&](Index i) {
    return std::count(face.vertices.begin(), face.vertices.begin() + dim, i) == 0;
  });
  const Point<3> outwards = own.corners[0] - cell.points[inner - cell.vertices.begin()];
  const Point<3> across = cross(own.corners[1] - own.corners[0],
                                dim == 3 ? own.corners[2] - own.corners[0] : Point<3>{{0, 0, 1}});
  own.normal = std::copysign(1 / norm(across), dot(across, outwards)) * across;
  return own;
}

/// The group of the faces of each label, as far as that is a mirror's.
std::vector<int> mirrors_by_label(const Domain &domain, const Cavity &cavity)
{
  const GroupIndex index(domain.boundaries(), "boundary");
  std::vector<int> groups(domain.boundaries().sets.size(), -1);
  for (std::size_t k = 0; k < cavity.mirrors.value.size(); ++k)
    for (const Label label : index.labels_of({cavity.mirrors.value[k], cavity.mirrors.place}))
      groups[label] = group_of_mirror(k);
  return groups;
}

/// The gap between the bodies has no mesh, so a mirror is the whole plane of its faces.
void add_mirror(Surface &surface, const Cavity &cavity, std::size_t k, double size)
{
  const auto fault = [&](const char *text) {
    return cavity.mirrors.place.error(
        fmt::format(fmt::runtime(text), quote(cavity.mirrors.value[k])));
  };
  const int group = group_of_mirror(k);
  const Surface::Face &largest =
      *std::ranges::max_element(surface.faces, {}, [&](const Surface::Face &face) {
        return face.group == group ? face.area : 0;
      });
  if (largest.group != group)
    return; // it is the axis, or has not arrived yet
  const double offset = dot(largest.normal, largest.corners[0]);
  Range own(0);
  Range radiating(0);
  for (const Surface::Face &face : surface.faces)
    for (int i = 0; i < surface.dim && (face.group == group || face.group >= 0); ++i)
      (face.group == group ? own : radiating)
          .include((dot(largest.normal, face.corners[i]) - offset) / size);
  if (own.magnitude() > flatness ||
      (surface.coordinates != Coordinates::cartesian && std::abs(largest.normal[0]) > flatness))
    throw fault("the faces of {} do not lie in one plane\nGive each plane a name of its own.");
  if (radiating.low < -flatness && radiating.high > flatness)
    throw fault("the enclosure has faces on both sides of the plane of {}");
  const double sign = radiating.high > flatness ? -1 : 1;
  surface.mirrors.push_back({sign * largest.normal, sign * offset});
  std::erase_if(surface.faces, [&](const Surface::Face &face) { return face.group == group; });
}

std::uint64_t signature_of(const Surface &surface, std::size_t patches)
{
  std::uint64_t hash = patches;
  for (const Surface::Face &face : surface.faces) {
    hash = mix(hash, face.group + 1);
    for (const Point<3> &corner : face.corners)
      for (const double coordinate : corner)
        hash = mix(hash, std::bit_cast<std::uint64_t>(coordinate));
  }
  return hash;
}

std::shared_ptr<const ViewFactors> view_factors(const Surface &surface, const Placement &placement,
                                                const Cavity &cavity)
{
  const Domain &domain = placement.space().domain();
  const auto patches = static_cast<std::size_t>(
      std::clamp(std::sqrt(pairs_of_patches_for_a_vertex * domain.processes.sum(domain.owned)),
                 fewest_patches, most_patches));
  auto &[signature, factors] = placement.studies().view_factors[&cavity];
  if (const std::uint64_t own = signature_of(surface, patches);
      std::exchange(signature, own) == own && factors)
    return factors;

  const std::vector<BoundarySettings> &all = placement.species().boundaries;
  std::vector<bool> is_open;
  for (const std::size_t k : cavity.boundaries)
    is_open.push_back(all[k].ambient.has_value());
  factors.reset();
  auto found = std::make_shared<const ViewFactors>(surface, patches, is_open, domain.processes);
  const auto radiating = static_cast<std::size_t>(std::ranges::count_if(
      surface.faces, [](const Surface::Face &face) { return face.group >= 0; }));
  const auto has_narrow_gap = [&] {
    return std::ranges::max(found->focus) > focus_of_a_narrow_gap;
  };
  if (has_narrow_gap() && patches < std::min(radiating, patches_for_a_narrow_gap))
    found = std::make_shared<const ViewFactors>(surface, patches_for_a_narrow_gap, is_open,
                                                domain.processes);
  if (has_narrow_gap() && radiating > many_faces_in_a_patch * found->size())
    placement.notices().give_once(
        "a narrow gap in " + cavity.place.name,
        fmt::format("{} has a gap that is narrower than the {} patches into which its faces are "
                    "gathered. A hot spot there comes out too flat, unless it covers many patches.",
                    cavity.place.name, found->size()));

  for (std::size_t g = 0; g < is_open.size(); ++g) {
    const Place &place = all[cavity.boundaries[g]].group.place;
    const double leak = is_open[g] ? 0 : found->openness[g];
    const std::string finding =
        fmt::format("{:.3g}% of what it sees is no face of {}", 100 * leak, cavity.place.name);
    if (leak > largest_leak)
      throw place.error(finding +
                        "\nGive it an Ambient, or add the missing Boundaries or Mirrors.");
    if (leak > notable_leak)
      placement.notices().give_once(
          "a leak in " + place.name,
          fmt::format("{}: {}. That opening is taken to be closed, unless you give it an Ambient.",
                      place.name, finding));
  }
  return factors = std::move(found);
}

} // namespace

CavitySurface::CavitySurface(const Placement &placement, const Cavity &cavity)
    : members(cavity.boundaries.size())
{
  const Space &space = placement.space();
  const Domain &domain = space.domain();
  if (domain.dim() == 1)
    throw cavity.place.error("it needs a mesh in two or three dimensions, since the ends of a line "
                             "do not see each other");

  const std::vector<GlobalIndex> numbers = domain.exchange.with_ghosts(domain.numbers);
  const std::vector<int> mirrors = mirrors_by_label(domain, cavity);
  std::vector<Surface::Face> own;
  std::string fault;
  for (const Placement::PlacedFace &face : placement.faces()) {
    const auto found = std::ranges::find(cavity.boundaries, face.condition, [&](std::size_t k) {
      return &placement.species().boundaries[k];
    });
    const bool radiates = found != cavity.boundaries.end() && mirrors[face.label] == -1;
    if (face.kind != Face::Kind::outer && (radiates || mirrors[face.label] != -1))
      fault = cavity.place
                  .error("it has interior faces, which see nothing\nLeave the gap between the "
                         "bodies out of the mesh.")
                  .what();
    if (radiates)
      members[found - cavity.boundaries.begin()].push_back({&face, 0});
    if (face.kind == Face::Kind::outer &&
        std::ranges::min(std::span(face.vertices).first(domain.dim()), {},
                         [&](Index i) { return numbers[i]; }) < domain.owned)
      own.emplace_back(face_in_space(space, face, numbers)).group =
          radiates ? static_cast<int>(found - cavity.boundaries.begin()) : mirrors[face.label];
  }
  throw_if_any(domain.processes, fault);

  Surface surface{domain.dim(), domain.visit([](const auto &mesh) { return mesh.coordinates; }),
                  domain.processes.joined(std::move(own))};
  std::ranges::sort(surface.faces, {}, &Surface::Face::vertices);
  const VariableBox box = domain.bounding_box();
  for (std::size_t k = 0; k < cavity.mirrors.value.size() && !surface.faces.empty(); ++k)
    add_mirror(surface, cavity, k, std::hypot(box[0].width(), box[1].width(), box[2].width()));

  factors = view_factors(surface, placement, cavity);
  for (std::vector<Member> &group : members)
    for (Member &member : group) {
      const auto found = std::ranges::lower_bound(
          surface.faces, face_in_space(space, *member.face, numbers).vertices, {},
          &Surface::Face::vertices);
      member.patch = factors->patches.of_face[found - surface.faces.begin()];
    }
}

} // namespace mrock
