#include "adaptation/presence.h"

#include "mesh/numbering.h"

namespace mrock {

AnyMesh Presence::make_mesh()
{
  const auto select = [&](auto mesh) -> AnyMesh {
    if (order_.empty())
      order_ = line_by_line(mesh.points);
    numbers_.assign(mesh.points.size(), absent);
    Index kept = 0;
    for (Index c = 0; c < statuses_.size(); ++c)
      if (statuses_[c] == Status::there)
        for (const Index vertex : (mesh.cells[kept++] = mesh.cells[c]).vertices)
          numbers_[vertex] = 0;
    mesh.cells.resize(kept);
    for (Index count = 0; const Index vertex : order_)
      numbers_[vertex] = numbers_[vertex] == absent ? absent : count++;
    std::erase_if(mesh.links, [&](const Link &link) {
      return numbers_[link.vertices[0]] == absent || numbers_[link.vertices[1]] == absent;
    });
    mesh.drop_unused_vertices();
    mesh.grid_vertices = std::min(mesh.grid_vertices, mesh.points.size());
    return mesh;
  };
  return std::visit(select, whole_);
}

Interpolation Presence::places_in(std::span<const Index> earlier_numbers) const
{
  std::vector<Interpolation::Place> places;
  for (const Index vertex : order_)
    if (numbers_[vertex] != absent)
      places.push_back(earlier_numbers[vertex] == absent
                           ? Interpolation::Place()
                           : Interpolation::Place{{earlier_numbers[vertex]}, {1}});
  return Interpolation(std::move(places));
}

} // namespace mrock
