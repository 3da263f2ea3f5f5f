#pragma once

#include "mesh/mesh.h"
#include "mesh/vertex_graph.h"

#include <functional>

namespace mrock {

/// Orders the vertices so that a sweep finds its neighbours in the cache.
///
/// A grid is numbered line by line, which gives runs of rows with one stencil. Any other mesh is
/// numbered breadth first, as by Cuthill and McKee. deal.II's version of that needs a triangulation
/// first, which is itself built much faster from an ordered mesh.
///
/// It returns the position that each has had.
template <int dim>
std::vector<Index> number_vertices(Mesh<dim> &mesh);

/// The first `rows` vertices of a graph, in the order that number_vertices() takes if it has no
/// grid.
std::vector<Index> breadth_first_rows(const VertexGraph &graph, Index rows);

/// Orders the cells by their lowest vertex, and returns the position that each has had.
template <int dim>
std::vector<Index> sort_cells(Mesh<dim> &mesh);

/// Within short stretches, brings rows of equal length together, so that those which share a SIMD
/// vector need no padding.
void group_by_length(std::span<Index> rows, const std::function<std::size_t(Index)> &length);

/// Whether a point comes before another in line_by_line().
template <std::size_t dim>
bool is_earlier_by_line(const std::array<double, dim> &a, const std::array<double, dim> &b)
{
  return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

/// The points in the order of their last coordinate, then of the one before, and so on.
template <int dim>
std::vector<Index> line_by_line(const std::vector<Point<dim>> &points);

} // namespace mrock
