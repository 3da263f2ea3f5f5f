// Quadrilaterals, hexahedra, prisms and pyramids, against exact solutions.

#include "support/errors.h"
#include "support/run.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace mrock::test {
namespace {

enum class Kind { quadrilaterals, hexahedra, prisms, mixed };

/// The unit square or cube as a Gmsh file, with its inner vertices moved at random. The mixed one
/// has hexahedra, and boxes of pyramids in which one is two tetrahedra.
class DistortedMesh {
public:
  DistortedMesh(Kind kind, int n, double shift = 0.2)
      : kind_(kind), n_(n), layers_(kind == Kind::quadrilaterals ? 0 : n)
  {
    std::mt19937 random(1);
    for (int v = 0; v < (layers_ + 1) * (n + 1) * (n + 1); ++v) {
      std::array<double, 3> &x = nodes_.emplace_back();
      for (int d = 0, rest = v; d < (layers_ > 0 ? 3 : 2); ++d, rest /= n + 1)
        x[d] =
            (rest % (n + 1) + (rest % (n + 1) % n == 0 ? 0 : shift * (random() / 0x1p31 - 1))) / n;
    }
    for (int box = 0; box < std::max(layers_, 1) * n * n; ++box)
      add_box(box % n, box / n % n, box / n / n);
  }

  [[nodiscard]] Result run(const Changes &changes) const
  {
    std::string text =
        fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", nodes_.size());
    for (std::size_t v = 0; v < nodes_.size(); ++v)
      text += fmt::format("{} {}\n", v + 1, fmt::join(nodes_[v], " "));
    text += fmt::format("$EndNodes\n$Elements\n{}\n{}$EndElements\n", count_, elements_);
    const auto scratch = std::make_shared<Scratch>();
    scratch->write("cells.msh", text);
    return run_program({scratch->write("case.prm", "subsection Mesh\nset File = cells.msh\nend\n")},
                       Changes{"Output/Interval=9"} + changes, scratch);
  }

private:
  void add(int type, int group, const std::vector<int> &corners)
  {
    elements_ += fmt::format("{} {} 2 {} 1 {}\n", ++count_, type, group, fmt::join(corners, " "));
  }

  void add_box(int i, int j, int k)
  {
    std::vector<int> c(8);
    for (int corner = 0; corner < 8; ++corner)
      c[corner] = 1 + i + (corner + 1) / 2 % 2 +
                  (n_ + 1) * (j + corner / 2 % 2 + (n_ + 1) * (k + corner / 4));
    if (i == 0 || i == n_ - 1) { // the boundaries 1 and 2
      const int a = i == 0 ? 0 : 1;
      add(layers_ > 0 ? 3 : 1, a + 1,
          layers_ > 0 ? std::vector{c[a], c[3 - a], c[7 - a], c[4 + a]}
                      : std::vector{c[a], c[3 - a]});
    }
    if (n_ == 2 && i == 1 && layers_ > 0) // the plane in the middle
      add(3, 3, {c[0], c[3], c[7], c[4]});
    if (kind_ == Kind::quadrilaterals) {
      add(3, 1, {c[0], c[3], c[2], c[1]});
    } else if (kind_ == Kind::prisms) {
      add(6, 1, {c[0], c[1], c[2], c[4], c[5], c[6]});
      add(6, 1, {c[0], c[3], c[2], c[4], c[7], c[6]});
    } else if (kind_ == Kind::hexahedra || (i + j + k) % 2 == 0) {
      add(5, 1, c);
    } else {
      add_pyramids(c, k == 0);
    }
  }

  void add_pyramids(const std::vector<int> &c, bool has_tetrahedra)
  {
    std::array<double, 3> centre{};
    for (int k = 0; k < 24; ++k)
      centre[k % 3] += nodes_[c[k / 3] - 1][k % 3] / 8;
    nodes_.push_back(centre);
    const int top = static_cast<int>(nodes_.size());
    for (int k = 0; k < 4; ++k)
      add(7, 1, {c[k], c[(k + 1) % 4], c[4 + (k + 1) % 4], c[4 + k], top});
    add(7, 1, {c[4], c[5], c[6], c[7], top});
    if (has_tetrahedra)
      for (const int k : {1, 3})
        add(4, 1, {c[0], c[k], c[2], top});
    else
      add(7, 1, {c[0], c[1], c[2], c[3], top});
  }

