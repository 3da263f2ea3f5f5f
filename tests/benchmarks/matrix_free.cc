#include "benchmarks/matrix_free.h"

#include "support/deal_ii.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/matrix_free/fe_evaluation.h>

namespace mrock::bench {

template <int dim>
struct MatrixFreeLaplacian<dim>::Implementation {
  test::Space<dim> space;
  dealii::MatrixFree<dim, double> data;
  dealii::Vector<double> source, destination;

  explicit Implementation(const Mesh<dim> &mesh)
      : space(mesh), source(mesh.points.size()), destination(mesh.points.size())
  {}
};

template <int dim>
MatrixFreeLaplacian<dim>::MatrixFreeLaplacian(const Mesh<dim> &mesh)
    : implementation_(std::make_unique<Implementation>(mesh))
{
  typename dealii::MatrixFree<dim, double>::AdditionalData options;
  options.tasks_parallel_scheme = decltype(options)::none;
  dealii::AffineConstraints<double> none;
  none.close();
  const test::Space<dim> &space = implementation_->space;
  implementation_->data.reinit(space.mapping, space.unknowns, none, dealii::QGaussSimplex<dim>(1),
                               options);
}

template <int dim>
MatrixFreeLaplacian<dim>::~MatrixFreeLaplacian() = default;

template <int dim>
void MatrixFreeLaplacian<dim>::apply(std::span<const double> u, std::span<double> result) const
{
  auto &[space, data, source, destination] = *implementation_;
  std::copy(u.begin(), u.end(), source.begin());
  destination = 0;
  dealii::FEEvaluation<dim, -1, 0, 1, double> cell(data);
  for (unsigned batch = 0; batch < data.n_cell_batches(); ++batch) {
    cell.reinit(batch);
    cell.gather_evaluate(source, dealii::EvaluationFlags::gradients);
    cell.submit_gradient(cell.get_gradient(0), 0);
    cell.integrate_scatter(dealii::EvaluationFlags::gradients, destination);
  }
  std::copy(destination.begin(), destination.end(), result.begin());
}

template <int dim>
double MatrixFreeLaplacian<dim>::triangulation_seconds() const
{
  return implementation_->space.creation.count();
}

template class MatrixFreeLaplacian<2>;
template class MatrixFreeLaplacian<3>;

} // namespace mrock::bench
