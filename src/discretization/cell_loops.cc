#include "discretization/cell_loops.h"

#include "mesh/vertex_graph.h"

namespace mrock {
namespace {

template <int dim>
struct Element {
  std::array<Index, dim + 1> vertices;
  std::array<Point<dim>, dim + 1> normals;
  double scale; ///< K_ij = scale normals[i] . k normals[j]

  Element(const Mesh<dim> &mesh, std::size_t c) : vertices(mesh.cells[c].vertices)
  {
    const auto frame = mesh.simplex(mesh.cells[c]).frame();
    normals = frame.normals;
    scale = 1 / (Simplex<dim>::factorial * std::abs(frame.determinant));
  }

  /// scale sum_j u_j normals[j], by differences, so that a constant gives exactly zero.
  [[nodiscard]] Point<dim> slope(std::span<const double> u) const
  {
    Point<dim> sum{};
    for (int j = 1; j <= dim; ++j)
      sum = sum + (u[vertices[j]] - u[vertices[0]]) * normals[j];
    return scale * sum;
  }
};

/// Calls visit(row, column, K_ij) for each entry of each cell, in the first `rows` rows.
template <int dim, typename Visit>
void for_each_entry(const Mesh<dim> &mesh, const Conductivity<dim> &k, Index rows,
                    const Visit &visit)
{
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const Element<dim> element(mesh, c);
    for (int i = 0; i <= dim; ++i) {
      const Point<dim> flux = k.times(c, element.scale * element.normals[i]);
      for (int j = 0; j <= dim && element.vertices[i] < rows; ++j)
        visit(element.vertices[i], element.vertices[j], dot(flux, element.normals[j]));
    }
  }
}

std::vector<double> per_mass(std::vector<double> values, std::span<const double> inverse_mass)
{
  values.resize(inverse_mass.size());
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] *= inverse_mass[i];
  return values;
}

} // namespace

template <int dim>
void apply_cells(const Mesh<dim> &mesh, const Conductivity<dim> &k, std::span<const double> u,
                 std::vector<double> &flow)
{
  flow.assign(u.size(), 0.0);
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const Element<dim> element(mesh, c);
    const Point<dim> flux = k.times(c, element.slope(u));
    for (int i = 0; i <= dim; ++i)
      flow[element.vertices[i]] -= dot(element.normals[i], flux);
  }
}

template <int dim>
EdgeWeights assemble_edges(const Mesh<dim> &mesh, const Conductivity<dim> &k,
                           std::span<const double> inverse_mass)
{
  const VertexGraph graph(mesh);
  std::vector<double> stiffness(graph.neighbours.size(), 0.0);
  std::vector<double> size(stiffness.size(), 0.0); // of the terms, which may cancel
  for_each_entry(mesh, k, inverse_mass.size(), [&](Index row, Index column, double entry) {
    if (row == column)
      return;
    std::size_t position = graph.starts[row];
    for (const Index neighbour : graph.of(row))
      position += neighbour < column ? 1 : 0;
    stiffness[position] += entry;
    size[position] += std::abs(entry);
  });

  EdgeWeights edges;
  for (Index row = 0; row < inverse_mass.size(); ++row) {
    for (std::size_t p = graph.starts[row]; p < graph.starts[row + 1]; ++p)
      if (inverse_mass[row] > 0 && std::abs(stiffness[p]) > 1e-13 * size[p])
        edges.add(graph.neighbours[p], -inverse_mass[row] * stiffness[p]);
    edges.end_row();
  }
  return edges;
}

template <int dim>
std::vector<double> row_bounds(const Mesh<dim> &mesh, const Conductivity<dim> &k,
                               std::span<const double> inverse_mass)
{
  std::vector<double> sums(inverse_mass.size(), 0.0);
  for_each_entry(mesh, k, sums.size(),
                 [&](Index row, Index, double entry) { sums[row] += std::abs(entry); });
  return per_mass(std::move(sums), inverse_mass);
}

template <int dim>
std::vector<double> change_bounds(const Mesh<dim> &mesh, const Conductivity<dim> &k,
                                  const Conductivity<dim> &other, std::span<const double> u,
                                  std::span<const double> inverse_mass)
{
  std::vector<double> sums(u.size(), 0.0);
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const Element<dim> element(mesh, c);
    const Point<dim> slope = element.slope(u);
    const Point<dim> change = other.times(c, slope) - k.times(c, slope);
    for (int i = 0; i <= dim; ++i)
      sums[element.vertices[i]] += std::abs(dot(element.normals[i], change));
  }
  return per_mass(std::move(sums), inverse_mass);
}

#define MROCK_INSTANTIATE(dim)                                                                     \
  template void apply_cells(const Mesh<dim> &, const Conductivity<dim> &, std::span<const double>, \
                            std::vector<double> &);                                                \
  template EdgeWeights assemble_edges(const Mesh<dim> &, const Conductivity<dim> &,                \
                                      std::span<const double>);                                    \
  template std::vector<double> row_bounds(const Mesh<dim> &, const Conductivity<dim> &,            \
                                          std::span<const double>);                                \
  template std::vector<double> change_bounds(const Mesh<dim> &, const Conductivity<dim> &,         \
                                             const Conductivity<dim> &, std::span<const double>,   \
                                             std::span<const double>);
MROCK_INSTANTIATE(2)
MROCK_INSTANTIATE(3)

} // namespace mrock
