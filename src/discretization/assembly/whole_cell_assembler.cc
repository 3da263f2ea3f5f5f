#include "discretization/assembly/whole_cell_assembler.h"

#include <numeric>

namespace mrock {
namespace {

/// A point of the rule, on a real cell.
template <int dim>
struct MappedPoint {
  double measure = 0;
  std::array<Point<dim>, 8> gradients{};

  MappedPoint(const ReferencePoint<dim> &reference, const WholeCell<dim> &cell,
              Coordinates coordinates)
  {
    Simplex<dim> tangents{}; // from the origin, along each axis of the reference cell
    double x = 0;
    for (int i = 0; i < cell.count; ++i) {
      x += reference.values[i] * cell.points[i][0];
      for (int d = 0; d < dim; ++d)
        tangents.corners[d + 1] =
            tangents.corners[d + 1] + reference.gradients[i][d] * (cell.points[i] - cell.points[0]);
    }
    const auto [normals, determinant] = tangents.frame();
    measure = reference.weight * determinant * swept_measure(coordinates, x);
    for (int i = 0; i < cell.count; ++i)
      for (int d = 0; d < dim; ++d)
        gradients[i] =
            gradients[i] + reference.gradients[i][d] * (1 / determinant) * normals[d + 1];
  }
};

template <int dim>
const std::vector<ReferencePoint<dim>> &rule_for(int corners, Coordinates coordinates)
{
  thread_local std::array<std::array<std::vector<ReferencePoint<dim>>, 2>, 9> rules;
  const bool has_weight = coordinates != Coordinates::cartesian;
  auto &rule = rules[corners][has_weight ? 1 : 0];
  if (rule.empty())
    rule = ReferencePoint<dim>::all_of(corners, has_weight);
  return rule;
}

template <int dim>
Assembler::Integrals integrals_of(const WholeCell<dim> &cell, std::span<const double> values)
{
  return {cell.first, {cell.begin(), cell.end()}, values};
}

/// If a triangle is half of a face of the cell, its vertices get their shares of that whole face.
void share_quadrilateral(const WholeCell<3> &cell, std::span<const Index> triangle,
                         std::span<double> shares)
{
  for (const std::vector<int> &face : faces_of(3, cell.count)) {
    const auto position = [&](std::size_t k) {
      return std::ranges::find(triangle, cell.vertices[face[k % 4]]) - triangle.begin();
    };
    if (face.size() < 4 || std::ranges::count(std::array{0, 1, 2, 3}, 3, position) != 1)
      continue;
    std::array<double, 4> at_corners{}; // the area of the triangle at each
    for (std::size_t k = 0; k < 4; ++k)
      at_corners[k] = Simplex<3>{{cell.points[face[k]], cell.points[face[(k + 1) % 4]],
                                  cell.points[face[(k + 3) % 4]], cell.points[face[k]]}}
                          .face_area(3);
    const double area = std::reduce(at_corners.begin(), at_corners.end()) / 2;
    for (std::size_t k = 0; k < 4; ++k)
      if (position(k) < 3) // the ends of the diagonal are in both halves
        shares[position(k)] = (area + at_corners[k]) / (position(k + 2) < 3 ? 12 : 6);
  }
}

} // namespace

template <int dim>
void WholeCellAssembler<dim>::for_each_batch(const std::function<void(const Batch &)> &visit) const
{
  const std::size_t batch_size = is_direct_ ? 64 : 4096;
  std::array<Batch, 9> batches;
  for (Index c = 0; c < mesh_.cells.size();) {
    WholeCell<dim> cell(mesh_, c);
    c += cell.tiles;
    for (int k = 2; k + 1 < cell.count && cell.count != dim + 1 && cell.count != 6; k += 4) {
      std::swap(cell.vertices[k], cell.vertices[k + 1]); // deal.II numbers a square line by line
      std::swap(cell.points[k], cell.points[k + 1]);
    }
    Batch &batch = batches[cell.count];
    batch.push_back(cell);
    if (batch.size() == batch_size) {
      visit(batch);
      batch.clear();
    }
  }
  for (const Batch &batch : batches)
    if (!batch.empty())
      visit(batch);
}

template <int dim>
DealIIAssembler<dim> WholeCellAssembler<dim>::assembler_of(const Batch &batch) const
{
  CellList list;
  for (const WholeCell<dim> &cell : batch) {
    std::vector<Index> &vertices = list.cells.emplace_back(cell.count);
    std::iota(vertices.begin(), vertices.end(), list.coordinates.size() / dim);
    for (const Point<dim> &point : std::span(cell.points).first(cell.count))
      list.coordinates.insert(list.coordinates.end(), point.begin(), point.end());
  }
  return DealIIAssembler<dim>(list, DealIIAssembler<dim>::weight_of(mesh_.coordinates));
}

template <int dim>
std::span<const double> WholeCellAssembler<dim>::mean_of(const CellConductivity &k,
                                                         const WholeCell<dim> &cell,
                                                         std::array<double, 9> &room) const
{
  const std::span<const double> first = k(cell.first);
  std::ranges::copy(first, room.begin());
  for (Index c = cell.first + 1; c < cell.first + cell.tiles; ++c)
    for (std::size_t e = 0; const double entry : k(c)) {
      if (entry != first[e])
        room[e] += (entry - first[e]) * mesh_.simplex(mesh_.cells[c]).volume() /
                   (cell.upright + cell.inverted);
      ++e;
    }
  return std::span(room).first(first.size());
}

template <int dim>
void WholeCellAssembler<dim>::for_each_volume(const Visit &visit) const
{
  for_each_batch([&](const Batch &batch) {
    if (!is_direct_)
      return assembler_of(batch).for_each_volume(
          [&](const Integrals &own) { visit(integrals_of(batch[own.cell], own.values)); });
    for (const WholeCell<dim> &cell : batch) {
      std::array<double, 8> shares{};
      for (const ReferencePoint<dim> &point : rule_for<dim>(cell.count, mesh_.coordinates)) {
        const double measure = MappedPoint(point, cell, mesh_.coordinates).measure;
        for (int i = 0; i < cell.count; ++i)
          shares[i] += measure * point.values[i];
      }
      visit(integrals_of(cell, std::span(shares).first(cell.count)));
    }
  });
}

template <int dim>
void WholeCellAssembler<dim>::for_each_area(const std::function<bool(Index)> &wanted,
                                            const Visit &visit) const
{
  DirectAssembler<dim>(mesh_).for_each_area(wanted, [&](const Integrals &face) {
    std::array<double, dim> shares{};
    std::ranges::copy(face.values, shares.begin());
    if constexpr (dim == 3)
      share_quadrilateral(WholeCell<3>(mesh_, face.cell), face.vertices, shares);
    visit({face.cell, face.vertices, shares, face.is_outer});
  });
}

template <int dim>
void WholeCellAssembler<dim>::for_each_stiffness(const CellConductivity &k,
                                                 const Visit &visit) const
{
  std::array<double, 9> room{};
  for_each_batch([&](const Batch &batch) {
    if (!is_direct_)
      return assembler_of(batch).for_each_stiffness(
          [&](Index own) { return mean_of(k, batch[own], room); },
          [&](const Integrals &own) { visit(integrals_of(batch[own.cell], own.values)); });
    for (const WholeCell<dim> &cell : batch) {
      const std::span<const double> conductivity = mean_of(k, cell, room);
      std::array<double, 64> matrix{};
      for (const ReferencePoint<dim> &reference : rule_for<dim>(cell.count, mesh_.coordinates)) {
        const MappedPoint point(reference, cell, mesh_.coordinates);
        for (int i = 0; i < cell.count; ++i) {
          const Point<dim> flux = times(conductivity, point.measure * point.gradients[i]);
          for (int j = 0; j < cell.count; ++j)
            matrix[i * cell.count + j] += dot(flux, point.gradients[j]);
        }
      }
      visit(integrals_of(cell, std::span(matrix).first(cell.count * cell.count)));
    }
  });
}

template <int dim>
void WholeCellAssembler<dim>::for_each_sample(
    std::span<const double> u, const std::function<void(const CellSamples<dim> &)> &visit) const
{
  for_each_batch([&](const Batch &batch) {
    std::vector<double> values;
    for (const WholeCell<dim> &cell : batch)
      for (const Index vertex : cell)
        values.push_back(u[vertex]);
    CellSamples<dim> samples;
    assembler_of(batch).for_each_sample(values, [&](const CellSamples<dim> &own) {
      samples = own;
      samples.cell = batch[own.cell].first;
      visit(samples);
    });
  });
}

template class WholeCellAssembler<1>;
template class WholeCellAssembler<2>;
template class WholeCellAssembler<3>;

} // namespace mrock
