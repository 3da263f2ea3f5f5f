#include "adaptation/presence.h"

#include "base/assertions.h"

namespace mrock {

Presence::Presence(SolverMesh whole, std::size_t roots, const Communicator &processes)
    : processes_(processes), statuses_(roots, Status::there)
{
  set_mesh(std::move(whole));
}

void Presence::set_mesh(SolverMesh whole)
{
  whole_ = std::move(whole);
  map_ = VertexMap(whole_.share.numbers, whole_.share.all_vertices, processes_);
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
  const MeshShare &whole = whole_.share;
  std::vector<GlobalIndex> used;
  const auto select = [&](auto mesh) -> AnyMesh {
    RowFlags is_used(mesh.points.size(), 0);
    Index kept = 0;
    for (Index c = 0; c < mesh.cells.size(); ++c)
      if (roots_in_part_[whole_.roots[c]])
        for (const Index vertex : (mesh.cells[kept++] = mesh.cells[c]).vertices)
          is_used[vertex] = 1;
    mesh.cells.resize(kept);
    std::erase_if(mesh.links, [&](const Link &link) {
      return is_used[link.vertices[0]] == 0 || is_used[link.vertices[1]] == 0;
    });
    for (const Index vertex : mesh.drop_unused_vertices())
      used.push_back(whole.numbers[vertex]);
    return mesh;
  };
  AnyMesh mesh = std::visit(select, whole.mesh);
  Renumbering part(used, whole.all_vertices, processes_);
  std::visit([&](auto &own) { own.grid_vertices = std::min(own.grid_vertices, part.all); }, mesh);
  Embedding embedding{
      VertexMap(part.numbers, part.all, processes_)
          .deposit<GlobalIndex>(used, 0,
                                [](GlobalIndex &entry, GlobalIndex number) { entry = number; }),
      whole.all_vertices};
  return {{std::move(mesh), std::move(part.numbers), part.all},
          std::make_shared<const Embedding>(std::move(embedding))};
}

FieldBlock Presence::evaluate(std::span<const Index> roots, const ValueAt &value_at) const
{
  std::vector<bool> is_chosen(statuses_.size(), false);
  for (const Index root : roots)
    is_chosen[root] = true;
  std::vector<double> field(whole_.share.numbers.size(), NAN);
  const auto work = [&](const auto &mesh) {
    for (Index c = 0; c < mesh.cells.size(); ++c)
      if (const Index root = whole_.roots[c]; is_chosen[root])
        for (const Index vertex : mesh.cells[c].vertices)
          field[vertex] = value_at(root, mesh.points[vertex]);
  };
  std::visit(work, whole_.share.mesh);
  return map_.deposit(field);
}

std::vector<double> Presence::integrals(const FieldBlock &block) const
{
  const std::vector<double> field = map_.fetch(block);
  std::vector<double> all(statuses_.size(), 0.0);
  const auto work = [&]<int dim>(const Mesh<dim> &mesh) {
    for (Index c = 0; c < mesh.cells.size(); ++c) {
      double sum = 0;
      for (const Index vertex : mesh.cells[c].vertices)
        sum += field[vertex];
      all[whole_.roots[c]] += mesh.simplex(mesh.cells[c]).volume() * sum / (dim + 1);
    }
  };
  std::visit(work, whole_.share.mesh);
  processes_.sum(all);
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
