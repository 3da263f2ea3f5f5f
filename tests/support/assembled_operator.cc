#include "support/assembled_operator.h"

#include "parallel/communicator.h"
#include "support/deal_ii.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

#include <Epetra_Vector.h>

namespace mrock::test {
namespace {

template <int dim>
Point<dim> plain(const dealii::Tensor<1, dim> &x)
{
  Point<dim> point{};
  std::copy_n(&x[0], dim, point.begin());
  return point;
}

} // namespace

template <int dim>
struct AssembledOperator<dim>::Implementation {
  std::vector<double> mass;
  dealii::TrilinosWrappers::SparseMatrix matrix;
};

template <int dim>
AssembledOperator<dim>::AssembledOperator(const Mesh<dim> &mesh, const Data &data)
{
  Communicator::start_mpi();
  implementation_ = std::make_unique<Implementation>();
  auto &[mass, matrix] = *implementation_;
  const Space<dim> space(mesh);
  dealii::DynamicSparsityPattern pattern(mesh.points.size());
  dealii::DoFTools::make_sparsity_pattern(space.unknowns, pattern);
  matrix.reinit(pattern);

  mass.assign(mesh.points.size(), 0.0);
  for (const auto &cell : space.unknowns.active_cell_iterators())
    for (const unsigned v : cell->vertex_indices())
      mass[cell->vertex_index(v)] +=
          cell->measure() / (dim + 1) *
          (data.capacity ? data.capacity(cell->material_id(), plain(cell->vertex(v))) : 1);

  dealii::FEValues<dim> values(space.mapping, space.element, dealii::QGaussSimplex<dim>(1),
                               dealii::update_gradients | dealii::update_quadrature_points |
                                   dealii::update_JxW_values);
  std::vector<dealii::types::global_dof_index> rows(dim + 1);
  dealii::FullMatrix<double> local(dim + 1, dim + 1);
  for (const auto &cell : space.unknowns.active_cell_iterators()) {
    values.reinit(cell);
    cell->get_dof_indices(rows);
    dealii::Tensor<2, dim> k = dealii::unit_symmetric_tensor<dim>();
    for (int i = 0; i < dim && data.conductivity; ++i)
      for (int j = 0; j < dim; ++j)
        k[i][j] = data.conductivity(cell->material_id(), plain(values.quadrature_point(0)))[i][j];
    for (const unsigned i : values.dof_indices())
      for (const unsigned j : values.dof_indices())
        local(i, j) = -(values.shape_grad(i, 0) * k * values.shape_grad(j, 0)) * values.JxW(0) /
                      mass[rows[i]];
    matrix.add(rows, local);
  }
  matrix.compress(dealii::VectorOperation::add);
}

template <int dim>
AssembledOperator<dim>::~AssembledOperator() = default;

template <int dim>
const std::vector<double> &AssembledOperator<dim>::mass() const
{
  return implementation_->mass;
}

template <int dim>
void AssembledOperator<dim>::apply(std::span<const double> u, std::span<double> result) const
{
  // This is all that deal.II's vmult does, without a copy into its vector types.
  const Epetra_CrsMatrix &matrix = implementation_->matrix.trilinos_matrix();
  const Epetra_Vector source(View, matrix.DomainMap(), const_cast<double *>(u.data()));
  Epetra_Vector destination(View, matrix.RangeMap(), result.data());
  matrix.Multiply(false, source, destination);
}

template class AssembledOperator<2>;
template class AssembledOperator<3>;

} // namespace mrock::test
