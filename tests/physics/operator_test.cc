#include "integrators/numerics/spectral_radius.h"
#include "mesh/refinement.h"
#include "reports/probes.h"
#include "support/assembled_operator.h"
#include "support/meshes.h"
#include "support/problem.h"
#include "support/run.h"

#include "reports/error_norms.h"
#include <gmock/gmock.h>
#include <hwy/targets.h>

namespace mrock::test {
namespace {

std::vector<double> rough_vector(std::size_t size)
{
  std::vector<double> values(size);
  for (std::size_t i = 0; i < size; ++i)
    values[i] = rough_value(i);
  return values;
}

template <int dim>
std::vector<double> product(const AssembledOperator<dim> &reference, const std::vector<double> &u)
{
  std::vector<double> result(u.size());
  reference.apply(u, result);
  return result;
}

template <int dim>
Mesh<dim> graded_rough_mesh()
{
  Mesh<dim> mesh = rough_mesh<dim>(dim == 2 ? 12 : 4, 3);
  refine_locally<dim>(mesh, [](const Point<dim> &x, double) { return 0.02 + 2 * norm(x); });
  return mesh;
}

/// The radius of the block of the reference in the rows where the mask has this value.
template <int dim>
double block_radius(const AssembledOperator<dim> &reference, const Mask &mask, int value)
{
  std::vector<double> v = rough_vector(mask.size());
  double radius = 0;
  for (int iteration = 0; iteration < 1500; ++iteration) {
    v = product(reference, v);
    radius = 0;
    for (std::size_t i = 0; i < v.size(); ++i)
      radius = std::max(radius, std::abs(v[i] *= mask[i] == value ? 1 : 0));
    for (double &entry : v)
      entry /= radius;
  }
  return radius;
}

template <typename Dimension>
struct Operator : testing::Test {};
using Dimensions = testing::Types<std::integral_constant<int, 2>, std::integral_constant<int, 3>>;
TYPED_TEST_SUITE(Operator, Dimensions, );

TYPED_TEST(Operator, EqualsTheTrilinosMatrixWithMaterialsAndATensor)
{
  constexpr int dim = TypeParam::value;
  const Mesh<dim> mesh = graded_rough_mesh<dim>();
  const auto conductivity = [](Label label, const Point<dim> &x) {
    typename AssembledOperator<dim>::Tensor k{};
    for (int d = 0; d < dim; ++d)
      k[d][d] = label == 1 ? 1 + x[1] : 2 + d;
    k[0][1] = k[1][0] = label == 1 ? 0 : x[0];
    return k;
  };
  const auto capacity = [](Label label, const Point<dim> &x) { return label == 1 ? 1 + x[0] : 7; };
  const AssembledOperator<dim> reference(mesh, {conductivity, capacity});
  const std::vector<double> u = rough_vector(mesh.points.size());

  for (const std::string kind : {"cells", "stencil"}) {
    Discretized<dim> problem(
        settings_of({"Solver/Operator=" + kind, "Equation/Conductivity=1 + y",
                     "Equation/Capacity=1 + x", "Material upper/Capacity=7",
                     dim == 2 ? "Material 2/Conductivity=2, x; x, 3"
                              : "Material 2/Conductivity=2, x, 0; x, 3, 0; 0, 0, 4"}),
        mesh);
    EXPECT_LT(relative_difference(problem.force(0, u), product(reference, u)), 1e-13) << kind;
    EXPECT_THAT(problem.system().weights(),
                testing::Pointwise(testing::DoubleNear(1e-15), reference.mass()));
  }
}

TYPED_TEST(Operator, EqualsCellsAndTheTrilinosMatrixOnAGradedGridOnEverySimdTarget)
{
  constexpr int dim = TypeParam::value;
  const Changes grid{dim == 2 ? "Mesh/Shape=lshape" : "Mesh/Shape=fichera",
                     dim == 2 ? "Mesh/Cells per side=50" : "Mesh/Cells per side=26, 4, 4",
                     "Mesh/Cell size=0.02 + 5*sqrt(x^2 + y^2 + z^2)"};
  Discretized<dim> cells(settings_of(grid + Changes{"Solver/Operator=cells"}));
  Discretized<dim> stencil(settings_of(grid));
  const std::vector<double> u = rough_vector(cells.mesh().points.size());
  const std::vector<double> expected = product(AssembledOperator<dim>(cells.mesh()), u);
  EXPECT_LT(relative_difference(cells.force(0, u), expected), 1e-13);
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_LT(relative_difference(stencil.force(0, u), expected), 1e-13) << hwy::TargetName(target);
    hwy::SetSupportedTargetsForTest(0);
  }
}

TYPED_TEST(Operator, HasAFastPartThatIsTheMaskedMatrixAndRadiiJustAboveThoseOfItsBlocks)
{
  constexpr int dim = TypeParam::value;
  const Mesh<dim> mesh = graded_rough_mesh<dim>();
  const AssembledOperator<dim> reference(mesh);
  const std::vector<double> u = rough_vector(mesh.points.size());
  for (const std::string kind : {"cells", "stencil"}) {
    Discretized<dim> problem(
        settings_of({"Solver/Operator=" + kind, "Solver/Fast region=x + y < 0.2"}), mesh);
    MeshSystem &system = problem.system();
    std::vector<double> expected = product(reference, u);
    for (std::size_t i = 0; i < u.size(); ++i)
      expected[i] *= problem.mask()[i];

    std::vector<double> w;
    gather(u, system.fast_support(), w);
    std::vector<double> image(w.size());
    system.begin_inner_solves(0, u);
    system.inner_stage(std::vector<double>(w.size(), 0.0), Stage::evaluation(w, image));
    std::vector<double> force(u.size(), 0.0);
    for (std::size_t i = 0; i < w.size(); ++i)
      force[system.fast_support()[i]] = image[i];
    EXPECT_LT(relative_difference(force, expected), 1e-13) << kind;
    EXPECT_LT(w.size(), u.size());

    const SpectralRadii radii = system.spectral_radii(0, u);
    EXPECT_NEAR(radii.slow / block_radius(reference, problem.mask(), 0), 1.03, 0.025);
    EXPECT_NEAR(radii.fast / block_radius(reference, problem.mask(), 1), 1.03, 0.025);
  }
}

TYPED_TEST(Operator, LumpsSourcesAndFluxesToTheirIntegrals)
{
  constexpr int dim = TypeParam::value;
  Discretized<dim> problem(settings_of({"Equation/Capacity=3", "Material lower/Source=2*t",
                                        "Boundary left/Flux=y", "Boundary interface/Flux=10",
                                        "Boundary all/Flux=100 + u", "Boundary top/Flux="}),
                           graded_rough_mesh<dim>());
  const std::vector<double> force =
      problem.force(4, std::vector<double>(problem.mesh().points.size(), 1.0));
  double heat = 0;
  for (std::size_t i = 0; i < force.size(); ++i)
    heat += problem.system().weights()[i] * force[i];
  const double interface = dim == 2 ? 0.5 : 0.75;
  const double others = dim == 2 ? 2 : 4.25;
  EXPECT_NEAR(heat, 8 * 0.5 + 0.5 + 10 * interface + 101 * others, 1e-10);
}

TYPED_TEST(Operator, ProbesInterpolateACurvedFunctionInTheCellThatHoldsThem)
{
  constexpr int dim = TypeParam::value;
  const Mesh<dim> mesh = graded_rough_mesh<dim>();
  const Domain domain = Domain::whole(mesh);
  std::vector<double> u;
  for (const Point<dim> &x : mesh.points)
    u.push_back(std::sin(5 * dot(x, x)));
  Setting<std::vector<std::vector<double>>> points;
  std::vector<double> expected;
  for (std::size_t c = 0; c < mesh.cells.size(); c += 7) {
    Point<dim> x{};
    expected.push_back(0);
    for (int i = 0; i <= dim; ++i) {
      const double weight = (c % 2 == 0 ? 2.0 * (i + 1) / (dim + 2) : 2.0 * i / dim) / (dim + 1);
      x = x + weight * mesh.points[mesh.cells[c].vertices[i]];
      expected.back() += weight * u[mesh.cells[c].vertices[i]];
    }
    points.value.emplace_back(x.begin(), x.end());
  }
  EXPECT_LT(relative_difference(Probes(domain, CellLocator(domain.mesh), points,
                                       std::vector<Index>(domain.regions().sets.size(), 0))
                                    .values(u),
                                expected),
            1e-12);
}

TYPED_TEST(Operator, MeasuresErrorsInTheThreeNorms)
{
  constexpr int dim = TypeParam::value;
  Discretized<dim> problem(
      settings_of({dim == 2 ? "Mesh/Shape=square" : "Mesh/Shape=cube", "Mesh/Cells per side=3",
                   "Equation/Initial value=y", "Equation/Exact solution=y + t*x^2"}));
  const ErrorNorms errors =
      error_norms(problem.discretization.domain(), problem.discretization.initial_state(), {},
                  problem.problem().model.species[0].exact_solution->expression, 2);
  EXPECT_NEAR(errors.l2, 2 * std::sqrt(1.0 / 5), 1e-12);
  EXPECT_NEAR(errors.h1, 2 * std::sqrt(1.0 / 5 + 4.0 / 3), 1e-9);
  EXPECT_NEAR(errors.max, 2, 1e-14);
}

/// The centre of the fast vertices and their share of all.
std::pair<Point<2>, double> fast_set(Discretized<2> &&problem)
{
  Point<2> sum{};
  double count = 0;
  for (std::size_t i = 0; i < problem.mesh().points.size(); ++i) {
    sum = sum + problem.mask()[i] * problem.mesh().points[i];
    count += problem.mask()[i];
  }
  return {1 / count * sum, count / problem.mesh().points.size()};
}

TEST(Operator, TakesTheSameStepsByCellsAndByTheStencil)
{
  const Changes problem{"Mesh/Cells per side=64",
                        "Mesh/Cell size=0.002 + sqrt((x - 0.5)^2 + (y - 0.5)^2)",
                        "Equation/Source=sin(50*t)*x + cos(40*t*y)",
                        "Boundary left/Flux=t",
                        "Boundary notch/Value=sin(30*t + x)",
                        "Time/End time=0.02",
                        "Time/Step size=0.005"};
  const Result stencil = run(problem);
  EXPECT_EQ(stencil["multirate_steps"], 4);
  EXPECT_LT(
      relative_difference(stencil.state(), run(problem + Changes{"Solver/Operator=cells"}).state()),
      1e-11);
}

TEST(Mask, FromAConditionTakesEveryVertexOfTheCellsAtIt)
{
  const auto [centre, share] = fast_set(Discretized<2>(
      settings_of({"Mesh/Shape=square", "Solver/Fast region=x == 0.25 && y == 0.5"})));
  EXPECT_DOUBLE_EQ(share * 81, 7);
  EXPECT_LT(norm(centre - Point<2>{{0.25, 0.5}}), 1e-15);
}

TEST(Mask, FollowsTheStiffnessOfACornerALayerAndASliver)
{
  const Changes square{"Mesh/Shape=square", "Mesh/Cells per side=200"};
  const auto expect_fast_at = [](Discretized<2> &&problem, const Point<2> &place) {
    const auto [centre, share] = fast_set(std::move(problem));
    EXPECT_LT(norm(centre - place), 0.02);
    EXPECT_LT(share, 0.04);
  };
  expect_fast_at(
      Discretized<2>(settings_of(
          square + Changes{"Mesh/Cell size=1e-4 + 0.5*sqrt(x^2 + y^2)", "Boundary all/Value=0"})),
      {{0, 0}});
  expect_fast_at(Discretized<2>(settings_of(
                     square + Changes{"Equation/Conductivity=if(abs(y - 0.3) < 0.005, 400, 1)"})),
                 {{0.5, 0.3}});

  Mesh<2> mesh = make_shape<2>(Shape::square, {1, 1, 1}, {40, 40, 1});
  mesh.points[41 * 10 + 30] = mesh.points[41 * 10 + 30] + Point<2>{{0.0249, 0}};
  expect_fast_at(Discretized<2>(settings_of({"Boundary all/Value=0"}), mesh), {{0.7625, 0.25}});
  EXPECT_EQ(fast_set(Discretized<2>(settings_of(square))).second, 0);
}

} // namespace
} // namespace mrock::test
