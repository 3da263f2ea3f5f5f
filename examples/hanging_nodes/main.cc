// The heat equation du/dt - Laplace(u) = g on the unit square, with u = 0 on its boundary, on a
// mesh whose middle is refined five times. deal.II assembles it, and mROCK2 steps it.
//
// An explicit method must take more stages the smaller the smallest cell is. mROCK2 takes those
// extra stages only in the rows that we call fast: here, the unknowns of the refined cells.

#include <mrock/dealii.h>

#include <deal.II/base/function.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <iostream>

namespace {

using namespace dealii;
using Values = TrilinosWrappers::MPI::Vector;
using numbers::PI;

// The exact solution is sin(t) times this shape, which makes g = (cos t + 2 pi^2 sin t) times it.
double shape(const Point<2> &p)
{
  return std::sin(PI * p[0]) * std::sin(PI * p[1]);
}

class HeatProblem {
public:
  HeatProblem()
  {
    make_mesh();
    set_up_unknowns();
    assemble();
  }

  // Returns whether the solution is as accurate as this mesh allows.
  bool solve(mrock::Method method)
  {
    const auto load = [&](double t, Values &b) {
      b.equ(std::cos(t) + 2 * PI * PI * std::sin(t), shape_integrals);
    };
    mrock::DealIISystem<Values> system(stiffness, mass, fast_rows, load);
    Values solution(owned, MPI_COMM_WORLD);
    const mrock::Statistics work = system.integrate({.end_time = 1, .method = method}, solution);

    // The hanging nodes have no mass, so the steps have left them alone. Now they get their values.
    constraints.distribute(solution);

    solution.add(-std::sin(1), shape_values);
    const double error = solution.linfty_norm();
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << mrock::method_names[static_cast<int>(method)] << ": error " << error << " after "
                << work.slow_evaluations << " products with the whole matrix\n";
    return error < 1e-3;
  }

private:
  static constexpr int coarse_level = 6;

  void make_mesh()
  {
    GridGenerator::hyper_cube(mesh);
    mesh.refine_global(coarse_level);
    for (int round = 0; round < 5; ++round) {
      for (const auto &cell : mesh.active_cell_iterators())
        if (cell->is_locally_owned() && cell->center().distance({0.5, 0.5}) < cell->diameter())
          cell->set_refine_flag();
      mesh.execute_coarsening_and_refinement();
    }
  }

  void set_up_unknowns()
  {
    unknowns.distribute_dofs(element);
    owned = unknowns.locally_owned_dofs();
    const IndexSet relevant = DoFTools::extract_locally_relevant_dofs(unknowns);
    constraints.reinit(relevant);
    DoFTools::make_hanging_node_constraints(unknowns, constraints);
    DoFTools::make_zero_boundary_constraints(unknowns, constraints);
    constraints.close();

    TrilinosWrappers::SparsityPattern pattern(owned, owned, relevant, MPI_COMM_WORLD);
    DoFTools::make_sparsity_pattern(unknowns, pattern, constraints, false,
                                    mesh.locally_owned_subdomain());
    pattern.compress();
    stiffness.reinit(pattern);
    for (Values *vector : {&mass, &shape_integrals, &shape_values})
      vector->reinit(owned, MPI_COMM_WORLD);
    fast_rows.set_size(unknowns.n_dofs());
  }

  // The lumped mass of an unknown is the integral of its shape function. It is distributed like a
  // right-hand side, which passes the mass of each hanging node on to the nodes that it hangs from.
  void assemble()
  {
    FEValues<2> values(element, QGauss<2>(2),
                       update_values | update_gradients | update_quadrature_points |
                           update_JxW_values);
    std::vector<types::global_dof_index> rows(element.n_dofs_per_cell());
    for (const auto &cell : unknowns.active_cell_iterators()) {
      if (cell->is_artificial())
        continue;
      cell->get_dof_indices(rows);
      for (const unsigned v : cell->vertex_indices()) {
        if (cell->level() > coarse_level)
          fast_rows.add_index(rows[v]);
        if (owned.is_element(rows[v]))
          shape_values.begin()[owned.index_within_set(rows[v])] = shape(cell->vertex(v));
      }
      if (!cell->is_locally_owned())
        continue;

      values.reinit(cell);
      FullMatrix<double> cell_stiffness(rows.size(), rows.size());
      Vector<double> cell_mass(rows.size());
      Vector<double> cell_integrals(rows.size());
      for (const unsigned q : values.quadrature_point_indices())
        for (const unsigned i : values.dof_indices()) {
          const double weight = values.shape_value(i, q) * values.JxW(q);
          cell_mass(i) += weight;
          cell_integrals(i) += weight * shape(values.quadrature_point(q));
          for (const unsigned j : values.dof_indices())
            cell_stiffness(i, j) +=
                values.shape_grad(i, q) * values.shape_grad(j, q) * values.JxW(q);
        }
      constraints.distribute_local_to_global(cell_stiffness, rows, stiffness);
      constraints.distribute_local_to_global(cell_mass, rows, mass);
      constraints.distribute_local_to_global(cell_integrals, rows, shape_integrals);
    }
    stiffness.compress(VectorOperation::add);
    mass.compress(VectorOperation::add);
    shape_integrals.compress(VectorOperation::add);
  }

  parallel::distributed::Triangulation<2> mesh{MPI_COMM_WORLD};
  FE_Q<2> element{1};
  DoFHandler<2> unknowns{mesh};
  IndexSet owned, fast_rows;
  AffineConstraints<double> constraints;
  TrilinosWrappers::SparseMatrix stiffness;
  Values mass, shape_integrals, shape_values;
};

} // namespace

int main(int argc, char **argv)
try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  HeatProblem problem;
  return problem.solve(mrock::Method::mrock2) && problem.solve(mrock::Method::rock2) ? 0 : 1;
} catch (const std::exception &error) {
  std::cerr << error.what() << "\n";
  return 1;
}
