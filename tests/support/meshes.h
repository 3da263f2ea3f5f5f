#pragma once

#include "mesh/shapes.h"

#include <random>

namespace mrock::test {

/// A shape with a notch and two materials, "lower" (x < 0.5) and "upper", whose interface is the
/// boundary "interface". Its vertices are jittered, and its cells list their corners in any order.
template <int dim>
Mesh<dim> rough_mesh(unsigned cells_per_side, unsigned seed)
{
  Mesh<dim> mesh = make_shape<dim>(dim == 2 ? Shape::lshape : Shape::fichera, {1, 1, 1},
                                   {cells_per_side, cells_per_side, cells_per_side});
  mesh.grid_vertices = 0;
  mesh.regions = {{{1, "lower"}, {2, "upper"}}, {{}, {0}, {1}}};
  mesh.boundaries.sets.push_back({mesh.boundaries.groups.size()});
  mesh.boundaries.groups.push_back({20, "interface"});

  std::mt19937 random(seed);
  for (Cell<dim> &cell : mesh.cells) {
    const Simplex<dim> simplex = mesh.simplex(cell);
    cell.region = simplex.centre()[0] < 0.5 ? 1 : 2;
    const auto is_on_interface = [](const Point<dim> &x) { return x[0] == 0.5; };
    if (std::count_if(simplex.corners.begin(), simplex.corners.end(), is_on_interface) == dim)
      for (int i = 0; i <= dim; ++i)
        if (!is_on_interface(simplex.corners[i]) && cell.faces[i] == 0)
          cell.faces[i] = mesh.boundaries.sets.size() - 1;
    for (int i = 1; i <= dim; ++i) {
      const int j = random() % (i + 1);
      std::swap(cell.vertices[i], cell.vertices[j]);
      std::swap(cell.faces[i], cell.faces[j]);
    }
  }
  std::uniform_real_distribution<double> jitter(-0.15 / cells_per_side, 0.15 / cells_per_side);
  for (Point<dim> &point : mesh.points)
    for (double &x : point)
      x += x == 0 || x == 0.5 || x == 1 ? 0 : jitter(random);
  return mesh;
}

} // namespace mrock::test
