#pragma once

#include "mesh/mesh.h"

#include <functional>

namespace mrock {

/// Orders the vertices so that a sweep finds its neighbours in the cache.
///
/// A grid is numbered line by line, which gives runs of rows with one stencil. Any other mesh is
/// numbered breadth first, as by Cuthill and McKee. deal.II's version of that needs a triangulation
/// first, which is itself built much faster from an ordered mesh.
template <int dim>
void number_vertices(Mesh<dim> &mesh);

/// Orders the cells by their lowest vertex, and returns the position that each has had.
template <int dim>
std::vector<Index> sort_cells(Mesh<dim> &mesh);

/// Within short stretches, brings rows of equal length together, so that those which share a SIMD
/// vector need no padding.
void group_by_length(std::span<Index> rows, const std::function<std::size_t(Index)> &length);

/// The points in the order of their last coordinate, then of the one before, and so on.
template <int dim>
std::vector<Index> line_by_line(const std::vector<Point<dim>> &points);

} // namespace mrock
