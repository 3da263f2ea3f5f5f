#include "distribution/balance.h"
#include "distribution/build_share.h"
#include "distribution/migration.h"
#include "simulation/state.h"
#include "support/meshes.h"
#include "support/problem.h"

#include <gmock/gmock.h>

#include <numeric>

// ctest runs these on several ranks too. The mesh that one process builds whole is the reference.
namespace mrock {
namespace {

using Entries = std::vector<std::string>;

MeshSettings mesh_settings(const Entries &entries)
{
  return std::get<DiffusionSettings>(test::settings_of(entries).problem).mesh;
}

/// As if it came from a file.
MeshSettings with_mesh(AnyMesh mesh, const Entries &entries)
{
  MeshSettings settings = mesh_settings(entries);
  settings.imported = std::make_shared<const ImportedMesh>(ImportedMesh{std::move(mesh)});
  return settings;
}

/// By their numbers: the x of each vertex, and the sum of the numbers of its neighbours.
std::pair<std::vector<double>, std::vector<double>> places_and_neighbours(const Domain &domain)
{
  const std::vector<GlobalIndex> numbers = domain.exchange.with_ghosts(domain.numbers);
  const VertexGraph graph = domain.graph();
  const PointSet points = domain.points(domain.owned);
  std::vector<double> x(domain.owned);
  std::vector<double> sums(domain.owned, 0.0);
  for (Index row = 0; row < domain.owned; ++row) {
    x[row] = points.coordinate(row, 0);
    for (const Index other : graph.of(row))
      sums[row] += static_cast<double>(numbers[other]);
  }
  const Layout layout{domain.numbers, 1, domain.processes};
  return {whole_field(x, 1, layout).values(), whole_field(sums, 1, layout).values()};
}

/// Returns the largest share of the cells that a process has built.
double expect_the_whole_mesh(const MeshSettings &settings)
{
  const Communicator processes = test::all_processes();
  const BuiltShare whole = build_share(settings, {});
  const BuiltShare own = build_share(settings, processes);
  const MeshTotals expected = whole.share.totals({});
  const MeshTotals totals = own.share.totals(processes);
  EXPECT_EQ(totals.vertices, expected.vertices);
  EXPECT_EQ(totals.cells, expected.cells);
  EXPECT_EQ(totals.signature, expected.signature);
  EXPECT_TRUE(!processes.is_first() || own.notices == whole.notices);

  Domain domain = slabs_of(own.share, processes);
  const std::vector<int> owners = balanced_owners(domain, RowFlags(domain.owned, 0), {});
  domain = hand_over(std::move(domain), owners);
  EXPECT_LT(processes.max(domain.owned), 1.1 * expected.vertices / processes.count());
  EXPECT_EQ(domain.grid_vertices(), slabs_of(whole.share, {}).grid_vertices());
  EXPECT_TRUE(places_and_neighbours(domain) == places_and_neighbours(slabs_of(whole.share, {})));
  return processes.max(
             std::visit([](const auto &mesh) { return mesh.cells.size(); }, own.share.mesh)) /
         expected.cells;
}

TEST(Distribution, EachProcessBuildsItsPartOfTheSameMesh)
{
  const std::string corner =
      "Mesh/Cell size=0.02 + 0.7*sqrt((x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2)";
  const std::vector cases{
      mesh_settings({"Mesh/Cells per side=10", "Mesh/Global refinements=2"}),
      mesh_settings({"Mesh/Shape=fichera", "Mesh/Cells per side=8", corner,
                     "Material low/Where=z < 0.1", "Material left/Where=x < 0.3",
                     "Material nowhere/Where=z > 2"}),
      mesh_settings({"Mesh/Shape=cube", "Mesh/Cells per side=8", "Mesh/Refine where=z > 0.9",
                     "Mesh/Local refinements=1"}),
      mesh_settings(
          {"Mesh/Cells per side=32", "Mesh/Refine where=x > 2", "Mesh/Local refinements=1"}),
      with_mesh(test::rough_mesh<3>(4, 1), {corner}),
      with_mesh(test::rough_mesh<3>(2, 2), {"Mesh/Global refinements=2"}),
      with_mesh(test::rough_mesh<2>(8, 3),
                {"Mesh/Global refinements=1", "Mesh/Cell size=0.01 + 0.2*y"})};
  for (std::size_t k = 0; k < cases.size(); ++k) {
    SCOPED_TRACE(k);
    EXPECT_LT(expect_the_whole_mesh(cases[k]), 1.6 / test::all_processes().count());
  }
}

TEST(Distribution, AMeshWithTwoVerticesInOnePlaceKeepsThemApart)
{
  Mesh<2> cracked = test::rough_mesh<2>(8, 1);
  const auto count = static_cast<Index>(cracked.points.size());
  cracked.points.reserve(std::size_t{2} * count);
  std::copy_n(cracked.points.begin(), count, std::back_inserter(cracked.points));
  for (Cell<2> &cell : cracked.cells)
    for (Index &vertex : cell.vertices)
      vertex += cell.region == 2 ? count : 0;
  cracked.drop_unused_vertices();
  expect_the_whole_mesh(with_mesh(cracked, {"Mesh/Global refinements=2"}));
  expect_the_whole_mesh(
      mesh_settings({"Mesh/Shape=square", "Mesh/Cells per side=30", "Mesh/Periodic=left, right"}));
}

TEST(Distribution, AProcessMayGetNoCell)
{
  expect_the_whole_mesh(mesh_settings({"Mesh/Shape=square", "Mesh/Cells per side=400, 1",
                                       "Material a/Where=x < 0.3", "Mesh/Cell size=1.2"}));
}

TEST(Distribution, AFaultInOnePartIsThrownOnAllProcesses)
{
  const MeshSettings settings =
      mesh_settings({"Mesh/Cell size=x + y < 0.01 ? sqrt(-1) : 0.002 + x + y"});
  EXPECT_THAT([&] { build_share(settings, test::all_processes()); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("NaN")));
}

TEST(Distribution, ALongFieldPassesInShortStretchesAndComesBack)
{
  const Communicator processes = test::all_processes();
  constexpr std::size_t vertices = 100'003;
  std::vector<GlobalIndex> numbers;
  for (GlobalIndex k = processes.rank(); k < vertices; k += processes.count())
    numbers.push_back(vertices - 1 - k);
  std::vector<double> own;
  for (std::size_t species = 0; species < 3; ++species)
    for (const GlobalIndex number : numbers)
      own.push_back(static_cast<double>(species * vertices + number));

  const Layout layout{numbers, 3, processes};
  const FieldStream whole = whole_field(own, 3, layout);
  std::vector<double> ascending(3 * vertices);
  std::iota(ascending.begin(), ascending.end(), 0);
  EXPECT_TRUE(whole.values() == ascending);
  whole.pour([&](std::span<const double> stretch) { EXPECT_LT(stretch.size(), vertices); });
  EXPECT_TRUE(own_part(whole, layout) == own);
}

} // namespace
} // namespace mrock
