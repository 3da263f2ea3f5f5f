#include "discretization/cell_loops.h"

#include "discretization/assembly/direct_assembler.h"

namespace mrock {
namespace {

/// flux_in(cell, vertices, gradients) is k grad u, times what the gradients leave out.
template <int dim, typename Flux>
void add_up(const Mesh<dim> &mesh, const Flux &flux_in, std::vector<double> &flow)
{
  flow.assign(mesh.points.size(), 0.0);
  for (Index c = 0; c < mesh.cells.size(); ++c) {
    const auto vertices = mesh.cells[c].vertices;
    const SimplexGradients<dim> gradients(mesh.simplex(mesh.cells[c]));
    const Point<dim> flux = gradients.scale * flux_in(c, vertices, gradients.normals);
    for (int i = 0; i <= dim; ++i)
      flow[vertices[i]] -= dot(gradients.normals[i], flux);
  }
}

} // namespace

// By differences, so that a constant gives exactly zero.
template <int dim>
void apply_frozen(const Mesh<dim> &mesh, const Conductivity<dim> &k, std::span<const double> u,
                  std::vector<double> &flow)
{
  const auto flux_in = [&](Index c, const auto &vertices, const auto &normals) {
    Point<dim> sum{};
    for (int j = 1; j <= dim; ++j)
      sum = sum + (u[vertices[j]] - u[vertices[0]]) * normals[j];
    return times(k.frozen(c), sum);
  };
  add_up(mesh, flux_in, flow);
}

template <int dim>
void apply_means(const Mesh<dim> &mesh, const Conductivity<dim> &k, std::span<const double> origin,
                 std::span<const double> increments, std::vector<double> &flow)
{
  const auto flux_in = [&](Index c, const auto &vertices, const auto &normals) {
    Point<dim> sum{};
    for (int j = 1; j <= dim; ++j) {
      const double rise = (origin.empty() ? 0 : origin[vertices[j]] - origin[vertices[0]]) +
                          (increments[vertices[j]] - increments[vertices[0]]);
      sum = sum + times(k.mean(c, j), rise * normals[j]);
    }
    return sum;
  };
  add_up(mesh, flux_in, flow);
}

#define MROCK_INSTANTIATE(dim)                                                                     \
  template void apply_frozen(const Mesh<dim> &, const Conductivity<dim> &,                         \
                             std::span<const double>, std::vector<double> &);                      \
  template void apply_means(const Mesh<dim> &, const Conductivity<dim> &, std::span<const double>, \
                            std::span<const double>, std::vector<double> &);
MROCK_INSTANTIATE(2)
MROCK_INSTANTIATE(3)

} // namespace mrock
