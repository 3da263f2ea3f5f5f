#include "input/parameter_reader.h"
#include "input/settings.h"
#include "mesh/numbering.h"
#include "mesh/outer_faces.h"
#include "mesh/partition.h"
#include "mesh/refinement.h"
#include "mesh/survey.h"
#include "mesh/vertex_graph.h"
#include "meshing/build_mesh.h"
#include "support/errors.h"
#include "support/meshes.h"

#include <map>

namespace mrock {
namespace {

using test::error_of;
using test::mentions;

/// The measure of each region, of each labelled boundary, and of the faces with one cell only.
/// A hanging vertex would add to the last.
template <int dim>
std::map<std::string, double> measures(const Mesh<dim> &mesh)
{
  std::map<std::string, double> totals;
  std::map<std::vector<Index>, std::vector<std::pair<Label, double>>> faces;
  for (const Cell<dim> &cell : mesh.cells) {
    totals["region " + std::to_string(cell.region)] += mesh.simplex(cell).volume();
    for (int i = 0; i <= dim; ++i) {
      std::vector<Index> face(cell.vertices.begin(), cell.vertices.end());
      face.erase(face.begin() + i);
      std::sort(face.begin(), face.end());
      faces[face].emplace_back(cell.faces[i], mesh.simplex(cell).face_area(i));
    }
  }
  for (const auto &[face, sides] : faces) {
    EXPECT_LE(sides.size(), 2);
    EXPECT_EQ(sides.front().first, sides.back().first);
    if (sides[0].first != 0)
      totals["boundary " + std::to_string(sides[0].first)] += sides[0].second;
    else if (sides.size() == 1)
      ADD_FAILURE() << "a face inside the mesh has one cell only";
  }
  return totals;
}

template <int dim>
void expect_same_measures(const Mesh<dim> &mesh, const Mesh<dim> &original)
{
  auto now = measures(mesh);
  const auto before = measures(original);
  EXPECT_EQ(now.size(), before.size());
  for (const auto &[name, value] : before)
    EXPECT_NEAR(now[name], value, 1e-11) << name;
}

template <int dim>
double worst_quality(const Mesh<dim> &mesh)
{
  double worst = 1;
  for (const Cell<dim> &cell : mesh.cells)
    worst = std::min(worst, mesh.simplex(cell).quality());
  return worst;
}

ImportedMesh build(const std::string &entries)
{
  const Parameters parameters = parse_parameters("subsection Mesh\n" + entries + "\nend", "a.prm");
  return build_mesh(std::get<DiffusionSettings>(read_settings(parameters, "a").problem).mesh);
}

template <typename Dimension>
struct Refinement : testing::Test {};
using Dimensions = testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;
TYPED_TEST_SUITE(Refinement, Dimensions, );

TYPED_TEST(Refinement, TowardsAnyPointConformsKeepsNamesAndBoundsTheShapeAtAnyDepth)
{
  constexpr int dim = TypeParam::value;
  for (unsigned seed = 0; seed < 4; ++seed) {
    const Mesh<dim> original = test::rough_mesh<dim>(4, seed);
    const Cell<dim> &cell = original.cells[std::mt19937(seed)() % original.cells.size()];
    const Point<dim> focus =
        seed % 2 == 0 ? original.simplex(cell).centre() : original.points[cell.vertices[0]];
    for (const double smallest : {1e-2, 1e-7}) {
      const SizeRule<dim> rule = [&](const Point<dim> &x, double) {
        return std::max(smallest, norm(x - focus));
      };
      Mesh<dim> mesh = original;
      refine_locally(mesh, rule);
      expect_same_measures(mesh, original);
      EXPECT_GT(worst_quality(mesh), 0.35 * worst_quality(original));
      EXPECT_TRUE(std::all_of(mesh.cells.begin(), mesh.cells.end(), [&](const Cell<dim> &c) {
        return mesh.simplex(c).diameter() <= 1.000001 * rule(mesh.simplex(c).centre(), 0);
      }));
      EXPECT_LT(mesh.cells.size(), original.cells.size() + (dim == 2 ? 2'000 : 40'000));
    }
  }
}

TYPED_TEST(Refinement, EverywhereConformsKeepsNamesAndMakesNoNewShapesAfterTwoLevels)
{
  constexpr int dim = TypeParam::value;
  Mesh<dim> original = test::rough_mesh<dim>(2, 1);
  for (Point<dim> &x : original.points)
    x[0] += 0.3 * x[1] * x[1];
  std::vector<double> qualities;
  for (const unsigned levels : {2, 3}) {
    Mesh<dim> mesh = original;
    refine_globally(mesh, levels);
    EXPECT_EQ(mesh.cells.size(), original.cells.size() << dim * levels);
    expect_same_measures(mesh, original);
    qualities.push_back(worst_quality(mesh));
  }
  EXPECT_NEAR(qualities[1], qualities[0], 1e-12);
  EXPECT_GT(qualities[1], 0.5 * worst_quality(original));
}

TYPED_TEST(Refinement, RenumberingKeepsTheMeshAndBringsNeighboursClose)
{
  constexpr int dim = TypeParam::value;
  Mesh<dim> mesh = test::rough_mesh<dim>(dim == 2 ? 8 : 4, 2);
  refine_globally(mesh, dim == 2 ? 4 : 3);
  const std::uint64_t signature = totals_of(mesh).signature;
  number_vertices(mesh);
  sort_cells(mesh);
  EXPECT_EQ(totals_of(mesh).signature, signature);
  const VertexGraph graph(mesh);
  for (Index vertex = 0; vertex < graph.size(); ++vertex)
    ASSERT_LT(graph.of(vertex).back(), vertex + graph.size() / 8);
}

TYPED_TEST(Refinement, OuterFacesAreThoseOnTheSidesOfTheShape)
{
  constexpr int dim = TypeParam::value;
  for (const unsigned cells_per_side : {2, 6}) {
    const Mesh<dim> mesh = test::rough_mesh<dim>(cells_per_side, 3);
    const std::vector<std::uint8_t> outer = outer_faces(mesh);
    const Label interface = mesh.boundaries.sets.size() - 1;
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      for (int i = 0; i <= dim; ++i) {
        const Label label = mesh.cells[c].faces[i];
        ASSERT_EQ((outer[c] >> i & 1) != 0, label != 0 && label != interface);
      }
  }
}

TEST(Shapes, HaveTheStatedVolumeAndSides)
{
  const auto lshape = std::get<Mesh<2>>(build("set Extent = 2, 4\nset Cells per side = 4, 6").mesh);
  auto totals = measures(lshape);
  for (const auto &[name, value] : std::map<std::string, double>{{"region 0", 6},
                                                                 {"boundary 1", 4},
                                                                 {"boundary 2", 2},
                                                                 {"boundary 3", 1},
                                                                 {"boundary 4", 2},
                                                                 {"boundary 5", 3}})
    EXPECT_NEAR(totals[name], value, 1e-13) << name;
  EXPECT_EQ(lshape.boundaries.groups.back().name, "notch");

  const auto fichera = std::get<Mesh<3>>(build("set Shape = fichera\nset Scale = 2").mesh);
  totals = measures(fichera);
  EXPECT_NEAR(totals["region 0"], 7, 1e-12);
  EXPECT_NEAR(totals["boundary 5"], 4, 1e-12); // back
  EXPECT_NEAR(totals["boundary 6"], 3, 1e-12); // front
  EXPECT_NEAR(totals["boundary 7"], 3, 1e-12); // notch
  EXPECT_EQ(fichera.points.size(), 9 * 9 * 9 - 4 * 4 * 4);
}

TEST(Shapes, HalveTheDiameterWithEachGlobalAndLocalRefinement)
{
  const auto mesh = std::get<Mesh<3>>(
      build("set Shape = cube\nset Cells per side = 2\nset Global refinements = 1\n"
            "set Refine where = x < 0.25\nset Local refinements = 2")
          .mesh);
  for (const Cell<3> &cell : mesh.cells) {
    const Simplex<3> simplex = mesh.simplex(cell);
    if (const double x = simplex.centre()[0]; x < 0.25 || x > 0.75) {
      ASSERT_NEAR(simplex.diameter(), std::sqrt(3) / (x < 0.25 ? 16 : 4), 1e-14);
    }
  }
}

TEST(MeshLimits, RefuseTooMuchRefinementWithTheEstimate)
{
  const auto refusal = [](const std::string &entries) { return error_of([&] { build(entries); }); };
  EXPECT_THAT(refusal("set Cell size = 0"), mentions("a.prm:2", "Cell size", "infinitely many"));
  EXPECT_THAT(refusal("set Cell size = 1e-6"), mentions("Cell size", "e+12 cells", "limit"));
  EXPECT_THAT(refusal("set Cell size = if(x < 0.1, 1e-7, 1)"), mentions("limit"));
  EXPECT_THAT(refusal("set Cell size = 0.3*sqrt((x-0.5)^2 + (y-0.5)^2)"),
              mentions("Cell size", "near (0.5, 0.5)"));
  EXPECT_THAT(refusal("set Cell size = sqrt(x - 0.5)"), mentions("Cell size", "NaN at ("));
  EXPECT_THAT(refusal("set Global refinements = 20"), mentions("Global refinements", "1.1e+14"));
  EXPECT_THAT(refusal("set Cells per side = 1e6"), mentions("Cells per side", "1.5e+12"));
  EXPECT_THAT(refusal("set Refine where = 1\nset Local refinements = 30"),
              mentions("Local refinements", "limit"));
}

TEST(MeshLimits, AConditionThatRefinesNothingGetsANotice)
{
  EXPECT_THAT(build("set Refine where = x > 2\nset Local refinements = 1").notices,
              testing::ElementsAre(mentions("no cell")));
}

TEST(Partition, BalancesAllRowsAndTheFastOnesApart)
{
  const auto mesh = std::get<Mesh<2>>(build("set Cells per side = 128").mesh);
  std::vector<Index> fast;
  std::vector<Cluster> clusters;
  std::vector<ClusterTie> ties;
  const VertexGraph graph(mesh);
  for (Index i = 0; i < mesh.points.size(); ++i) {
    if (clusters.emplace_back(Cluster{1, norm(mesh.points[i]) < 0.2}).is_inner)
      fast.push_back(i);
    for (const Index other : graph.of(i))
      ties.push_back({i, other});
  }
  const std::vector<int> owners = partition(clusters, ties, {10}, 5);
  for (int part = 0; part < 5; ++part) {
    EXPECT_LT(std::count(owners.begin(), owners.end(), part), 1.05 * owners.size() / 5);
    EXPECT_LT(std::count_if(fast.begin(), fast.end(), [&](Index i) { return owners[i] == part; }),
              1.1 * fast.size() / 5);
  }

  // A piece whose work fits into one part stays whole, and that part gets less of the rest.
  const std::vector<int> halves = partition(clusters, ties, {10}, 2);
  const int owner = halves[fast[0]];
  EXPECT_TRUE(std::all_of(fast.begin(), fast.end(), [&](Index i) { return halves[i] == owner; }));
  const double work = std::count(halves.begin(), halves.end(), owner) + 10.0 * fast.size();
  EXPECT_NEAR(work / (halves.size() + 10.0 * fast.size()), 0.5, 0.02);

  // So does a larger one that cannot be shared.
  const std::vector<int> fifths = partition(clusters, ties, {10, false}, 5);
  EXPECT_TRUE(std::ranges::all_of(fast, [&](Index i) { return fifths[i] == fifths[fast[0]]; }));
}

} // namespace
} // namespace mrock