  Kind kind_;
  int n_, layers_;
  int count_ = 0;
  std::vector<std::array<double, 3>> nodes_;
  std::string elements_;
};

using CellKind = testing::TestWithParam<Kind>;

TEST_P(CellKind, HoldsALinearSolutionExactlyWithEitherAssemblyAndWhenRefined)
{
  const DistortedMesh mesh(GetParam(), 3);
  const bool is_plane = GetParam() == Kind::quadrilaterals;
  for (const char *change : {"Solver/Assembly=dealii", "Solver/Assembly=direct",
                             "Mesh/Global refinements=1", "Solver/Operator=cells"}) {
    const Result result =
        mesh.run({"Boundary 1/Flux=-2", "Boundary 2/Value=2", "Equation/Exact solution=2*x",
                  is_plane ? "Output/Probes=0.3, 0.4" : "Output/Probes=0.3, 0.4, 0.7",
                  "Solver/Method=steady", "Solver/Linear solver=direct", change});
    EXPECT_LT(result["h1_error"], 1e-8) << change;
    EXPECT_NEAR(result.probe(), 0.6, 1e-9) << change;
    EXPECT_NEAR(result["flows/2"], 2, 1e-9) << change;
    EXPECT_NEAR(result["volume"], 1, 1e-12) << change;
  }
}

TEST_P(CellKind, CarriesALinearSolutionAlongAFlow)
{
  const bool is_plane = GetParam() == Kind::quadrilaterals;
  const Result result = DistortedMesh(GetParam(), 3)
                            .run({is_plane ? "Equation/Velocity=1, 0" : "Equation/Velocity=1, 0, 0",
                                  "Equation/Source=1", "Boundary 1/Value=0", "Boundary 2/Value=1",
                                  "Equation/Exact solution=x", "Solver/Method=steady"});
  EXPECT_LT(result["max_error"], 1e-5);
  EXPECT_NEAR(result["flows/1"] + result["flows/2"], -1, 1e-5);
}

TEST_P(CellKind, HasOrderTwo)
{
  const auto error = [&](int n) {
    const char *wave =
        GetParam() == Kind::quadrilaterals ? "cos(pi*x)*cos(pi*y)" : "cos(pi*x)*cos(pi*z)";
    return DistortedMesh(GetParam(), n)
        .run({std::string("Formula exact/Value=exp(-2*pi^2*t)*") + wave,
              "Equation/Initial value=exact", "Equation/Exact solution=exact", "Time/End time=0.02",
              "Solver/Quadrature=vertices"})["l2_error"];
  };
  EXPECT_NEAR(std::log2(error(8) / error(16)), 2, 0.2);
}

TEST_P(CellKind, KeepsTheTotalsOfNarrowDataAndHasAFastSet)
{
  const DistortedMesh mesh(GetParam(), 4);
  const Changes problem{"Equation/Source=1e4*(abs(x - 0.33) < 0.005 && abs(y - 0.6) < 0.005)",
                        "Equation/Conductivity=1 + u",
                        "Boundary 1/Flux=y < 0.3",
                        "Time/End time=0.1",
                        "Time/Step size=0.01",
                        "Solver/Fast region=x + y < 0.6",
                        "Solver/Split=cells"};
  const Result result = mesh.run(problem);
  EXPECT_NEAR(result.total_heat(), 0.13, 5e-4);
  EXPECT_GT(result["multirate_steps"], 0);
  EXPECT_LT(relative_difference(mesh.run(problem + Changes{"Solver/Assembly=direct"}).state(),
                                result.state()),
            1e-9);
  EXPECT_THAT(mesh.run({"Mesh/Cell size=0.1"}).message, mentions("Cell size", "hanging nodes"));
}

TEST(FlatCells, DoNotOvershoot)
{
  for (const Kind kind : {Kind::quadrilaterals, Kind::hexahedra, Kind::prisms})
    for (const char *assembly : {"Solver/Assembly=dealii", "Solver/Assembly=direct"}) {
      // The tensor makes them a hundred times as wide as they are thick.
      const Result result =
          DistortedMesh(kind, 4, 0)
              .run({kind == Kind::quadrilaterals
                        ? "Equation/Conductivity=1, 0; 0, 1e4"
                        : "Equation/Conductivity=1, 0, 0; 0, 1e4, 0; 0, 0, 1",
                    "Boundary 1/Value=y < 0.4", "Boundary 2/Value=0", "Solver/Method=steady",
                    "Solver/Quadrature=vertices", assembly});
      EXPECT_GT(std::ranges::min(result.state()), -1e-6);
      EXPECT_LT(std::ranges::max(result.state()), 1 + 1e-6);
    }
}

TEST(Adaptivity, SplitsOtherCellsFirstAndEstimatesTheirErrorAsTheyAre)
{
  const Changes problem{"Formula g/Value=cos(pi*x)*exp(-pi^2*t)", "Equation/Initial value=g",
                        "Equation/Exact solution=g", "Time/End time=0.02"};
  for (const Kind kind : {Kind::quadrilaterals, Kind::mixed}) {
    const DistortedMesh mesh(kind, 3);
    for (const char *wish : {"Mesh/Tolerance=0.025", "Output/Mesh error=true"}) {
      const Result result = mesh.run(problem + Changes{wish});
      EXPECT_NEAR(std::log2(result["mesh_error/l2"] / result["l2_error"]), 0, 1) << wish;
      EXPECT_LT(result["max_error"], result["rebuilds"] > 0 ? 0.05 : 0.2);
    }
  }
}

TEST(Contacts, OnQuadrilateralFacesPassHeatEvenly)
{
  for (const Kind kind : {Kind::hexahedra, Kind::prisms}) {
    const Result result =
        DistortedMesh(kind, 2, 0)
            .run({"Boundary 1/Value=0", "Boundary 2/Value=1", "Boundary 3/Contact conductance=1",
                  "Solver/Method=steady", "Output/Probes=0.25, 0, 0; 0.25, 1, 0"});
    EXPECT_NEAR(result["flows/2"], 0.5, 1e-6);
    EXPECT_NEAR(result.probe(0), 0.125, 1e-6);
    EXPECT_NEAR(result.probe(1), 0.125, 1e-6);
  }
}

INSTANTIATE_TEST_SUITE_P(Each, CellKind,
                         testing::Values(Kind::quadrilaterals, Kind::hexahedra, Kind::prisms,
                                         Kind::mixed));

} // namespace
} // namespace mrock::test
