#include "distribution/build_share.h"

#include "distribution/migration.h"
#include "distribution/shared_vertices.h"
#include "mesh/hash.h"
#include "meshing/build_mesh.h"
#include "meshing/materials.h"

#include <bit>
#include <numeric>

namespace mrock {

namespace {

/// Where a mesh is refined is not known beforehand. So each process gets cells from many places.
constexpr unsigned runs_for_local_refinement = 16;

bool gains_from_parts(const MeshSettings &settings)
{
  if (settings.built || !settings.contacts.empty() || !settings.periodic.value.empty())
    return false;
  if (settings.is_a_shape())
    return settings.shape != Shape::line;
  return settings.refines_locally() || settings.global_refinements.value > 0;
}

BuiltShare built_by_the_first(const std::function<ImportedMesh()> &build,
                              const Communicator &processes)
{
  ImportedMesh whole;
  processes.on_first([&] { whole = build(); });
  return {MeshShare::of_first(std::move(whole.mesh), processes), std::move(whole.notices)};
}

/// The points of a grid tell its vertices apart.
std::vector<std::uint64_t> names_by_place(const AnyMesh &grid)
{
  std::vector<std::uint64_t> names;
  const auto name = [&](const auto &mesh) {
    for (const auto &point : mesh.points) {
      std::uint64_t &own = names.emplace_back(1);
      for (const double coordinate : point)
        own = mix(mix(own, std::bit_cast<std::uint64_t>(coordinate)), 1);
    }
  };
  std::visit(name, grid);
  return names;
}

/// Deals out the cells of the first process. It returns the place of each vertex in the whole mesh.
std::vector<std::uint64_t> deal_out(AnyMesh &mesh, const Dealing &dealing,
                                    const Communicator &processes)
{
  describe_to_all(mesh, processes);
  const auto [vertices, cells] = std::visit(
      [](const auto &own) { return std::pair(own.points.size(), own.cells.size()); }, mesh);
  MeshShare share{std::move(mesh), std::vector<GlobalIndex>(vertices)};
  std::iota(share.numbers.begin(), share.numbers.end(), 0);
  share = deal_cells(
      std::move(share),
      [&, count = cells](Index c) { return static_cast<int>(dealing.part_of(c, count)); },
      processes);
  mesh = std::move(share.mesh);
  return std::move(share.numbers);
}

/// A part says that something holds in no cell. That is so for the mesh if all parts say it.
void append_unanimous(const std::vector<std::string> &own, std::vector<std::string> &notices,
                      const Communicator &processes)
{
  const double count = processes.max(processes.is_first() ? static_cast<double>(own.size()) : 0);
  for (std::size_t k = 0; k < static_cast<std::size_t>(count); ++k)
    if (const std::string notice = processes.first_text(processes.is_first() ? own[k] : "");
        processes.all(std::ranges::count(own, notice) > 0))
      notices.push_back(notice);
}

} // namespace

BuiltShare build_share(const MeshSettings &settings, const Communicator &processes,
                       bool is_wanted_whole)
{
  const auto build_whole = [&] { return build_mesh(settings); };
  if (processes.count() == 1 || is_wanted_whole || !gains_from_parts(settings))
    return built_by_the_first(build_whole, processes);

  const auto parts = static_cast<unsigned>(processes.count());
  const limits::Load whole{settings.species};
  const limits::Load load{settings.species, parts, static_cast<unsigned>(processes.count_here())};
  const bool is_bisected = settings.refines_locally();
  const Dealing dealing{static_cast<unsigned>(processes.rank()), parts,
                        is_bisected ? runs_for_local_refinement : 1};
  OpenMesh part;
  processes.on_each([&] {
    if (settings.is_a_shape() || processes.is_first())
      part = build_coarse_mesh(settings, load, dealing);
  });
  if (processes.any(std::visit([](const auto &mesh) { return mesh.is_tiled; }, part.mesh)))
    return built_by_the_first(
        [&] {
          part.refine_globally(settings, whole);
          part.refine_locally(settings, whole);
          return std::move(part).finish(settings);
        },
        processes);

  // Bisection depends on the order of the vertices, which only the whole mesh gives to midpoints.
  if (is_bisected)
    processes.on_first([&] { part.refine_globally(settings, whole); });
  std::vector<std::string> notices = std::exchange(part.notices, {});
  const std::vector<std::uint64_t> names =
      settings.is_a_shape() ? names_by_place(part.mesh) : deal_out(part.mesh, dealing, processes);
  SharedVertices vertices(static_cast<int>(part.mesh.index()) + 1, names,
                          is_bisected ? SharedVertices::holders_of(names, processes)
                                      : std::vector<std::uint64_t>(),
                          processes);
  vertices.refine([&] {
    if (!is_bisected)
      part.refine_globally(settings, load, &vertices);
    part.refine_locally(settings, load, &vertices);
    std::visit([&](auto &mesh) { add_materials(mesh, settings.materials, part.notices); },
               part.mesh);
  });
  if (!settings.materials.empty())
    unify_regions(part.mesh, processes);
  append_unanimous(part.notices, notices, processes);

  // A checkpoint has twins in the order of the whole mesh.
  if (NumberedPart numbered(std::move(part.mesh), vertices.names(), processes); !numbered.has_twins)
    return {std::move(numbered.share), std::move(notices)};
  return built_by_the_first(build_whole, processes);
}

} // namespace mrock
