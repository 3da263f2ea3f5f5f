#include "mesh_io/gmsh/assembly.h"

#include "mesh/joints.h"
#include "mesh/whole_cell.h"
#include "mesh_io/gmsh/geometry.h"
#include "mesh_io/gmsh/labeller.h"
#include "mesh_io/gmsh/matching.h"
#include "mesh_io/gmsh/omissions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace mrock::gmsh {
namespace {

template <int count>
std::array<Index, count> corners_of(const Element &element)
{
  std::array<Index, count> corners{};
  std::copy_n(element.corners.begin(), count, corners.begin());
  return corners;
}

template <int dim>
class Assembly {
public:
  Assembly(const File &file, Contents &contents, std::vector<std::string> &notices)
      : file_(file), contents_(contents), notices_(notices), cells_(contents.simplices[dim]),
        named_faces_(contents.simplices[dim - 1])
  {}

  Mesh<dim> run()
  {
    make_cells();
    make_points();
    find_sides();
    join_faces();
    if (const std::optional<Misfit> misfit = check_joints(mesh_, outer_, notices_))
      fail(misfit->cell, misfit->message);
    return std::move(mesh_);
  }

private:
  /// Face i of cell c has the number c (dim + 1) + i.
  static constexpr Index faces_per_cell = dim + 1;

  /// Version 2 lists a cell once for each of its groups. Only the first listing is kept.
  void make_cells()
  {
    Labeller labeller(file_, contents_, dim);
    std::vector<std::optional<Label>> regions(cells_.size());
    for_each_match(
        cells_.size(), contents_.nodes.size(),
        [&](Index listing) { return corners_of<dim + 1>(cells_[listing]); },
        [&](std::span<const Index> listings) {
          for (const Index listing : listings)
            labeller.add(cells_[listing]);
          regions[listings.front()] = labeller.take();
        });
    mesh_.regions = labeller.finish(notices_);

    mesh_.cells.reserve(cells_.size() - std::count(regions.begin(), regions.end(), std::nullopt));
    for (std::size_t listing = 0; listing < cells_.size(); ++listing)
      if (regions[listing]) {
        cells_[mesh_.cells.size()] = cells_[listing];
        mesh_.cells.push_back(
            {corners_of<dim + 1>(cells_[listing]), *regions[listing], {}, cells_[listing].tile});
        mesh_.is_tiled |= cells_[listing].tile.is_part();
      }
    cells_.resize(mesh_.cells.size());
    check_tiles();
  }

  /// A tile that another cell has too has been dropped from one of them.
  void check_tiles() const
  {
    for (Index c = 0; c < mesh_.cells.size(); ++c)
      if (const Tile tile = mesh_.cells[c].tile; tile.is_part()) {
        const bool follows = c > 0 && cells_[c - 1].offset == cells_[c].offset;
        const std::size_t expected = tile.count() == 8 ? 6 : tile.count() == 6 ? 3 : 2;
        if (tile.is_first() ? c + expected > cells_.size() ||
                                  cells_[c + expected - 1].offset != cells_[c].offset
                            : !follows)
          fail(c,
               fmt::format("element {} overlaps another\nRemove one of them.", cells_[c].number));
      }
  }

  /// Keeps the nodes that cells use, in the same order.
  void make_points()
  {
    std::vector<bool> used(contents_.nodes.size());
    for (const Cell<dim> &cell : mesh_.cells)
      for (const Index node : cell.vertices)
        used[node] = true;
    std::vector<Index> vertex_of_node(used.size());
    mesh_.points.reserve(std::count(used.begin(), used.end(), true));
    for (Index node = 0; node < used.size(); ++node)
      if (used[node]) {
        vertex_of_node[node] = mesh_.points.size();
        std::copy_n(contents_.nodes.position(node).begin(), dim,
                    mesh_.points.emplace_back().begin());
      }
    for (Cell<dim> &cell : mesh_.cells)
      for (Index &vertex : cell.vertices)
        vertex = vertex_of_node[vertex];
  }

  /// With the vertices of a cell in ascending order, the side of the face opposite the k-th vertex
  /// is the sign of the volume times (-1)^k.
  void find_sides()
  {
    sides_.resize(faces_per_cell * cells_.size());
    for (std::size_t c = 0; c < cells_.size(); ++c) {
      const auto &vertices = mesh_.cells[c].vertices;
      const bool positive =
          mesh_.cells[c].tile.is_part()
              ? orientation_of_tile(c)
              : orientation(Simplex<dim>::of(mesh_.points, ascending(vertices)), c);
      for (Index i = 0; i < faces_per_cell; ++i) {
        const auto k = std::count_if(vertices.begin(), vertices.end(),
                                     [&](Index vertex) { return vertex < vertices[i]; });
        sides_[faces_per_cell * c + i] = positive == (k % 2 == 0);
      }
    }
  }

  /// With its vertices in ascending order. A tile of a thin and warped cell may be inside out by
  /// itself, so it takes the orientation of that cell.
  [[nodiscard]] bool orientation_of_tile(Index c) const
  {
    constexpr double most_inverted = 0.4;
    const WholeCell<dim> whole(mesh_, c);
    if (!std::isnormal(whole.upright) || whole.inverted > most_inverted * whole.upright)
      fail(c, fmt::format("element {} is flat, twisted or far from convex\nCheck the order of its "
                          "nodes, or mesh it again.",
                          cells_[c].number));
    bool positive = !whole.is_mirrored;
    for (int i = 0; i <= dim; ++i)
      for (int j = 0; j < i; ++j)
        positive ^= mesh_.cells[c].vertices[j] > mesh_.cells[c].vertices[i];
    return positive;
  }

