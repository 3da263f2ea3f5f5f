#include "mesh/refinement.h"
#include "mesh/subdivision.h"
#include "mesh/whole_cell.h"

#include <bit>

namespace mrock {
namespace {

/// Freudenthal's children. In this order of their corners, at most three shapes ever arise.
///
/// A child is a path from the midpoint of corners 0 and k to that of k and dim. Each step raises
/// the first or the second of the pair, so the children are the words of dim bits.
template <int dim>
std::array<ChildCorner, dim + 1> freudenthal_child(unsigned word)
{
  std::array<ChildCorner, dim + 1> corners{{{0, std::popcount(word)}}};
  for (int i = 0; i < dim; ++i) {
    corners[i + 1] = corners[i];
    ++corners[i + 1][(word >> i & 1) != 0 ? 0 : 1];
  }
  return corners;
}

/// The four inner children meet along the line from the midpoint of corners 0 and 2 to that of 1
/// and 3. They have the best shapes when that is the shortest of the three such lines.
void choose_inner_edge(const Mesh<3> &mesh, Cell<3> &cell)
{
  const auto length = [&](const Cell<3> &candidate) {
    const auto x = mesh.simplex(candidate).corners;
    return norm(x[0] + x[2] - x[1] - x[3]);
  };
  const double margin = mesh.grid_vertices > 0 ? 1 + 1e-6 : 1; // a tie keeps the pattern of a grid
  const Cell<3> original = cell;
  for (const int other : {1, 3}) {
    Cell<3> candidate = original;
    swap_corners(candidate, 2, other);
    if (margin * length(candidate) < length(cell))
      cell = candidate;
  }
}

} // namespace

template <int dim>
void refine_globally(Mesh<dim> &mesh, unsigned levels, OtherParts *others)
{
  while (mesh.is_tiled && levels > 0) {
    refine_whole_cells(mesh);
    --levels;
  }
  if constexpr (dim == 3)
    if (levels > 0)
      for (Cell<3> &cell : mesh.cells)
        choose_inner_edge(mesh, cell);

  for (unsigned level = 0; level < levels; ++level) {
    Subdivision<dim> subdivision(mesh.points, others);
    std::vector<Cell<dim>> children;
    children.reserve(mesh.cells.size() << dim);
    for (const Cell<dim> &cell : mesh.cells)
      for (unsigned word = 0; word < 1U << dim; ++word)
        children.push_back(subdivision.child(cell, freudenthal_child<dim>(word)));
    mesh.cells = std::move(children);
    mesh.grid_vertices = std::min(mesh.grid_vertices << dim, mesh.points.size());
  }
}

template void refine_globally(Mesh<1> &, unsigned, OtherParts *);
template void refine_globally(Mesh<2> &, unsigned, OtherParts *);
template void refine_globally(Mesh<3> &, unsigned, OtherParts *);

} // namespace mrock
