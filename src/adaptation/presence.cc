#include "adaptation/presence.h"

#include "base/assertions.h"
#include "mesh/numbering.h"

namespace mrock {

Presence::Presence(SolverMesh whole) : statuses_(whole.roots.size(), Status::there)
{
  set_mesh(std::move(whole));
}

void Presence::set_mesh(SolverMesh whole)
{
  whole_ = std::move(whole);
  const std::vector<Index> order =
      std::visit([](const auto &mesh) { return line_by_line(mesh.points); }, whole_.mesh);
  numbers_.resize(order.size());
  for (Index number = 0; const Index vertex : order)
    numbers_[vertex] = number++;
  roots_in_part_.clear();
}

std::vector<bool> Presence::roots_in_part() const
{
  std::vector<bool> all;
  all.reserve(statuses_.size());
  for (const Status status : statuses_)
    all.push_back(status == Status::there || status == Status::leaving);
  return all;
}

Presence::Part Presence::make_part()
{
  roots_in_part_ = roots_in_part();
  RowFlags is_used(vertices(), 0); // by number
  const auto select = [&](auto mesh) -> AnyMesh {
    Index kept = 0;
    for (Index c = 0; c < mesh.cells.size(); ++c)
      if (roots_in_part_[whole_.roots[c]])
        for (const Index vertex : (mesh.cells[kept++] = mesh.cells[c]).vertices)
          is_used[numbers_[vertex]] = 1;
    mesh.cells.resize(kept);
    std::erase_if(mesh.links, [&](const Link &link) {
      return is_used[numbers_[link.vertices[0]]] == 0 || is_used[numbers_[link.vertices[1]]] == 0;
    });
    mesh.drop_unused_vertices();
    mesh.grid_vertices = std::min(mesh.grid_vertices, mesh.points.size());
    return mesh;
  };
  AnyMesh mesh = std::visit(select, whole_.mesh);
  Embedding embedding{{}, vertices()};
  for (Index number = 0; number < vertices(); ++number)
    if (is_used[number] != 0)
      embedding.numbers.push_back(number);
  return {std::move(mesh), std::make_shared<const Embedding>(std::move(embedding))};
}

void Presence::evaluate(std::span<const Index> roots, const ValueAt &value_at,
                        std::span<double> field) const
{
  std::vector<bool> is_chosen(statuses_.size(), false);
  for (const Index root : roots)
    is_chosen[root] = true;
  const auto work = [&](const auto &mesh) {
    for (Index c = 0; c < mesh.cells.size(); ++c)
      if (const Index root = whole_.roots[c]; is_chosen[root])
        for (const Index vertex : mesh.cells[c].vertices)
          field[numbers_[vertex]] = value_at(root, mesh.points[vertex]);
  };
  std::visit(work, whole_.mesh);
}

std::vector<double> Presence::integrals(std::span<const double> field) const
{
  std::vector<double> all(statuses_.size(), 0.0);
  const auto work = [&]<int dim>(const Mesh<dim> &mesh) {
    for (Index c = 0; c < mesh.cells.size(); ++c) {
      double sum = 0;
      for (const Index vertex : mesh.cells[c].vertices)
        sum += field[numbers_[vertex]];
      all[whole_.roots[c]] += mesh.simplex(mesh.cells[c]).volume() * sum / (dim + 1);
    }
  };
  std::visit(work, whole_.mesh);
  return all;
}

void Presence::archive(const Archive &archive)
{
  std::vector<double> codes(statuses_.size());
  std::ranges::transform(statuses_, codes.begin(),
                         [](Status status) { return static_cast<int>(status); });
  archive("statuses", codes, {FieldKind::Place::given_cell});
  MROCK_ASSERT(codes.size() == statuses_.size(), "each cell has a status");
  std::ranges::transform(codes, statuses_.begin(), [](double code) {
    return static_cast<Status>(std::clamp(code, 0.0, 3.0));
  });
}

} // namespace mrock
