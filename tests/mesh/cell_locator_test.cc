#include "mesh/cell_locator.h"
#include "support/meshes.h"

#include <gmock/gmock.h>

namespace mrock::test {
namespace {

/// The unit square without its upper right quarter.
AnyMesh notched_square(unsigned cells_per_side)
{
  Mesh<2> mesh = make_shape<2>(Shape::square, {1, 1, 1}, {cells_per_side, cells_per_side, 1});
  std::erase_if(mesh.cells, [&](const Cell<2> &cell) {
    return std::ranges::min(mesh.simplex(cell).centre()) > 0.5;
  });
  return mesh;
}

template <int dim>
Point<3> position_in(const Mesh<dim> &mesh, const CellPoint &point)
{
  Point<3> x{};
  for (int i = 0; i <= dim; ++i)
    for (int d = 0; d < dim; ++d)
      x[d] += point.weights[i] * mesh.simplex(mesh.cells[point.cell]).corners[i][d];
  return x;
}

bool are_equal(const std::optional<CellPoint> &a, const std::optional<CellPoint> &b)
{
  if (!a || !b)
    return !a && !b;
  return a->cell == b->cell && a->weights == b->weights && a->distance == b->distance;
}

// A new locator scans the cells, and one that has been used for long has a tree.
template <int dim>
void expect_one_answer_by_scan_and_tree()
{
  const AnyMesh any = rough_mesh<dim>(4, 1);
  const auto &mesh = std::get<Mesh<dim>>(any);
  const CellLocator lasting(any);
  std::mt19937 random(2);
  for (int trial = 0; trial < 300; ++trial) {
    Point<3> x{};
    for (int d = 0; d < dim; ++d) // half of the coordinates lie on planes of the mesh
      x[d] = random() % 2 == 0 ? 0.5 * (random() % 3)
                               : std::uniform_real_distribution(-0.1, 1.1)(random);
    const std::optional<CellPoint> inside = lasting.cell_holding(x);
    ASSERT_TRUE(are_equal(inside, CellLocator(any).cell_holding(x)));
    ASSERT_TRUE(are_equal(lasting.project(x, 0.06), CellLocator(any).project(x, 0.06)));
    ASSERT_EQ(lasting.cells_holding(x).size(), CellLocator(any).cells_holding(x).size());
    if (!inside)
      continue;
    ASSERT_LT(norm(position_in(mesh, *inside) - x), 1e-14);
    ASSERT_LT(norm(position_in(mesh, lasting.nearest(x).value()) - x), 1e-14);
  }
}

TEST(CellLocator, GivesOneAnswerByScanAndByTree)
{
  expect_one_answer_by_scan_and_tree<2>();
  expect_one_answer_by_scan_and_tree<3>();
}

TEST(CellLocator, ListsAllCellsAtAVertexAndChoosesTheFirst)
{
  const AnyMesh mesh = notched_square(4);
  const CellLocator locator(mesh);
  const std::vector<CellPoint> cells = locator.cells_holding({0.25, 0.25});
  ASSERT_EQ(cells.size(), 6);
  EXPECT_TRUE(std::ranges::is_sorted(cells, {}, &CellPoint::cell));
  EXPECT_EQ(locator.cell_holding({0.25, 0.25}).value().cell, cells[0].cell);
}

TEST(CellLocator, MovesAPointOntoTheMeshOnlyFromNearby)
{
  const AnyMesh mesh = notched_square(4);
  const CellLocator locator(mesh);
  EXPECT_FALSE(locator.cell_holding({0.52, 0.8}));
  const CellPoint projected = locator.project({0.52, 0.8}, 0).value();
  EXPECT_NEAR(projected.distance, 0.02, 1e-15);
  EXPECT_LT(norm(position_in(std::get<Mesh<2>>(mesh), projected) - Point<3>{0.5, 0.8}), 1e-15);
  EXPECT_GE(locator.nearest({0.52, 0.8}).value().distance, 0.02);

  EXPECT_FALSE(locator.nearest({0.7, 0.8}));
  EXPECT_FALSE(locator.project({0.7, 0.8}, 0.19));
  EXPECT_TRUE(locator.project({0.7, 0.8}, 0.21));
}

TEST(CellLocator, LeansToOneSideOfAFace)
{
  const AnyMesh any = notched_square(4);
  const auto &mesh = std::get<Mesh<2>>(any);
  for (const double lean : {-1e-3, 1e-3}) {
    const Index cell = CellLocator(any).nearest({0.25, 0.1}, {lean, 0}).value().cell;
    EXPECT_EQ(mesh.simplex(mesh.cells[cell]).centre()[0] > 0.25, lean > 0);
  }
}

TEST(CellLocator, FindsNothingOnAProcessWithoutCells)
{
  const AnyMesh mesh = Mesh<1>();
  const CellLocator locator(mesh);
  for (int query = 0; query < 20; ++query)
    EXPECT_FALSE(locator.cell_holding({}) || locator.project({}, 1) || locator.nearest({}));
}

} // namespace
} // namespace mrock::test
