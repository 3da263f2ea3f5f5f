#include "space/domain/domain.h"
#include "base/assertions.h"

#include <fmt/format.h>

#include <numeric>

namespace mrock {

namespace {

/// The domain of some rows and conductors. Each corner of those is among these rows, or among those
/// of the process that owns it.
Domain part_of(const Domain &whole, const std::vector<Index> &rows,
               const std::vector<Index> &conductors)
{
  Domain part{.owned = static_cast<Index>(rows.size()), .processes = whole.processes};
  std::vector<GlobalIndex> new_rows(whole.owned, 0);
  const std::size_t first = whole.processes.sum_before(rows.size());
  for (Index i = 0; i < rows.size(); ++i) {
    new_rows[rows[i]] = first + i;
    part.numbers.push_back(whole.numbers[rows[i]]);
    part.home_rows.push_back(whole.home_row(rows[i]));
  }
  new_rows = whole.exchange.with_ghosts(std::move(new_rows));

  std::vector<bool> is_touched(whole.vertices(), false);
  for (const Index c : conductors)
    for (const Index vertex : whole.corners(c))
      is_touched[vertex] = true;
  std::vector<Index> vertices = rows;
  std::vector<GlobalIndex> ghost_rows;
  for (Index ghost = whole.owned; ghost < is_touched.size(); ++ghost)
    if (is_touched[ghost]) {
      vertices.push_back(ghost);
      ghost_rows.push_back(new_rows[ghost]);
    }
  whole.visit([&]<int dim>(const Mesh<dim> &mesh) {
    auto &own = part.mesh.emplace<Mesh<dim>>(Mesh<dim>{.points = mesh.points,
                                                       .coordinates = mesh.coordinates,
                                                       .wrapped = mesh.wrapped,
                                                       .is_tiled = mesh.is_tiled});
    for (const Index c : conductors)
      if (c < mesh.cells.size())
        own.cells.push_back(mesh.cells[c]);
      else
        own.links.push_back(mesh.links[c - mesh.cells.size()]);
    own.keep_vertices(vertices);
  });
  part.exchange = GhostExchange(part.processes, part.owned, ghost_rows);
  return part;
}

template <typename Value>
std::vector<Value> largest_around(const Domain &domain, const std::vector<Value> &with_ghosts)
{
  std::vector<Value> largest = with_ghosts;
  domain.visit([&](const auto &mesh) {
    for (Index c = 0; c < mesh.conductors(); ++c) {
      const Corners corners = mesh.reach(c);
      Value inside = with_ghosts[corners.vertices[0]];
      for (const Index vertex : corners)
        inside = std::max(inside, with_ghosts[vertex]);
      for (const Index vertex : corners)
        largest[vertex] = std::max(largest[vertex], inside);
    }
  });
  largest.resize(domain.owned);
  return largest;
}

} // namespace

Patch::Patch(const Domain &whole, const RowFlags &is_chosen, const RowFlags *admitted,
             const std::function<void(std::span<Index>)> &arrange)
{
  const RowFlags marks = whole.exchange.with_ghosts(is_chosen);
  const RowFlags is_admitted =
      admitted != nullptr ? whole.exchange.with_ghosts(*admitted) : RowFlags(marks.size(), 1);
  std::vector<Index> conductors;
  std::vector<bool> is_near(marks.size(), false);
  for (Index c = 0, count = whole.conductors(); c < count; ++c) {
    const Corners corners = whole.visit([&](const auto &mesh) { return mesh.reach(c); });
    if (std::none_of(corners.begin(), corners.end(), [&](Index i) { return marks[i] != 0; }) ||
        std::any_of(corners.begin(), corners.end(), [&](Index i) { return is_admitted[i] == 0; }))
      continue;
    for (const Index i : corners)
      is_near[i] = true;
    if (std::any_of(corners.begin(), corners.end(),
                    [&](Index i) { return i < whole.owned && marks[i] != 0; }))
      conductors.push_back(c);
  }
  for (Index i = 0; i < whole.owned; ++i)
    if (is_near[i] || marks[i] != 0)
      rows.push_back(i);
  chosen = std::stable_partition(rows.begin(), rows.end(), [&](Index i) { return marks[i] != 0; }) -
           rows.begin();
  if (arrange)
    arrange({rows.data(), chosen});
  domain = part_of(whole, rows, conductors);
}

Domain Domain::whole(AnyMesh mesh)
{
  Domain domain{std::move(mesh)};
  domain.numbers.resize(domain.owned = domain.vertices());
  std::iota(domain.numbers.begin(), domain.numbers.end(), 0);
  return domain;
}

Index Domain::vertices() const
{
  return visit([](const auto &own) { return own.points.size(); });
}

Index Domain::cells() const
{
  return visit([](const auto &own) { return own.cells.size(); });
}

std::size_t Domain::grid_vertices() const
{
  return visit([](const auto &own) { return own.grid_vertices; });
}

const Labels &Domain::regions() const
{
  return *visit([](const auto &own) { return &own.regions; });
}

const Labels &Domain::boundaries() const
{
  return *visit([](const auto &own) { return &own.boundaries; });
}

Index Domain::conductors() const
{
  return visit([](const auto &own) { return own.conductors(); });
}

Label Domain::label(Index conductor) const
{
  return visit([&](const auto &own) {
    return conductor < own.cells.size() ? own.cells[conductor].region
                                        : own.links[conductor - own.cells.size()].face;
  });
}

Element Domain::element(Index conductor) const
{
  return visit([&](const auto &own) {
    return conductor < own.cells.size()
               ? Element::in(own, own.cells[conductor], own.corners(conductor))
               : Element::of(own, own.corners(conductor));
  });
}

PointSet Domain::points(Index count) const
{
  return visit([&]<int d>(const Mesh<d> &own) {
    return PointSet::of<d>(count, [&](Index i) { return own.points[i]; });
  });
}

PointSet Domain::centres(std::span<const Index> conductors) const
{
  return visit([&]<int d>(const Mesh<d> &own) {
    return PointSet::of<d>(conductors.size(), [&](Index i) {
      const Index c = conductors[i];
      return c < own.cells.size() ? own.simplex(own.cells[c]).centre()
                                  : own.points[own.corners(c)[0]];
    });
  });
}

VertexGraph Domain::graph() const
{
  return visit([](const auto &own) { return VertexGraph(own); });
}

VariableBox Domain::bounding_box() const
{
  VariableBox box;
  std::fill_n(box.begin(), dim(), Range::nothing());
  visit([&](const auto &own) {
    const auto include = [&](const auto &points) {
      for (const auto &point : points)
        for (std::size_t d = 0; d < point.size(); ++d)
          box[d].include(point[d]);
    };
    include(own.points);
    for (const auto &simplex : own.wrapped)
      include(simplex.corners);
  });
  for (int d = 0; d < dim(); ++d)
    box[d] = processes.hull(box[d]);
  return box;
}

std::string Domain::bounding_box_text() const
{
  const VariableBox box = bounding_box();
  std::string text;
  for (int d = 0; d < dim(); ++d)
    text += fmt::format("{}[{:.10g}, {:.10g}]", d > 0 ? " x " : "", box[d].low, box[d].high);
  return text;
}

std::vector<double> Domain::spread(const std::vector<double> &values) const
{
  std::vector<double> all;
  exchange.extend(values, all);
  return largest_around(*this, all);
}

RowFlags Domain::spread(const RowFlags &flags) const
{
  return largest_around(*this, exchange.with_ghosts(flags));
}

VertexMap Domain::whole_map() const
{
  if (embedding)
    return {embedding->numbers, embedding->vertices, processes};
  return {numbers, static_cast<std::size_t>(processes.sum(owned)), processes};
}

} // namespace mrock
