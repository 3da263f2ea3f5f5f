#include "integrators/numerics/spectral_radius.h"
#include "space/assembly/dealii_assembler.h"
#include "space/quadrature/simplex_rule.h"
#include "support/meshes.h"
#include "support/problem.h"
#include "support/run.h"

#include <gmock/gmock.h>

#include <numbers>
#include <numeric>

namespace mrock::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

template <int dim>
void expect_equal_assemblies(const std::string &tensor)
{
  const Mesh<dim> mesh = rough_mesh<dim>(dim == 2 ? 12 : 4, 5);
  const Changes problem{"Equation/Conductivity=1 + y",
                        "Equation/Capacity=1 + x",
                        "Material upper/Capacity=7",
                        "Material upper/Conductivity=" + tensor,
                        "Material lower/Source=sin(9*x) - u",
                        "Boundary interface/Flux=10*y",
                        "Boundary all/Flux=3 - u",
                        "Boundary left/Value=y"};
  Discretized<dim> by_deal_ii(settings_of(problem + Changes{"Solver/Assembly=dealii"}), mesh);
  Discretized<dim> direct(settings_of(problem + Changes{"Solver/Assembly=direct"}), mesh);
  std::vector<double> u(mesh.points.size());
  for (std::size_t i = 0; i < u.size(); ++i)
    u[i] = rough_value(i);
  EXPECT_EQ(by_deal_ii.discretization.space().assembly(), Assembly::dealii);
  EXPECT_EQ(direct.discretization.space().assembly(), Assembly::direct);
  EXPECT_LT(relative_difference(by_deal_ii.force(0, u), direct.force(0, u)), 1e-13);
  EXPECT_LT(relative_difference(by_deal_ii.data().mass.values(), direct.data().mass.values()),
            1e-14);
}

TEST(Assembly, ByDealIIEqualsTheDirectOneWithMaterialsTensorsAndFluxes)
{
  expect_equal_assemblies<2>("2, x; x, 3");
  expect_equal_assemblies<3>("2, x, 0; x, 3, 0.5; 0, 0.5, 4");
}

TEST(Assembly, IsByDealIIOnThePapersProblemsAndDirectOnALargeMesh)
{
  const auto assembly_of = [](const std::string &example, const Changes &changes) {
    return run_example(example, changes + Changes{"Time/End time=1e-6"}).file("summary.json");
  };
  EXPECT_THAT(assembly_of("heat", {}), testing::HasSubstr("\"assembly\": \"dealii\""));
  EXPECT_THAT(assembly_of("lshape", {}), testing::HasSubstr("\"assembly\": \"dealii\""));
  EXPECT_THAT(assembly_of("lshape", {"Mesh/Cells per side=256", "Output/Interval=1"}),
              testing::HasSubstr("\"assembly\": \"direct\""));
}

/// The volume, the outer area, and the energy of u = x + 2 y + 3 z, all through the flat arrays.
template <int dim>
std::vector<double> totals(const CellList &cells,
                           const typename DealIIAssembler<dim>::Weight &weight = {})
{
  const auto made = DealIIAssembler<dim>::make(cells, weight);
  const Assembler &assembler = *made;
  std::vector<double> sums(3, 0.0);
  const auto add_to = [&](int k) {
    return [&sums, k](const Assembler::Integrals &part) {
      sums[k] += std::reduce(part.values.begin(), part.values.end());
    };
  };
  assembler.for_each_volume(add_to(0));
  assembler.for_each_area([](Index) { return false; }, add_to(1));

  std::vector<double> u(cells.coordinates.size() / dim, 0.0);
  for (std::size_t k = 0; k < cells.coordinates.size(); ++k)
    u[k / dim] += cells.coordinates[k] * (1 + k % dim);
  const std::array one{1.0};
  const EdgeWeights edges = assemble_edges(
      assembler, [&](Index) { return std::span(one); }, std::vector(u.size(), 1.0));
  for (Index i = 0; i < edges.rows(); ++i)
    for (std::size_t p = edges.starts[i]; p < edges.starts[i + 1]; ++p)
      sums[2] += edges.weights[p] * std::pow(u[edges.columns[p]] - u[i], 2) / 2;
  return sums;
}

auto near(const std::vector<double> &expected)
{
  return Pointwise(DoubleNear(1e-12), expected);
}

TEST(SimplexRule, IntegratesEachMonomialUpToDegreeFive)
{
  for (int corners = 2; corners <= 4; ++corners)
    for (int a = 0; a <= 5; ++a)
      for (int b = 0; a + b <= 5; ++b) {
        const int c = corners > 2 ? 5 - a - b : 0;
        double sum = 0;
        for (const auto &[x, share] : simplex_rule(corners))
          sum += share * std::pow(x[0], a) * std::pow(x[1], b) * std::pow(x[2], c);
        const double exact = std::tgamma(a + 1) * std::tgamma(b + 1) * std::tgamma(c + 1) *
                             std::tgamma(corners) / std::tgamma(a + b + c + corners);
        EXPECT_NEAR(sum, exact, 1e-15);
      }
}

TEST(DealIIAssembler, IntegratesOverEveryKindOfLinearCell)
{
  using std::numbers::sqrt2;
  EXPECT_THAT(totals<1>({{0, 0.25, 2}, {{0, 1}, {1, 2}}}), near({2, 2, 2}));
  // A trapezium, and a triangle on its right.
  EXPECT_THAT(totals<2>({{0, 0, 2, 0, 0, 1, 1, 1, 2, 1}, {{0, 1, 2, 3}, {1, 4, 3}}}),
              near({2, 6, 5 * 2}));
  const std::vector<double> box{0, 0, 0, 2, 0, 0, 0, 1, 0, 2, 1, 0,
                                0, 0, 1, 2, 0, 1, 0, 1, 1, 2, 1, 1};
  EXPECT_THAT(totals<3>({box, {{0, 1, 2, 3, 4, 5, 6, 7}}}), near({2, 10, 14 * 2}));
  EXPECT_THAT(totals<3>({box, {{0, 1, 2, 4, 5, 6}, {3, 2, 1, 7, 6, 5}}}), near({2, 10, 14 * 2}));
  EXPECT_THAT(totals<3>({{-1, -1, 0, 1, -1, 0, -1, 1, 0, 1, 1, 0, 0, 0, 1}, {{0, 1, 2, 3, 4}}}),
              near({4.0 / 3, 4 + 4 * sqrt2, 14 * 4.0 / 3}));
}

TEST(DealIIAssembler, TakesTheWeightOfATubeAndOfAHollowSphere)
{
  using std::numbers::pi;
  const CellList section{{1, 0, 2, 0, 1, 3, 2, 3}, {{0, 1, 2}, {3, 2, 1}}};
  EXPECT_THAT(totals<2>(section, [](const Point<2> &x) { return 2 * pi * x[0]; }),
              near({9 * pi, 24 * pi, 5 * 9 * pi}));
  EXPECT_THAT(totals<1>({{1, 2}, {{0, 1}}}, [](const Point<1> &x) { return 4 * pi * x[0] * x[0]; }),
              near({28 * pi / 3, 20 * pi, 28 * pi / 3}));
}

} // namespace
} // namespace mrock::test
