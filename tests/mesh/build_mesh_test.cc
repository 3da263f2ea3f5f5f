#include "meshing/build_mesh.h"

#include "base/limits.h"
#include "input/samples.h"
#include "mesh/gmsh/sample.h"
#include "model/assignments.h"
#include "support/scratch.h"

namespace mrock::test {
namespace {

ImportedMesh mesh_built_from(const std::string &text)
{
  return build_mesh(std::get<DiffusionSettings>(settings_of(text).problem).mesh);
}

/// The volume of the cells that a frame shows under each number.
template <int dim>
std::map<int, double> volumes_by_material(const ImportedMesh &built)
{
  const auto &mesh = std::get<Mesh<dim>>(built.mesh);
  std::map<int, double> volumes;
  for (const Cell<dim> &cell : mesh.cells) {
    const auto &groups = mesh.regions.sets[cell.region];
    volumes[groups.empty() ? 0 : mesh.regions.groups[groups[0]].number] += mesh.volume(cell);
  }
  return volumes;
}

auto has_volume(int number, double volume)
{
  return testing::Pair(number, testing::DoubleNear(volume, 1e-12));
}

TEST(MaterialWhere, TakesTheCellsOfAShapeAfterRefinement)
{
  const ImportedMesh built = mesh_built_from(
      entry("Mesh", "Shape = cube") + entry("Mesh", "Cells per side = 2") +
      entry("Mesh", "Global refinements = 2") + entry("Material copper", "Where = x > 0.875") +
      entry("Material 7", "Where = x < 0.5 && z < 0.25") + entry("Material lost", "Where = x > 2"));
  EXPECT_THAT(
      volumes_by_material<3>(built),
      testing::ElementsAre(has_volume(0, 0.75), has_volume(7, 0.125), has_volume(8, 0.125)));
  EXPECT_THAT(built.notices, testing::ElementsAre(mentions("Material lost/Where", "no cell")));
}

TEST(MaterialWhere, KeepsWholeCellsAndTheGroupsOfAFile)
{
  GmshSample square = GmshSample::square();
  square.elements = {{GmshSample::quadrilateral, {1, 2, 3, 4}, {1}}};
  const Scratch scratch;
  const std::string file =
      entry("Mesh", "File = " + scratch.write("a.msh", square.write()).string()) +
      entry("Mesh", "Global refinements = 1");
  const std::string text = file + entry("Material coat", "Where = x > 0.7") +
                           entry("Material coat", "Source = 1") +
                           entry("Material steel", "Capacity = 2");
  const ImportedMesh built = mesh_built_from(text);
  EXPECT_THAT(volumes_by_material<2>(built),
              testing::ElementsAre(has_volume(1, 0.5), has_volume(2, 0.5)));

  const auto assign = [&](const std::string &more) {
    const auto &mesh = std::get<Mesh<2>>(built.mesh);
    const Settings settings = settings_of(text + more);
    return error_of([&] {
      Assignments(std::get<DiffusionSettings>(settings.problem).model.species[0], mesh.regions,
                  mesh.boundaries, {});
    });
  };
  EXPECT_EQ(assign(""), "no error");
  EXPECT_THAT(assign(entry("Material steel", "Source = 2")), mentions("claimed by Material coat"));
  EXPECT_THAT(error_of([&] { mesh_built_from(file + entry("Material Steel", "Where = 1")); }),
              mentions("already"));
}

TEST(MaterialWhere, MakesThousandsOfLayersForSeveralSpecies)
{
  constexpr int layers = 3000;
  std::string text = entry("Mesh", "Shape = line") + entry("Mesh", "Cells per side = 30000") +
                     entry("Species A", "Source = 1") + entry("Species B", "Source = 1");
  EXPECT_THAT(refusal_of(text + entry("Material m", "Where A = 1")), mentions("all species"));
  for (int k = 0; k < layers; ++k)
    text +=
        entry("Material m" + std::to_string(k), "Where = floor(3000*x) == " + std::to_string(k));
  const auto volumes = volumes_by_material<1>(mesh_built_from(text));
  ASSERT_EQ(volumes.size(), layers);
  for (const auto &[number, volume] : volumes)
    ASSERT_NEAR(volume, 1.0 / layers, 1e-12);
}

TEST(MeshLimits, RefuseARefinementAlongAnEdgeBeforeMakingIt)
{
  for (const std::string size :
       {"max(1e-8, 0.5*sqrt(x^2 + y^2))", "min(0.05, 1e-8 + sqrt(x^2 + y^2))"})
    EXPECT_THAT(error_of([&] {
                  mesh_built_from(entry("Mesh", "Shape = cube") +
                                  entry("Mesh", "Cell size = " + size));
                }),
                mentions("Mesh/Cell size", "limit is 2e+08"));
}

TEST(MeshLimits, CountTheSpecies)
{
  const auto side = static_cast<int>(std::min(9000.0, std::sqrt(limits::memory_bytes() / 6000.0)));
  EXPECT_THAT(error_of([&] {
                mesh_built_from(entry("Mesh", "Shape = square") +
                                entry("Mesh", "Cells per side = " + std::to_string(side)) +
                                numbered("subsection Species s@\nend\n", 128));
              }),
              mentions("128 species", "limit here"));
}

TEST(MeshLimits, TakeTheLeastCapOfTheControlGroupsAbove)
{
  const Scratch root;
  EXPECT_EQ(limits::control_group_bytes(root.path()), SIZE_MAX);
  root.write("sys/fs/cgroup/memory.max", "9000\n");
  EXPECT_EQ(limits::control_group_bytes(root.path()), 9000);
  root.write("proc/self/cgroup", "4:memory:/old\n0::/job/step\n");
  root.write("sys/fs/cgroup/job/memory.max", "5000\n");
  root.write("sys/fs/cgroup/job/step/memory.max", "max\n");
  EXPECT_EQ(limits::control_group_bytes(root.path()), 5000);
  root.write("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "3000\n");
  EXPECT_EQ(limits::control_group_bytes(root.path()), 3000);
}

} // namespace
} // namespace mrock::test
