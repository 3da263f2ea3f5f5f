#include "space/assembly/dealii_assembler.h"

#include "base/assertions.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_pyramid_p.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_wedge_p.h>
#include <deal.II/hp/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <mutex>

namespace mrock {
namespace {

template <int dim>
Point<dim> plain(const dealii::Tensor<1, dim> &x)
{
  Point<dim> point{};
  for (int d = 0; d < dim; ++d)
    point[d] = x[d];
  return point;
}

template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> linear_element(const dealii::ReferenceCell &kind)
{
  if (kind.is_hyper_cube())
    return std::make_unique<dealii::FE_Q<dim>>(1);
  if constexpr (dim == 3) {
    if (kind == dealii::ReferenceCells::Wedge)
      return std::make_unique<dealii::FE_WedgeP<dim>>(1);
    if (kind == dealii::ReferenceCells::Pyramid)
      return std::make_unique<dealii::FE_PyramidP<dim>>(1);
  }
  return std::make_unique<dealii::FE_SimplexP<dim>>(1);
}

template <int dim>
dealii::Quadrature<dim> usual_rule(const dealii::ReferenceCell &kind, bool has_weight)
{
  return kind.get_gauss_type_quadrature<dim>(kind.is_simplex() && !has_weight ? 1 : 2);
}

template <int dim>
dealii::Quadrature<dim> fifth_degree_rule(const dealii::ReferenceCell &kind)
{
  if constexpr (dim > 1)
    if (kind.is_simplex())
      return dealii::QWitherdenVincentSimplex<dim>(3);
  const bool is_pyramid = kind == dealii::ReferenceCells::Pyramid; // deal.II has no finer rule
  return kind.get_gauss_type_quadrature<dim>(is_pyramid ? 2 : 3);
}

/// DealIIAssembler, on a triangulation of its cells.
template <int dim>
class TriangulationAssembler final : public DealIIAssembler<dim> {
public:
  using Weight = typename DealIIAssembler<dim>::Weight;
  using Visit = Assembler::Visit;
  using CellConductivity = Assembler::CellConductivity;

  TriangulationAssembler(const CellList &cells, Weight weight);

  void for_each_volume(const Visit &visit) const override;
  void for_each_area(const std::function<bool(Index)> &wanted, const Visit &visit) const override;
  void for_each_stiffness(const CellConductivity &k, const Visit &visit) const override;
  [[nodiscard]] VertexGraph couplings() const override;
  void for_each_moments(
      const std::function<void(Index, const CellMoments<dim> &)> &visit) const override;
  void for_each_sample(std::span<const double> u,
                       const std::function<void(const CellSamples<dim> &)> &visit) const override;

private:
  struct Space;
  std::unique_ptr<Space> space_;
};

/// A linear element, its mapping and its rules for each kind of cell in the triangulation.
template <int dim>
struct TriangulationAssembler<dim>::Space {
  dealii::Triangulation<dim> triangulation;
  dealii::hp::FECollection<dim> elements;
  dealii::hp::MappingCollection<dim> mappings;
  dealii::hp::QCollection<dim> rules, fine_rules;
  std::vector<dealii::hp::QCollection<dim - 1>> face_rules;
  dealii::DoFHandler<dim> unknowns{triangulation};
  Weight weight;

  void add(const dealii::ReferenceCell &kind)
  {
    elements.push_back(*linear_element<dim>(kind));
    mappings.push_back(kind.get_default_linear_mapping<dim, dim>());
    rules.push_back(usual_rule<dim>(kind, weight != nullptr));
    fine_rules.push_back(fifth_degree_rule<dim>(kind));
    auto &faces = face_rules.emplace_back();
    for (const unsigned face : kind.face_indices())
      if constexpr (dim > 1)
        faces.push_back(kind.face_reference_cell(face).get_gauss_type_quadrature<dim - 1>(2));
    if constexpr (dim == 1)
      faces.push_back(dealii::QGauss<0>(1));
  }

  [[nodiscard]] dealii::UpdateFlags with_measure(dealii::UpdateFlags flags) const
  {
    return flags | dealii::update_JxW_values |
           (weight ? dealii::update_quadrature_points : dealii::update_default);
  }

  [[nodiscard]] double measure(const dealii::FEValuesBase<dim> &values, unsigned q) const
  {
    return values.JxW(q) * (weight ? weight(plain<dim>(values.quadrature_point(q))) : 1);
  }

  [[nodiscard]] double integral(const dealii::FEValuesBase<dim> &values, unsigned i) const
  {
    double sum = 0;
    for (const unsigned q : values.quadrature_point_indices())
      sum += values.shape_value(i, q) * measure(values, q);
    return sum;
  }

