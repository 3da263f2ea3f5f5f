#include "mesh/joints.h"

#include "mesh/outer_faces.h"
#include "mesh/shapes.h"
#include "support/errors.h"

namespace mrock {
namespace {

using test::mentions;
using testing::ElementsAre;
using testing::IsEmpty;

template <typename Dimension>
class Joints : public testing::Test {
protected:
  static constexpr int dim = Dimension::value;
  using Corner = std::array<double, 3>;

  /// Adds a box with cells of its own. It is in a new group, if it has a name.
  void add(const std::string &name, const Corner &low, const Corner &high, unsigned cells)
  {
    Mesh<dim> box =
        make_shape<dim>(dim == 2 ? Shape::square : Shape::cube, {1, 1, 1}, {cells, cells, cells});
    if (!name.empty()) {
      mesh.regions.sets.push_back({mesh.regions.groups.size()});
      mesh.regions.groups.push_back({static_cast<int>(mesh.regions.sets.size()), name});
    }
    for (Cell<dim> cell : box.cells) {
      for (Index &vertex : cell.vertices)
        vertex += mesh.points.size();
      cell.region = name.empty() ? 0 : mesh.regions.sets.size() - 1;
      mesh.cells.push_back(cell);
    }
    for (Point<dim> point : box.points) {
      for (int d = 0; d < dim; ++d)
        point[d] = low[d] + point[d] * (high[d] - low[d]);
      mesh.points.push_back(point);
    }
  }

  /// Starts again with the unit box, and a chip whose lower face is at that height y.
  void stack(double height, unsigned plate_cells = 3, unsigned chip_cells = 2)
  {
    mesh = {};
    add("plate", {0, 0, 0}, {1, 1, 1}, plate_cells);
    add("chip", {0.41, height, 0.37}, {0.59, height + 0.2, 0.62}, chip_cells);
  }

  /// Bends the planes y = constant into cylinders of radius y + 1.
  void bend()
  {
    for (Point<dim> &x : mesh.points)
      std::tie(x[0], x[1]) = std::pair((x[1] + 1) * std::sin(x[0]), (x[1] + 1) * std::cos(x[0]));
  }

  /// Turns the mesh off the axes, moves it away from the origin, and changes its unit.
  void displace(double scale)
  {
    for (Point<dim> &x : mesh.points) {
      for (int d = 1; d < dim; ++d)
        std::tie(x[0], x[d]) = std::pair(0.6 * x[0] - 0.8 * x[d] + 1e4, 0.8 * x[0] + 0.6 * x[d]);
      x = scale * x;
    }
  }

  [[nodiscard]] std::vector<std::string> notices() const
  {
    std::vector<std::string> given;
    EXPECT_FALSE(check_joints(mesh, outer_faces(mesh), given));
    return given;
  }

  Mesh<dim> mesh;
};

using Dimensions = testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;
TYPED_TEST_SUITE(Joints, Dimensions, );

auto names_both()
{
  return ElementsAre(mentions("\"plate\"", "\"chip\"", "no heat flows", "BooleanFragments"));
}

TYPED_TEST(Joints, TellAContactFromANarrowGapInAnyUnit)
{
  for (const double scale : {1e-30, 1.0, 1e30}) {
    this->stack(1);
    this->displace(scale);
    EXPECT_THAT(this->notices(), names_both()) << scale;
    this->stack(1 + 1e-6);
    this->displace(scale);
    EXPECT_THAT(this->notices(), IsEmpty()) << scale;
  }
}

TYPED_TEST(Joints, AreReportedOnceWhereTheFacesMatch)
{
  this->add("plate", {0, 0, 0}, {1, 1, 1}, 3);
  EXPECT_THAT(this->notices(), IsEmpty());
  this->add("chip", {0, 1, 0}, {1, 2, 1}, 3);
  EXPECT_THAT(this->notices(), names_both());
  EXPECT_THAT(this->notices(), ElementsAre(testing::Not(mentions("same position"))));
}

TYPED_TEST(Joints, AreNotFoundBetweenFacesSideBySide)
{
  this->add("plate", {0, 0, 0}, {1, 1, 1}, 1);
  this->add("chip", {1.001, 1, 0}, {2, 2, 1}, 1);
  this->displace(1);
  EXPECT_THAT(this->notices(), IsEmpty());
}

TYPED_TEST(Joints, IncludePartsThatOverlapOrLieWithinAnother)
{
  for (const double height : {0.9, 0.4}) {
    this->stack(height);
    EXPECT_THAT(this->notices(), names_both()) << height;
  }
}

TYPED_TEST(Joints, IncludeBarsThatCrossWithNoVertexOnTheOther)
{
  this->add("plate", {-5, 0, 1}, {9, 1, 2}, 1);
  this->add("chip", {1, TypeParam::value == 2 ? -5.0 : 1.0, -5}, {2, 9, 9}, 1);
  EXPECT_THAT(this->notices(), names_both());
}

// With three cells, the chip fits between the plate's vertices, and floats 0.028 above its facet.
TYPED_TEST(Joints, IncludeCurvedFacesThatAreMeshedDifferently)
{
  for (const unsigned plate_cells : {3, 4, 7, 16})
    for (const unsigned chip_cells : {3, 5}) {
      this->stack(1, plate_cells, chip_cells);
      this->bend();
      EXPECT_THAT(this->notices(), names_both()) << plate_cells << " " << chip_cells;
      this->stack(1.03, plate_cells, chip_cells);
      this->bend();
      EXPECT_THAT(this->notices(), IsEmpty()) << plate_cells << " " << chip_cells;
    }
}

TYPED_TEST(Joints, AreNotFoundAcrossAClearanceThatIsBelowTheErrorOfACoarseShaft)
{
  this->add("shaft", {0, 0, 0}, {1, 1, 1}, 3);
  this->add("sleeve", {0, 1.004, 0}, {1, 1.2, 1}, 11);
  this->bend();
  EXPECT_THAT(this->notices(), IsEmpty());
}

TYPED_TEST(Joints, NamePartsByTheirPlaceIfNoGroupTellsThemApart)
{
  this->add("", {0, 0, 0}, {1, 1, 1}, 2);
  this->add("", {1, 0, 0}, {3, 1, 1}, 3);
  this->add("far", {5, 0, 0}, {6, 1, 1}, 1);
  EXPECT_THAT(this->notices(),
              ElementsAre(AllOf(mentions("the part in [0, 1] x [0, 1]", "the part in [1, 3] x"),
                                testing::Not(mentions("far")))));
  for (auto &cell : this->mesh.cells)
    cell.region = 1;
  EXPECT_THAT(this->notices(), ElementsAre(mentions("\"far\" in [0, 1]", "\"far\" in [1, 3]")));
}

TYPED_TEST(Joints, AreFoundAmongManyPartsAndListedInBrief)
{
  for (int i = 0; i < 500; ++i)
    this->add("", {2.0 * i, 0, 0}, {2.0 * i + 1, 1, 1}, 1);
  EXPECT_THAT(this->notices(), IsEmpty());
  this->add("bridge", {701, 0.2, 0.2}, {702, 0.4, 0.4}, 1);
  EXPECT_THAT(this->notices(), ElementsAre(mentions("[700, 701]", "[702, 703]", "bridge")));
  this->add("lid", {0, 1, 0}, {1000, 2, 1}, 1);
  EXPECT_THAT(this->notices(),
              ElementsAre(AllOf(mentions("lid", "and more"), testing::SizeIs(testing::Lt(1200)))));
}

} // namespace
} // namespace mrock
