#include "discretization/error_norms.h"

#include "formulas/formula.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/fully_distributed_tria.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/tria_description.h>

namespace mrock {
namespace {

template <int dim>
using Description = dealii::TriangulationDescription::Description<dim, dim>;

template <int dim>
Description<dim> describe_cells(const Mesh<dim> &mesh)
{
  Description<dim> description;
  description.coarse_cell_vertices.resize(mesh.points.size());
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    for (int d = 0; d < dim; ++d)
      description.coarse_cell_vertices[i][d] = mesh.points[i][d];
  description.coarse_cells.reserve(mesh.cells.size());
  for (const Cell<dim> &cell : mesh.cells) {
    auto &vertices = description.coarse_cells.emplace_back(dim + 1).vertices;
    std::copy(cell.vertices.begin(), cell.vertices.end(), vertices.begin());
    if (mesh.simplex(cell).signed_volume() < 0)
      std::swap(vertices[0], vertices[1]);
  }
  return description;
}

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> triangulate(const MeshPart<dim> &part,
                                                        const Processes &processes)
{
  dealii::MultithreadInfo::set_thread_limit(1);
  Description<dim> description = describe_cells(part.mesh);
  if (processes.count() == 1) {
    auto serial = std::make_unique<dealii::Triangulation<dim>>();
    serial->create_triangulation(description.coarse_cell_vertices, description.coarse_cells, {});
    return serial;
  }

  description.comm = MPI_COMM_WORLD;
  description.settings = dealii::TriangulationDescription::default_setting;
  description.smoothing = dealii::Triangulation<dim>::none;
  description.coarse_cell_index_to_coarse_cell_id.assign(part.cell_numbers.begin(),
                                                         part.cell_numbers.end());
  auto &cells = description.cell_infos.emplace_back(part.cell_numbers.size());
  for (std::size_t c = 0; c < cells.size(); ++c) {
    cells[c].id = dealii::CellId(part.cell_numbers[c], {}).template to_binary<dim>();
    cells[c].subdomain_id = cells[c].level_subdomain_id = part.cell_owners[c];
    cells[c].manifold_id = dealii::numbers::flat_manifold_id;
    cells[c].manifold_line_ids.fill(dealii::numbers::flat_manifold_id);
    cells[c].manifold_quad_ids.fill(dealii::numbers::flat_manifold_id);
  }
  auto distributed =
      std::make_unique<dealii::parallel::fullydistributed::Triangulation<dim>>(MPI_COMM_WORLD);
  distributed->create_triangulation(description);
  return distributed;
}

/// The values of an expression, and of its gradient by central differences, at a cell's points.
template <int dim>
class Sampler {
public:
  void sample(const Expression &expression, double t, const std::vector<dealii::Point<dim>> &points,
              double spacing)
  {
    spacing_ = spacing;
    for (int d = 0; d < dim; ++d) {
      coordinates_[d].clear();
      for (const auto &point : points)
        for (int shift = -dim; shift <= dim; ++shift)
          coordinates_[d].push_back(point[d] +
                                    (std::abs(shift) == d + 1 ? std::copysign(spacing, shift) : 0));
    }
    values_.resize(coordinates_[0].size());
    expression.evaluate(std::array<Column, var::u>{coordinates_[0], coordinates_[1],
                                                   coordinates_[2], Column(&t, 1)},
                        values_);
  }

  [[nodiscard]] double value(unsigned point) const { return values_[centre(point)]; }

  [[nodiscard]] dealii::Tensor<1, dim> gradient(unsigned point) const
  {
    dealii::Tensor<1, dim> gradient;
    for (int d = 0; d < dim; ++d)
      gradient[d] =
          (values_[centre(point) + d + 1] - values_[centre(point) - d - 1]) / (2 * spacing_);
    return gradient;
  }

private:
  static unsigned centre(unsigned point) { return (2 * dim + 1) * point + dim; }

  std::array<std::vector<double>, 3> coordinates_{{{0}, {0}, {0}}};
  std::vector<double> values_;
  double spacing_ = 0;
};

} // namespace

template <int dim>
struct FiniteElements<dim>::Implementation {
  Processes processes;
  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
};

template <int dim>
FiniteElements<dim>::FiniteElements(const MeshPart<dim> &part, const Processes &processes)
    : implementation_(new Implementation{processes, triangulate(part, processes)})
{}

template <int dim>
FiniteElements<dim>::~FiniteElements() = default;

template <int dim>
ErrorNorms FiniteElements<dim>::errors(std::span<const double> u, const Expression &exact,
                                       double t) const
{
  const dealii::FE_SimplexP<dim> element(1);
  const dealii::MappingFE<dim> mapping(element);
  dealii::FEValues<dim> values(mapping, element, dealii::QWitherdenVincentSimplex<dim>(3),
                               dealii::update_values | dealii::update_gradients |
                                   dealii::update_quadrature_points | dealii::update_JxW_values);
  Sampler<dim> sampler;
  std::array<double, 2> squares{};
  double largest = 0;
  for (const auto &cell : implementation_->triangulation->active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    values.reinit(cell);
    dealii::Tensor<1, dim> gradient;
    double steepest = 0; // the inverse of the cell's least height
    for (unsigned v = 0; v <= dim; ++v) {
      const double value = u[cell->vertex_index(v)];
      gradient += (value - u[cell->vertex_index(0)]) * values.shape_grad(v, 0);
      steepest = std::max(steepest, values.shape_grad(v, 0).norm());
      const double error = value - value_at(exact, {&cell->vertex(v)[0], dim}, t);
      largest = std::max(largest, std::isnan(error) ? HUGE_VAL : std::abs(error));
    }
    sampler.sample(exact, t, values.get_quadrature_points(), 1e-3 / steepest);
    for (const unsigned q : values.quadrature_point_indices()) {
      double error = -sampler.value(q);
      for (unsigned v = 0; v <= dim; ++v)
        error += u[cell->vertex_index(v)] * values.shape_value(v, q);
      squares[0] += error * error * values.JxW(q);
      squares[1] += (gradient - sampler.gradient(q)).norm_square() * values.JxW(q);
    }
  }
  const Processes &processes = implementation_->processes;
  processes.sum(squares);
  return {std::sqrt(squares[0]), std::sqrt(squares[0] + squares[1]), processes.max(largest)};
}

template class FiniteElements<2>;
template class FiniteElements<3>;

} // namespace mrock
