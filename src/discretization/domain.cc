#include "discretization/domain.h"

#include <fmt/format.h>

#include <numeric>

namespace mrock {

template <int dim>
Domain<dim> Domain<dim>::whole(Mesh<dim> mesh)
{
  std::vector<Index> numbers(mesh.points.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  const Index owned = numbers.size();
  return {std::move(mesh), owned, std::move(numbers)};
}

template <int dim>
Domain<dim> Domain<dim>::of(MeshPart<dim> part, const Processes &processes)
{
  part.numbers.resize(part.owned);
  return {std::move(part.mesh), part.owned, std::move(part.numbers), processes,
          GhostExchange(processes, part.owned, part.ghost_rows)};
}

template <int dim>
Domain<dim> Domain<dim>::patch(const std::vector<Index> &rows, std::vector<Cell<dim>> cells) const
{
  Domain patch{.mesh = {.points = mesh.points, .cells = std::move(cells)},
               .owned = static_cast<Index>(rows.size()),
               .processes = processes};

  std::vector<double> new_rows(owned, 0.0);
  const std::size_t first = processes.sum_before(rows.size());
  for (Index i = 0; i < rows.size(); ++i) {

    new_rows[rows[i]] = static_cast<double>(first + i);
    patch.numbers.push_back(numbers[rows[i]]);
  }
  std::vector<double> all_new_rows;
  exchange.extend(new_rows, all_new_rows);

  std::vector<bool> is_touched(mesh.points.size(), false);
  for (const Cell<dim> &cell : patch.mesh.cells)
    for (const Index vertex : cell.vertices)
      is_touched[vertex] = true;
  std::vector<Index> vertices = rows;
  std::vector<Index> ghost_rows;
  for (Index ghost = owned; ghost < mesh.points.size(); ++ghost)
    if (is_touched[ghost]) {
      vertices.push_back(ghost);
      ghost_rows.push_back(static_cast<Index>(all_new_rows[ghost]));
    }
  patch.mesh.keep_vertices(vertices);
  patch.exchange = GhostExchange(processes, patch.owned, ghost_rows);
  return patch;
}

template <int dim>
Box Domain<dim>::bounding_box() const
{
  Box box;
  for (int d = 0; d < dim; ++d) {
    box[d] = Range::nothing();
    for (const Point<dim> &point : mesh.points)
      box[d].include(point[d]);
    box[d] = processes.hull(box[d]);
  }
  return box;
}

template <int dim>
std::string Domain<dim>::bounding_box_text() const
{
  const Box box = bounding_box();
  std::string text;
  for (int d = 0; d < dim; ++d)
    text += fmt::format("{}[{:.10g}, {:.10g}]", d > 0 ? " x " : "", box[d].low, box[d].high);
  return text;
}

template <int dim>
std::vector<double> Domain<dim>::spread(const std::vector<double> &values) const
{
  std::vector<double> all;
  exchange.extend(values, all);
  std::vector<double> largest = all;
  for (const Cell<dim> &cell : mesh.cells) {
    double in_cell = all[cell.vertices[0]];
    for (const Index vertex : cell.vertices)
      in_cell = std::max(in_cell, all[vertex]);
    for (const Index vertex : cell.vertices)
      largest[vertex] = std::max(largest[vertex], in_cell);
  }
  largest.resize(owned);
  return largest;
}

template struct Domain<2>;
template struct Domain<3>;

} // namespace mrock
