#include "adaptation/forest_mesh.h"

namespace mrock {

std::array<double, 3> ForestMesh::centre(Index cell) const
{
  std::array<double, 3> x{};
  std::visit(
      [&](const auto &own) { std::ranges::copy(own.simplex(own.cells[cell]).centre(), x.begin()); },
      share.mesh);
  return x;
}

std::vector<double> ForestMesh::generations() const
{
  std::vector<double> all(leaves.size());
  std::ranges::transform(leaves, all.begin(), &CellId::generation);
  return all;
}

std::vector<double> ForestMesh::diameters() const
{
  std::vector<double> all;
  std::visit(
      [&](const auto &own) {
        for (const auto &cell : own.cells)
          all.push_back(own.simplex(cell).diameter());
      },
      share.mesh);
  return all;
}

std::vector<double> ForestMesh::largest_at_vertices(std::span<const double> by_cell) const
{
  const std::vector<double> own = mrock::largest_at_vertices(share.mesh, by_cell);
  return map.fetch(map.deposit(
      std::span(own), 0.0, [](double &entry, double value) { entry = std::max(entry, value); }));
}

ForestErrors::ForestErrors(const ForestMesh &mesh) : own_(mesh.share.mesh)
{
  if (mesh.processes.count() == 1)
    return;
  constexpr int bits = InterpolationErrors::label_bits;
  std::vector<GlobalIndex> keys = own_.keys();
  for (GlobalIndex &key : keys)
    key = mesh.share.numbers[key >> bits] << bits | static_cast<Label>(key);
  const Renumbering sums(keys, mesh.share.all_vertices << bits, mesh.processes);
  sums_.emplace(sums.numbers, sums.all, mesh.processes);
}

std::vector<double> ForestErrors::operator()(std::span<const double> at_vertices) const
{
  using Sum = InterpolationErrors::Sum;
  const auto add = [](Sum &entry, const Sum &more) {
    entry = {entry.gradient + more.gradient, entry.weight + more.weight};
  };
  return own_(at_vertices, [&](std::vector<Sum> &sums) {
    if (sums_)
      sums = sums_->fetch(sums_->deposit<Sum>(sums, {}, add));
  });
}

} // namespace mrock
