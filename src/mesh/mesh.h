#pragma once

#include "base/index.h"
#include "mesh/simplex.h"

#include <string>
#include <variant>
#include <vector>

namespace mrock {

/// A physical group of cells or of faces.
struct Group {
  int number = 0;
  std::string name; ///< UTF-8; may be empty

  bool operator==(const Group &) const = default;
};

/// Stands for a set of groups, since a cell or a face may be in several. Zero is the empty set.
using Label = std::uint16_t;

/// The groups of one kind, and what each label stands for.
struct Labels {
  std::vector<Group> groups;
  std::vector<std::vector<std::size_t>> sets = {{}}; ///< by label: ascending positions in `groups`
};

template <int dim>
struct Cell {
  std::array<Index, dim + 1> vertices{}; ///< in either orientation
  Label region = 0;
  std::array<Label, dim + 1> faces{}; ///< face i is opposite vertex i; both its cells carry a label
};

/// A conforming mesh of triangles or tetrahedra. Every point is a vertex of some cell.
template <int dim>
struct Mesh {
  std::vector<Point<dim>> points;
  std::vector<Cell<dim>> cells;
  Labels regions;
  Labels boundaries; ///< may name interior faces too

  /// How many of the vertices are those of a built-in shape's grid. None in an imported mesh.
  std::size_t grid_vertices = 0;

  [[nodiscard]] Simplex<dim> simplex(const Cell<dim> &cell) const
  {
    return Simplex<dim>::of(points, cell.vertices);
  }

  /// Keeps these vertices alone, in this order. They must include those of all cells.
  void keep_vertices(const std::vector<Index> &kept)
  {
    std::vector<Index> numbers(points.size());
    std::vector<Point<dim>> kept_points(kept.size());
    for (Index i = 0; i < kept.size(); ++i) {
      numbers[kept[i]] = i;
      kept_points[i] = points[kept[i]];
    }
    points = std::move(kept_points);
    for (Cell<dim> &cell : cells)
      for (Index &vertex : cell.vertices)
        vertex = numbers[vertex];
  }
};

using AnyMesh = std::variant<Mesh<2>, Mesh<3>>;

} // namespace mrock
