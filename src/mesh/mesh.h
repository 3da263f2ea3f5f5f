#pragma once

#include "base/index.h"
#include "mesh/coordinates.h"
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

/// Marks a simplex as one of those that tile a quadrilateral, a pyramid, a prism or a hexahedron.
/// The tiles of such a cell follow each other, and have the same first vertex.
class Tile {
public:
  Tile() = default;
  Tile(int count, std::span<const int> corners, bool is_first)
      : bits_((count - 3) << 13 | (is_first ? 1 : 0) << 12)
  {
    for (std::size_t k = 0; k < corners.size(); ++k)
      bits_ |= corners[k] << 3 * k;
  }

  /// False for a simplex that is a cell by itself. That counts as its own first tile.
  [[nodiscard]] bool is_part() const { return bits_ != 0; }
  [[nodiscard]] bool is_first() const { return bits_ == 0 || (bits_ >> 12 & 1) != 0; }

  /// The corners of the whole cell, and which of them is corner k of the tile.
  [[nodiscard]] int count() const { return (bits_ >> 13) + 3; }
  [[nodiscard]] int corner(int k) const { return bits_ == 0 ? k : bits_ >> 3 * k & 7; }

private:
  std::uint16_t bits_ = 0;
};

/// The vertices of a cell of any kind, in Gmsh's order.
struct Corners {
  std::array<Index, 8> vertices{};
  int count = 0;

  [[nodiscard]] const Index *begin() const { return vertices.data(); }
  [[nodiscard]] const Index *end() const { return vertices.data() + count; }
  [[nodiscard]] bool has_repetition() const
  {
    return std::ranges::any_of(*this,
                               [&](Index vertex) { return std::ranges::count(*this, vertex) > 1; });
  }
};

template <int dim>
struct Cell {
  std::array<Index, dim + 1> vertices{}; ///< in either orientation
  Label region = 0;
  std::array<Label, dim + 1> faces{}; ///< face i is opposite vertex i; both its cells carry a label
  Tile tile = {};
  Index wrapped = 0; ///< if not zero, its corners are entry wrapped - 1 of Mesh::wrapped
};

/// Two vertices at one place, on the two sides of a contact.
struct Link {
  std::array<Index, 2> vertices{};
  double area = 0; ///< their share of the contact
  Label face = 0;
};

/// A conforming mesh of lines, triangles or tetrahedra. Every point is a vertex of some cell.
///
/// A cell of another kind is held as its tiles. Whatever locates points or integrates data sees
/// just those. Its element, and its picture, are those of the WholeCell.
template <int dim>
struct Mesh {
  std::vector<Point<dim>> points;
  std::vector<Cell<dim>> cells;
  Labels regions;
  Labels boundaries; ///< may name interior faces too

  /// How many of the vertices are those of a built-in shape's grid. None in an imported mesh.
  std::size_t grid_vertices = 0;

  Coordinates coordinates = Coordinates::cartesian;
  std::vector<Link> links = {};

  /// Periodic sides share their vertices, and a vertex lies on one of them. So the cells at the
  /// other have their corners here, and all geometry goes through simplex().
  std::vector<Simplex<dim>> wrapped = {};
  bool is_tiled = false; ///< whether the whole mesh has a tile

  /// Heat flows through conductors. They are the cells, and then the links.
  [[nodiscard]] Index conductors() const { return cells.size() + links.size(); }
  [[nodiscard]] std::span<const Index> corners(Index conductor) const
  {
    if (conductor < cells.size())
      return cells[conductor].vertices;
    return links[conductor - cells.size()].vertices;
  }

  /// The first of the tiles that a cell is one of, and the end of them.
  [[nodiscard]] std::pair<Index, Index> tiles(Index cell) const
  {
    while (!cells[cell].tile.is_first())
      --cell;
    Index end = cell + 1;
    while (end < cells.size() && !cells[end].tile.is_first())
      ++end;
    return {cell, end};
  }

  /// The vertices that a conductor couples. For a tile, those are all of its whole cell.
  [[nodiscard]] Corners reach(Index conductor) const
  {
    Corners all;
    if (conductor >= cells.size()) {
      all = {{links[conductor - cells.size()].vertices[0],
              links[conductor - cells.size()].vertices[1]},
             2};
    } else if (!cells[conductor].tile.is_part()) {
      std::copy_n(cells[conductor].vertices.begin(), all.count = dim + 1, all.vertices.begin());
    } else {
      for (auto [c, end] = tiles(conductor); c < end; ++c)
        for (int k = 0; k <= dim; ++k)
          all.vertices[cells[c].tile.corner(k)] = cells[c].vertices[k];
      all.count = cells[conductor].tile.count();
    }
    return all;
  }

  [[nodiscard]] Simplex<dim> simplex(const Cell<dim> &cell) const
  {
    return cell.wrapped == 0 ? Simplex<dim>::of(points, cell.vertices) : wrapped[cell.wrapped - 1];
  }

  /// That of the solid which the cell stands for.
  [[nodiscard]] double volume(const Cell<dim> &cell) const
  {
    const Simplex<dim> shape = simplex(cell);
    return shape.volume() * swept_mean(coordinates, shape.corners, dim + 1);
  }

  /// The vertices of a face, in the order of its cell, and their shares of its area in that solid.
  [[nodiscard]] std::pair<std::array<Index, dim>, std::array<double, dim>>
  face(const Cell<dim> &cell, int i) const
  {
    std::array<Index, dim> vertices{};
    std::array<Point<dim>, dim> places{};
    const Simplex<dim> shape = simplex(cell);
    for (int k = 0; k < dim; ++k) {
      vertices[k] = cell.vertices[k < i ? k : k + 1];
      places[k] = shape.corners[k < i ? k : k + 1];
    }
    const std::array<double, 4> shares = swept_shares(coordinates, places, dim);
    const double area = shape.face_area(i);
    std::array<double, dim> areas{};
    for (int k = 0; k < dim; ++k)
      areas[k] = area * shares[k];
    return {vertices, areas};
  }

  /// Returns the position that each of the others has had.
  std::vector<Index> drop_unused_vertices()
  {
    std::vector<bool> is_used(points.size(), false);
    for (const Cell<dim> &cell : cells)
      for (const Index vertex : cell.vertices)
        is_used[vertex] = true;
    std::vector<Index> used;
    for (Index vertex = 0; vertex < is_used.size(); ++vertex)
      if (is_used[vertex])
        used.push_back(vertex);
    keep_vertices(used);
    return used;
  }

  /// Keeps these vertices alone, in this order. They must include those of all conductors.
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
    for (Link &link : links)
      for (Index &vertex : link.vertices)
        vertex = numbers[vertex];
  }
};

using AnyMesh = std::variant<Mesh<1>, Mesh<2>, Mesh<3>>;

} // namespace mrock
