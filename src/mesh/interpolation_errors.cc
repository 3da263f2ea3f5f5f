#include "mesh/interpolation_errors.h"

#include <unordered_map>

namespace mrock {

InterpolationErrors::InterpolationErrors(const AnyMesh &mesh) : mesh_(mesh)
{
  std::visit([&](const auto &own) { prepare(own); }, mesh);
}

template <int dim>
void InterpolationErrors::prepare(const Mesh<dim> &mesh)
{
  keys_.resize(mesh.points.size());
  std::vector<bool> is_seen(keys_.size(), false);
  means_.reserve((dim + 1) * mesh.cells.size());
  gradients_.reserve(dim * dim * mesh.cells.size());

  std::unordered_map<std::uint64_t, Index> others;
  for (const Cell<dim> &cell : mesh.cells) {
    // This weight is exact for a parabola on any line, and gives a sliver no say.
    const Simplex<dim> simplex = mesh.simplex(cell);
    const auto [normals, determinant] = simplex.frame();
    const double diameter = simplex.diameter();
    const double factor = std::copysign(
        1 / (diameter * diameter * (dim > 1 ? diameter : 1) * (dim > 2 ? diameter : 1)),
        determinant);
    for (int i = 1; i <= dim; ++i)
      for (const double component : normals[i])
        gradients_.push_back(static_cast<float>(factor * component));

    weights_.push_back(factor * determinant);
    for (Index mean : cell.vertices) {
      const std::uint64_t key = std::uint64_t{mean} << label_bits | cell.region;
      if (!is_seen[mean])
        keys_[mean] = key;
      is_seen[mean] = true;
      if (keys_[mean] != key)
        mean = others.try_emplace(key, keys_.size()).first->second;
      if (mean == keys_.size())
        keys_.push_back(key);
      means_.push_back(mean);
    }
  }
}

// A parabola along an edge lies an eighth of the change of its slope from the chord.
template <int dim>
std::vector<double> InterpolationErrors::errors_in(const Mesh<dim> &mesh, std::span<const double> u,
                                                   const Completion &complete) const
{
  std::vector<Sum> sums(keys_.size());
  std::vector<double> errors(mesh.cells.size(), 0.0);
  std::vector<bool> is_absent(mesh.cells.size(), false);
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const auto &vertices = mesh.cells[c].vertices;
    Point<dim> gradient{};
    for (int i = 0; i < dim; ++i)
      for (int d = 0; d < dim; ++d)
        gradient[d] += (u[vertices[i + 1]] - u[vertices[0]]) * gradients_[(c * dim + i) * dim + d];
    if (std::isnan(gradient[0])) {
      is_absent[c] = true;
      continue;
    }
    for (const Index mean : std::span(means_).subspan(c * (dim + 1), dim + 1)) {
      sums[mean].weight += weights_[c];
      for (int d = 0; d < dim; ++d)
        sums[mean].gradient[d] += gradient[d];
    }
  }
  if (complete)
    complete(sums);
  for (Sum &sum : sums)
    sum.gradient = 1 / sum.weight * sum.gradient;

  for (std::size_t c = 0; c < errors.size(); ++c) {
    if (is_absent[c])
      continue;
    const auto x = mesh.simplex(mesh.cells[c]).corners;
    const Index *const own = &means_[c * (dim + 1)];
    double largest = 0;
    for (int i = 1; i <= dim; ++i)
      for (int j = 0; j < i; ++j) {
        double change = 0;
        for (int d = 0; d < dim; ++d)
          change += (sums[own[i]].gradient[d] - sums[own[j]].gradient[d]) * (x[i][d] - x[j][d]);
        largest = std::max(largest, std::abs(change));
      }
    errors[c] = largest / 8;
  }
  return errors;
}

std::vector<double> InterpolationErrors::operator()(std::span<const double> u,
                                                    const Completion &complete) const
{
  return std::visit([&](const auto &own) { return errors_in(own, u, complete); }, mesh_);
}

std::vector<double> largest_at_vertices(const AnyMesh &mesh, std::span<const double> by_cell)
{
  const auto work = [&](const auto &own) {
    std::vector<double> largest(own.points.size(), 0.0);
    for (Index c = 0; c < own.cells.size(); ++c)
      for (const Index vertex : own.cells[c].vertices)
        largest[vertex] = std::max(largest[vertex], by_cell[c]);
    return largest;
  };
  return std::visit(work, mesh);
}

std::vector<double> largest_in_cells(const AnyMesh &mesh, std::span<const double> by_vertex)
{
  const auto work = [&](const auto &own) {
    std::vector<double> largest(own.cells.size(), 0.0);
    for (Index c = 0; c < own.cells.size(); ++c)
      for (const Index vertex : own.cells[c].vertices)
        largest[c] = std::max(largest[c], by_vertex[vertex]);
    return largest;
  };
  return std::visit(work, mesh);
}

} // namespace mrock
