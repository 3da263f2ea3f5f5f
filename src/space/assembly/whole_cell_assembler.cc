#include "space/assembly/whole_cell_assembler.h"

#include "space/assembly/cell_rules.h"

#include <numeric>

namespace mrock {
namespace {

template <int dim>
Assembler::Integrals integrals_of(const WholeCell<dim> &cell, std::span<const double> values)
{
  return {cell.first, {cell.begin(), cell.end()}, values};
}

} // namespace

template <int dim>
void WholeCellAssembler<dim>::for_each_batch(const std::function<void(const Batch &)> &visit) const
{
  const std::size_t batch_size = is_direct_ ? 64 : 4096;
  std::array<Batch, 9> batches;
  for (Index c = 0; c < mesh_.cells.size();) {
    const WholeCell<dim> cell = in_the_order_of_dealii(WholeCell<dim>(mesh_, c));
    c += cell.tiles;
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
std::unique_ptr<DealIIAssembler<dim>>
WholeCellAssembler<dim>::assembler_of(const Batch &batch) const
{
  CellList list;
  for (const WholeCell<dim> &cell : batch) {
    std::vector<Index> &vertices = list.cells.emplace_back(cell.count);
    std::iota(vertices.begin(), vertices.end(), list.coordinates.size() / dim);
    for (const Point<dim> &point : std::span(cell.points).first(cell.count))
      list.coordinates.insert(list.coordinates.end(), point.begin(), point.end());
  }
  return DealIIAssembler<dim>::make(list, DealIIAssembler<dim>::weight_of(mesh_.coordinates));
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
      return assembler_of(batch)->for_each_volume(
          [&](const Integrals &own) { visit(integrals_of(batch[own.cell], own.values)); });
    for (const WholeCell<dim> &cell : batch) {
      const CellMoments<dim> moments = moments_of(gauss_rule(cell, mesh_.coordinates));
      visit(integrals_of(cell, std::span(moments.values).first(cell.count)));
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
      share_quadrilateral(mesh_, face.cell, face.vertices, shares);
    visit({face.cell, face.vertices, shares, face.is_outer});
  });
}

template <int dim>
void WholeCellAssembler<dim>::for_each_stiffness(const CellConductivity &k,
                                                 const Visit &visit) const
{
  std::array<double, 9> room{};
  const auto finish = [&](const WholeCell<dim> &cell, CellMatrix matrix,
                          const CellMoments<dim> &moments) {
    blend_with_corner_rule(cell, moments, mean_of(k, cell, room), matrix);
    visit(integrals_of(cell, std::span(matrix).first(cell.count * cell.count)));
  };
  for_each_batch([&](const Batch &batch) {
    if (is_direct_) {
      for (const WholeCell<dim> &cell : batch) {
        const std::vector<RulePoint<dim>> rule = gauss_rule(cell, mesh_.coordinates);
        finish(cell, stiffness_of(rule, cell.count, mean_of(k, cell, room)), moments_of(rule));
      }
      return;
    }
    const auto assembler = assembler_of(batch);
    std::vector<CellMoments<dim>> moments(batch.size());
    assembler->for_each_moments(
        [&](Index own, const CellMoments<dim> &found) { moments[own] = found; });
    assembler->for_each_stiffness([&](Index own) { return mean_of(k, batch[own], room); },
                                  [&](const Integrals &own) {
                                    CellMatrix matrix{};
                                    std::ranges::copy(own.values, matrix.begin());
                                    finish(batch[own.cell], matrix, moments[own.cell]);
                                  });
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
    assembler_of(batch)->for_each_sample(values, [&](const CellSamples<dim> &own) {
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
