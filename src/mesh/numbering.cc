#include "mesh/numbering.h"

#include "mesh/vertex_graph.h"

#include <numeric>

namespace mrock {
namespace {

/// Appends the vertices that can be reached from `start`, nearest first, and marks them.
void visit_from(const VertexGraph &graph, Index start, std::vector<bool> &is_visited,
                std::vector<Index> &order)
{
  std::size_t next = order.size();
  order.push_back(start);
  is_visited[start] = true;
  for (; next < order.size(); ++next)
    for (const Index neighbour : graph.of(order[next]))
      if (!is_visited[neighbour]) {
        is_visited[neighbour] = true;
        order.push_back(neighbour);
      }
}

/// A first search finds a far end of each connected part, from which the fronts are narrow.
std::vector<Index> breadth_first(const VertexGraph &graph)
{
  std::vector<Index> scouted;
  std::vector<Index> order;
  std::vector<bool> is_scouted(graph.size(), false);
  std::vector<bool> is_ordered(graph.size(), false);
  for (Index vertex = 0; vertex < graph.size(); ++vertex)
    if (!is_scouted[vertex]) {
      visit_from(graph, vertex, is_scouted, scouted);
      visit_from(graph, scouted.back(), is_ordered, order);
    }
  return order;
}

} // namespace

// A counting sort.
template <int dim>
std::vector<Index> sort_cells(Mesh<dim> &mesh)
{
  const auto lowest = [&](Index cell) { return std::ranges::min(mesh.reach(cell)); };
  std::vector<Index> next(mesh.points.size() + 1, 0);
  for (Index c = 0; c < mesh.cells.size(); ++c)
    ++next[lowest(c) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Cell<dim>> sorted(mesh.cells.size());
  std::vector<Index> origins(mesh.cells.size());
  for (Index c = 0; c < mesh.cells.size(); ++c) {
    const Index position = next[lowest(c)]++;
    sorted[position] = mesh.cells[c];
    origins[position] = c;
  }
  mesh.cells = std::move(sorted);
  return origins;
}

void group_by_length(std::span<Index> rows, const std::function<std::size_t(Index)> &length)
{
  constexpr std::size_t stretch = 512; // rows move only within one, so neighbours stay near
  for (std::size_t first = 0; first < rows.size(); first += stretch) {
    const auto part = rows.subspan(first, std::min(stretch, rows.size() - first));
    const bool ascends = first / stretch % 2 == 0; // so that adjacent stretches meet at one length
    std::stable_sort(part.begin(), part.end(), [&](Index a, Index b) {
      return ascends ? length(a) < length(b) : length(a) > length(b);
    });
  }
}

template <int dim>
std::vector<Index> line_by_line(const std::vector<Point<dim>> &points)
{
  std::vector<Index> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return is_earlier_by_line(points[a], points[b]); });
  return order;
}

std::vector<Index> breadth_first_rows(const VertexGraph &graph, Index rows)
{
  std::vector<Index> order = breadth_first(graph);
  std::erase_if(order, [&](Index vertex) { return vertex >= rows; });
  group_by_length(order, [&](Index vertex) { return graph.of(vertex).size(); });
  return order;
}

template <int dim>
std::vector<Index> number_vertices(Mesh<dim> &mesh)
{
  std::vector<Index> order = mesh.grid_vertices > 0
                                 ? line_by_line(mesh.points)
                                 : breadth_first_rows(VertexGraph(mesh), mesh.points.size());
  mesh.keep_vertices(order);
  return order;
}

template std::vector<Index> line_by_line(const std::vector<Point<1>> &);
template std::vector<Index> line_by_line(const std::vector<Point<2>> &);
template std::vector<Index> line_by_line(const std::vector<Point<3>> &);
template std::vector<Index> number_vertices(Mesh<1> &);
template std::vector<Index> sort_cells(Mesh<1> &);
template std::vector<Index> number_vertices(Mesh<2> &);
template std::vector<Index> sort_cells(Mesh<2> &);
template std::vector<Index> number_vertices(Mesh<3> &);
template std::vector<Index> sort_cells(Mesh<3> &);

} // namespace mrock
