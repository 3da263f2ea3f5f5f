#include "integrators/integrator.h"
#include "integrators/numerics/norms.h"
#include "support/meshes.h"
#include "support/problem.h"
#include "support/run.h"

#include <gtest/gtest.h>

namespace mrock::test {
namespace {

/// Flattens some cells, by moving a vertex nearly as far as its cells allow.
template <int dim>
Mesh<dim> with_slivers(Mesh<dim> mesh, std::mt19937 &random)
{
  std::uniform_real_distribution<double> share(0, 1);
  for (int sliver = 0; sliver < 6; ++sliver) {
    const Index vertex = random() % mesh.points.size();
    std::vector<std::pair<Cell<dim>, double>> cells;
    for (const Cell<dim> &cell : mesh.cells)
      if (std::count(cell.vertices.begin(), cell.vertices.end(), vertex) > 0)
        cells.emplace_back(cell, mesh.simplex(cell).frame().determinant);
    Point<dim> direction;
    for (double &x : direction)
      x = share(random) - 0.5;

    // A determinant is linear in each corner.
    const Point<dim> start = mesh.points[vertex];
    mesh.points[vertex] = start + direction;
    double fastest_loss = 1;
    for (const auto &[cell, before] : cells)
      fastest_loss = std::max(fastest_loss, 1 - mesh.simplex(cell).frame().determinant / before);
    mesh.points[vertex] = start + (1 - std::pow(1e-5, share(random))) / fastest_loss * direction;
  }
  return mesh;
}

/// With no data, rough values can only die down. Returns whether the steps were multirate ones.
template <int dim>
bool expect_decay(unsigned seed, const Changes &variant)
{
  std::mt19937 random(seed);
  const Mesh<dim> mesh = with_slivers(rough_mesh<dim>(dim == 2 ? 20 : 8, seed), random);
  const double jump = std::pow(10, static_cast<int>(random() % 5) - 2);
  Discretized<dim> problem(
      settings_of(variant + Changes{set("Material upper/Conductivity", jump),
                                    set("Time/End time", 2 / std::max(jump, 1.0)),
                                    set("Time/Step size", 0.05 / std::max(jump, 1.0)),
                                    "Equation/Initial value=sin(1e4*x*y + 777*z)",
                                    "Solver/Quadrature=vertices", "Boundary left/Value=0"}),
      mesh);
  Integrator integrator(problem.system(), problem.settings.integrator,
                        problem.discretization.initial_state());
  const auto energy = [&] {
    const auto u = integrator.state();
    return weighted_sum(problem.system(), u.size(), [&](std::size_t i) { return u[i] * u[i]; });
  };
  const double first = energy();
  double largest = 0;
  while (!integrator.finished()) {
    integrator.attempt_step();
    largest = std::max(largest, energy());
  }
  SCOPED_TRACE(testing::PrintToString(variant) + set(" seed", seed) + set(" dim", dim));

  EXPECT_LT(largest, 1.5 * first);
  EXPECT_LT(energy(), 0.3 * first);
  return integrator.statistics().multirate_steps > 0;
}

TEST(Stability, HoldsOnMeshesWithRandomSliversAndJumps)
{
  int multirate_runs = 0;
  for (unsigned seed = 1; seed <= 6; ++seed)
    for (const std::string method : {"mrkc2", "mrock2"})
      for (const std::string split : {"rows", "cells"})
        for (const std::string solver : {"direct", "polynomial"}) {
          const Changes variant{"Solver/Method=" + method, "Solver/Split=" + split,
                                "Solver/Inner solver=" + solver};
          multirate_runs += expect_decay<2>(seed, variant) ? 1 : 0;
          multirate_runs += expect_decay<3>(seed, variant) ? 1 : 0;
        }
  EXPECT_GE(multirate_runs, 80); // of 96
}

} // namespace
} // namespace mrock::test