  /// Calls visit(cell, vertices, values) for each cell.
  template <typename Visitor>
  void for_each_cell(const dealii::hp::QCollection<dim> &quadrature, dealii::UpdateFlags flags,
                     const Visitor &visit) const
  {
    dealii::hp::FEValues<dim> values(mappings, elements, quadrature, with_measure(flags));
    std::vector<Index> vertices;
    for (const auto &cell : unknowns.active_cell_iterators()) {
      values.reinit(cell);
      vertices.clear();
      for (const unsigned v : cell->vertex_indices())
        vertices.push_back(cell->vertex_index(v));
      visit(cell->active_cell_index(), vertices, values.get_present_fe_values());
    }
  }
};

template <int dim>
TriangulationAssembler<dim>::TriangulationAssembler(const CellList &cells, Weight weight)
{
  MROCK_ASSERT(!cells.cells.empty(), "a triangulation has a cell");
  static std::once_flag is_limited;
  std::call_once(is_limited, [] { dealii::MultithreadInfo::set_thread_limit(1); });
  space_ = std::make_unique<Space>();
  space_->weight = std::move(weight);

  std::vector<dealii::Point<dim>> points(cells.coordinates.size() / dim);
  for (std::size_t i = 0; i < points.size(); ++i)
    std::copy_n(&cells.coordinates[i * dim], dim, &points[i][0]);
  std::vector<dealii::CellData<dim>> data(cells.cells.size());
  for (std::size_t c = 0; c < data.size(); ++c)
    data[c].vertices.assign(cells.cells[c].begin(), cells.cells[c].end());
  space_->triangulation.create_triangulation(points, data, {});

  const std::vector<dealii::ReferenceCell> &kinds = space_->triangulation.get_reference_cells();
  for (const dealii::ReferenceCell &kind : kinds)
    space_->add(kind);
  if (kinds.size() > 1)
    for (const auto &cell : space_->unknowns.active_cell_iterators())
      cell->set_active_fe_index(std::find(kinds.begin(), kinds.end(), cell->reference_cell()) -
                                kinds.begin());
  space_->unknowns.distribute_dofs(space_->elements);
}

template <int dim>
void TriangulationAssembler<dim>::for_each_volume(const Visit &visit) const
{
  std::vector<double> shares;
  space_->for_each_cell(space_->rules, dealii::update_values,
                        [&](Index cell, const auto &vertices, const auto &values) {
                          shares.clear();
                          for (const unsigned i : values.dof_indices())
                            shares.push_back(space_->integral(values, i));
                          visit({cell, vertices, shares});
                        });
}

template <int dim>
void TriangulationAssembler<dim>::for_each_moments(
    const std::function<void(Index, const CellMoments<dim> &)> &visit) const
{
  space_->for_each_cell(space_->rules, dealii::update_values | dealii::update_gradients,
                        [&](Index cell, const auto & /*vertices*/, const auto &values) {
                          CellMoments<dim> moments;
                          for (const unsigned i : values.dof_indices()) {
                            dealii::Tensor<1, dim> sum;
                            for (const unsigned q : values.quadrature_point_indices())
                              sum += space_->measure(values, q) * values.shape_grad(i, q);
                            moments.values[i] = space_->integral(values, i);
                            moments.gradients[i] = plain<dim>(sum);
                          }
                          visit(cell, moments);
                        });
}

template <int dim>
void TriangulationAssembler<dim>::for_each_area(const std::function<bool(Index)> &wanted,
                                                const Visit &visit) const
{
  dealii::hp::FEFaceValues<dim> values(space_->mappings, space_->elements, space_->face_rules,
                                       space_->with_measure(dealii::update_values));
  std::vector<Index> vertices;
  std::vector<double> shares;
  for (const auto &cell : space_->unknowns.active_cell_iterators())
    for (const unsigned face : cell->face_indices()) {
      if (!cell->at_boundary(face) && !wanted(cell->active_cell_index()))
        continue;
      values.reinit(cell, face);
      vertices.clear();
      shares.clear();
      for (const unsigned v : cell->face(face)->vertex_indices())
        for (const unsigned i : cell->vertex_indices())
          if (cell->vertex_index(i) == cell->face(face)->vertex_index(v)) {
            vertices.push_back(cell->vertex_index(i));
            shares.push_back(space_->integral(values.get_present_fe_values(), i));
          }
      visit({cell->active_cell_index(), vertices, shares, cell->at_boundary(face)});
    }
}

template <int dim>
void TriangulationAssembler<dim>::for_each_stiffness(const CellConductivity &k,
                                                     const Visit &visit) const
{
  std::vector<double> matrix;
  space_->for_each_cell(
      space_->rules, dealii::update_gradients,
      [&](Index cell, const auto &vertices, const auto &values) {
        const std::span<const double> entries = k(cell);
        dealii::Tensor<2, dim> conductivity;
        for (int a = 0; a < dim; ++a)
          for (int b = 0; b < dim; ++b)
            conductivity[a][b] = entries.size() > 1 ? entries[a * dim + b] : (a == b) * entries[0];
        matrix.assign(vertices.size() * vertices.size(), 0.0);
        for (const unsigned q : values.quadrature_point_indices())
          for (const unsigned i : values.dof_indices()) {
            const auto flux = space_->measure(values, q) * (conductivity * values.shape_grad(i, q));
            for (const unsigned j : values.dof_indices())
              matrix[i * vertices.size() + j] += flux * values.shape_grad(j, q);
          }
        visit({cell, vertices, matrix});
      });
}

template <int dim>
VertexGraph TriangulationAssembler<dim>::couplings() const
{
  const dealii::DoFHandler<dim> &unknowns = space_->unknowns;
  dealii::DynamicSparsityPattern pattern(unknowns.n_dofs());
  dealii::DoFTools::make_sparsity_pattern(unknowns, pattern);

  // Where cells of several kinds meet, a vertex may have an unknown for each.
  std::vector<Index> vertex_of(unknowns.n_dofs());
  std::vector<dealii::types::global_dof_index> numbers;
  for (const auto &cell : unknowns.active_cell_iterators()) {
    numbers.resize(cell->n_vertices());
    cell->get_dof_indices(numbers);
    for (const unsigned v : cell->vertex_indices())
      vertex_of[numbers[v]] = cell->vertex_index(v);
  }
  std::vector<std::vector<Index>> neighbours(space_->triangulation.n_vertices());
  for (const auto &entry : pattern)
    if (vertex_of[entry.row()] != vertex_of[entry.column()])
      neighbours[vertex_of[entry.row()]].push_back(vertex_of[entry.column()]);
  return VertexGraph(std::move(neighbours));
}

template <int dim>
void TriangulationAssembler<dim>::for_each_sample(
    std::span<const double> u, const std::function<void(const CellSamples<dim> &)> &visit) const
{
  const auto flags =
      dealii::update_values | dealii::update_gradients | dealii::update_quadrature_points;
  CellSamples<dim> samples;
  space_->for_each_cell(
      space_->fine_rules, flags, [&](Index cell, const auto &vertices, const auto &values) {
        const unsigned n = values.n_quadrature_points;
        samples.cell = cell;
        samples.points.resize(n);
        samples.weights.resize(n);
        samples.values.assign(n, u[vertices[0]]);
        samples.gradients.assign(n, {});
        samples.least_height = HUGE_VAL;
        for (unsigned q = 0; q < n; ++q) {
          samples.points[q] = plain<dim>(values.quadrature_point(q));
          samples.weights[q] = space_->measure(values, q);
          for (const unsigned i : values.dof_indices()) {
            const double rise = u[vertices[i]] - u[vertices[0]];
            samples.values[q] += rise * values.shape_value(i, q);
            samples.gradients[q] =
                samples.gradients[q] + rise * plain<dim>(values.shape_grad(i, q));
          }
        }
        for (const unsigned i : values.dof_indices())
          samples.least_height = std::min(samples.least_height, 1 / values.shape_grad(i, 0).norm());
        visit(samples);
      });
}

template <int dim>
std::vector<ReferencePoint<dim>> reference_points(int corners, bool has_weight)
{
  const auto kind = dealii::ReferenceCell::n_vertices_to_type(dim, corners);
  const auto element = linear_element<dim>(kind);
  const dealii::Quadrature<dim> rule = usual_rule<dim>(kind, has_weight);
  std::vector<ReferencePoint<dim>> points(rule.size());
  for (unsigned q = 0; q < rule.size(); ++q) {
    points[q].weight = rule.weight(q);
    for (int i = 0; i < corners; ++i) {
      points[q].values[i] = element->shape_value(i, rule.point(q));
      points[q].gradients[i] = plain<dim>(element->shape_grad(i, rule.point(q)));
    }
  }
  return points;
}

template <int dim>
std::unique_ptr<DealIIAssembler<dim>> assembler_of(const CellList &cells,
                                                   typename DealIIAssembler<dim>::Weight weight)
{
  return std::make_unique<TriangulationAssembler<dim>>(cells, std::move(weight));
}

} // namespace

extern "C" const DealIIElements<1> mrock_elements_1d{assembler_of<1>, reference_points<1>};
extern "C" const DealIIElements<2> mrock_elements_2d{assembler_of<2>, reference_points<2>};
extern "C" const DealIIElements<3> mrock_elements_3d{assembler_of<3>, reference_points<3>};

} // namespace mrock