  [[nodiscard]] bool orientation(const Simplex<dim> &simplex, std::size_t cell) const
  {
    const char *const measure = dim == 2 ? "area" : "volume";
    const std::optional<bool> positive = is_positive(simplex);
    if (!positive)
      fail(cell,
           fmt::format("element {} has zero {}\nRepair the geometry there, and mesh it again.",
                       cells_[cell].number, measure));
    if (!std::isnormal(simplex.volume()))
      fail(cell, fmt::format("the {} of element {} is too large or too small to compute with\n"
                             "Choose another unit of length.",
                             measure, cells_[cell].number));
    return *positive;
  }

  /// Matches the faces of the cells with each other, and with the named faces, which are numbered
  /// after them.
  void join_faces()
  {
    std::erase_if(named_faces_, [&](const Element &face) { return !contents_.is_in_group(face); });
    const std::size_t first_named = faces_per_cell * cells_.size();
    const auto corners_of_face = [&](Index face) {
      if (face >= first_named)
        return corners_of<dim>(named_faces_[face - first_named]);
      std::array<Index, dim> corners{};
      for (int i = 0; i < dim; ++i)
        corners[i] = cells_[face / faces_per_cell].corners[(face + 1 + i) % faces_per_cell];
      return corners;
    };

    outer_.resize(cells_.size());
    Labeller labeller(file_, contents_, dim - 1);
    std::set<std::size_t> strays; // by their places in the file, as a quadrilateral has two tiles
    const auto join = [&](std::span<const Index> faces) {
      const auto of_cells =
          faces.first(std::lower_bound(faces.begin(), faces.end(), first_named) - faces.begin());
      check_neighbours(of_cells);
      if (of_cells.size() == 1)
        outer_[faces[0] / faces_per_cell] |= 1U << faces[0] % faces_per_cell;
      if (of_cells.empty()) {
        strays.insert(named_faces_[faces[0] - first_named].offset);
      } else if (of_cells.size() < faces.size()) {
        for (const Index face : faces.subspan(of_cells.size()))
          labeller.add(named_faces_[face - first_named]);
        const Label label = labeller.take();
        for (const Index face : of_cells)
          mesh_.cells[face / faces_per_cell].faces[face % faces_per_cell] = label;
      }
    };
    for_each_match(first_named + named_faces_.size(), contents_.nodes.size(), corners_of_face,
                   join);

    explain_omissions(contents_, dim, strays.size(), notices_);
    mesh_.boundaries = labeller.finish(notices_);
  }

  /// Checks the cells that have one face in common.
  void check_neighbours(std::span<const Index> faces) const
  {
    const auto number = [&](int i) { return cells_[faces[i] / faces_per_cell].number; };
    const char *const remedy = "Remove the parts that overlap, or join them with BooleanFragments.";
    if (faces.size() > 2)
      fail(faces[2] / faces_per_cell,
           fmt::format("elements {}, {} and {} share a face, which at most two cells can\n{}",
                       number(0), number(1), number(2), remedy));
    if (faces.size() == 2 && sides_[faces[0]] == sides_[faces[1]])
      fail(faces[1] / faces_per_cell,
           fmt::format("elements {} and {} overlap: they lie on the same side of their common "
                       "face\n{}",
                       number(0), number(1), remedy));
    if (dim == 3 && mesh_.is_tiled && faces.size() == 2 &&
        is_on_quadrilateral(faces[0]) != is_on_quadrilateral(faces[1]))
      fail(faces[1] / faces_per_cell,
           fmt::format(
               "the mesh is not conforming near ({:g}): elements {} and {} meet with a "
               "quadrilateral and a triangle\nPut pyramids between them, or mesh it with "
               "tetrahedra alone.",
               fmt::join(mesh_.simplex(mesh_.cells[faces[1] / faces_per_cell]).centre(), ", "),
               number(0), number(1)));
  }

  /// Whether a face of a tile, if it is on the surface of its solid, is half of a quadrilateral.
  /// The two sides of a face within the solid give the same answer.
  [[nodiscard]] bool is_on_quadrilateral(Index face) const
  {
    const Tile tile = mesh_.cells[face / faces_per_cell].tile;
    if (!tile.is_part())
      return false;
    unsigned corners = 0;
    for (Index k = 1; k < faces_per_cell; ++k)
      corners |= 1U << tile.corner(static_cast<int>((face + k) % faces_per_cell));
    if (tile.count() == 5)
      return (corners & 0b10000) == 0; // the apex
    return tile.count() == 8 || (corners != 0b000111 && corners != 0b111000);
  }

  [[noreturn]] void fail(std::size_t cell, const std::string &message) const
  {
    throw InputError(file_.origin(cells_[cell].offset), message);
  }

  const File &file_;
  const Contents &contents_;
  std::vector<std::string> &notices_;
  std::vector<Element> &cells_; ///< after make_cells(), one for each cell of the mesh
  std::vector<Element> &named_faces_;
  std::vector<bool> sides_;         ///< by face: on which side of it its cell lies
  std::vector<std::uint8_t> outer_; ///< by cell: bit i if no other cell has face i
  Mesh<dim> mesh_;
};

} // namespace

template <int dim>
Mesh<dim> assemble(const File &file, Contents contents, std::vector<std::string> &notices)
{
  return Assembly<dim>(file, contents, notices).run();
}

template Mesh<2> assemble(const File &, Contents, std::vector<std::string> &);
template Mesh<3> assemble(const File &, Contents, std::vector<std::string> &);

} // namespace mrock::gmsh
