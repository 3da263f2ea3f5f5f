#include "physics/diffusion/cell_loops.h"

#include "space/assembly/choice.h"
#include "space/assembly/direct_assembler.h"

namespace mrock {
namespace {

/// k grad u in a cell, times the determinant. k(c, j) is the conductivity between corners 0 and j
/// of a conductor, and rise(a, b) the difference of u, so that a constant gives exactly zero.
template <int dim, typename K, typename Rise>
[[gnu::always_inline]] inline Point<dim> scaled_flux(const Mesh<dim> &mesh, Index c,
                                                     const std::array<Point<dim>, dim + 1> &normals,
                                                     const K &k, const Rise &rise)
{
  const auto &vertices = mesh.cells[c].vertices;
  Point<dim> sum{};
  for (int j = 1; j <= dim; ++j)
    sum = sum + times(k(c, j), rise(vertices[0], vertices[j]) * normals[j]);
  return sum;
}

template <int dim, typename K, typename Rise>
void add_up(const Mesh<dim> &mesh, const K &k, const Rise &rise, std::vector<double> &flow)
{
  flow.assign(mesh.points.size(), 0.0);
  Index c = 0;
  for (const Cell<dim> &cell : mesh.cells) {
    const SimplexGradients<dim> gradients(mesh.simplex(cell), mesh.coordinates);
    const Point<dim> flux =
        gradients.scale * scaled_flux<dim>(mesh, c++, gradients.normals, k, rise);
    for (int i = 0; i <= dim; ++i)
      flow[cell.vertices[i]] -= dot(gradients.normals[i], flux);
  }
  for (const auto &[ends, area, face] : mesh.links) {
    const double across = area * k(c++, 1)[0] * rise(ends[0], ends[1]);
    flow[ends[0]] += across;
    flow[ends[1]] -= across;
  }
}

/// For cells of any kind, which have one conductivity each.
template <typename K, typename Rise>
void add_up(const Domain &domain, const K &k, const Rise &rise, std::vector<double> &flow)
{
  if (!domain.is_tiled())
    return domain.visit([&](const auto &mesh) { add_up(mesh, k, rise, flow); });
  flow.assign(domain.vertices(), 0.0);
  make_assembler(Assembly::direct, domain)
      ->for_each_stiffness([&](Index c) { return k(c, 1); },
                           [&](const Assembler::Integrals &cell) {
                             for (std::size_t p = 0; const Index i : cell.vertices)
                               for (const Index j : cell.vertices)
                                 flow[i] -= cell.values[p++] * rise(i, j);
                           });
}

} // namespace

void apply_frozen(const Domain &domain, const Conductivity &k, std::span<const double> u,
                  std::vector<double> &flow)
{
  const auto frozen = [&](Index c, int /*corner*/) { return k.frozen(c); };
  const auto rise = [&](Index a, Index b) { return u[b] - u[a]; };
  add_up(domain, frozen, rise, flow);
}

void apply_means(const Domain &domain, const Conductivity &k, std::span<const double> origin,
                 std::span<const double> increments, std::vector<double> &flow)
{
  const auto mean = [&](Index c, int corner) { return k.mean(c, corner); };
  const auto rise = [&](Index a, Index b) {
    return (origin.empty() ? 0 : origin[b] - origin[a]) + (increments[b] - increments[a]);
  };
  add_up(domain, mean, rise, flow);
}

std::array<std::vector<double>, 3> fluxes_at_vertices(const Domain &domain, Conductivity &k,
                                                      double t, std::span<const double> u)
{
  k.take_means(t, u);
  const auto mean = [&](Index c, int corner) { return k.mean(c, corner); };
  const auto rise = [&](Index a, Index b) { return u[b] - u[a]; };
  std::array<std::vector<double>, 3> fluxes;
  fluxes.fill(std::vector(u.size(), 0.0));
  std::vector<double> sizes(u.size(), 0.0);
  domain.visit([&]<int dim>(const Mesh<dim> &mesh) {
    for (Index c = 0; c < mesh.cells.size(); ++c) {
      const auto [normals, determinant] = mesh.simplex(mesh.cells[c]).frame();
      const Point<dim> flux = scaled_flux<dim>(mesh, c, normals, mean, rise);
      for (const Index vertex : mesh.cells[c].vertices) {
        sizes[vertex] += std::abs(determinant);
        for (int d = 0; d < dim; ++d)
          fluxes[d][vertex] -= determinant > 0 ? flux[d] : -flux[d];
      }
    }
  });
  for (std::vector<double> &component : fluxes)
    for (std::size_t i = 0; i < sizes.size(); ++i)
      component[i] = sizes[i] > 0 ? component[i] / sizes[i] : 0;
  return fluxes;
}

} // namespace mrock
