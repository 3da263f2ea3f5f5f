#include "mesh_io/vtu/piece.h"

#include "base/limits.h"
#include "base/text.h"
#include "mesh/whole_cell.h"
#include "mesh_io/vtu/binary.h"
#include "mesh_io/vtu/data_array.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace mrock::vtu {
namespace {

struct CellKind {
  int dim = 3;
  std::string_view name = "of a higher order, or general polyhedra";
  Index corners = 0; ///< of a kind that can be read
};

/// By VTK's number. Other types count as solids, so that they are never skipped.
CellKind cell_kind(Index type)
{
  static constexpr std::array<CellKind, 15> kinds{{
      {0, "empty"},
      {0, "vertices"},
      {0, "sets of vertices"},
      {1, "lines", 2},
      {1, "chains of lines"},
      {2, "triangles", 3},
      {2, "strips of triangles"},
      {2, "polygons"},
      {2, "pixels"},
      {2, "quadrilaterals", 4},
      {3, "tetrahedra", 4},
      {3, "voxels"},
      {3, "hexahedra", 8},
      {3, "wedges", 6},
      {3, "pyramids", 5},
  }};
  return type < kinds.size() ? kinds[type] : CellKind();
}

/// The array of this name, or null.
const Tag *find_array(const Document &document, const Tag &parent, std::string_view name)
{
  const Tag *found = nullptr;
  for (const Tag *array : parent.all("DataArray"))
    if (array->get("Name") == name) {
      if (found != nullptr)
        refuse_array(document, *array, "occurs twice");
      found = array;
    }
  return found;
}

/// An array of <Cells>, whose values must be whole numbers below `end`.
std::vector<Index> read_indices(const Document &document, const Tag &cells, std::string_view name,
                                std::size_t count, Index end = std::numeric_limits<Index>::max())
{
  const Tag *array = find_array(document, cells, name);
  if (array == nullptr)
    document.fail(cells, fmt::format("<Cells> has no array {}", quote(name)));
  const std::vector<double> values = read_array(document, *array, count);
  for (const double value : values)
    if (value < 0 || value >= end || value != std::floor(value))
      refuse_array(document, *array,
                   fmt::format("holds {}, which is not a whole number in [0, {})", value, end));
  return {values.begin(), values.end()};
}

/// As simplices. They serve only to interpolate, so neighbours need not be cut alike.
void add_cell(std::span<const Index> corners, StoredFrame &frame)
{
  if (std::ssize(corners) == frame.dim + 1)
    frame.corners.insert(frame.corners.end(), corners.begin(), corners.end());
  else
    for (const std::vector<int> &tile : tiling_of(frame.dim, std::vector<Point<3>>(corners.size())))
      for (const int k : tile)
        frame.corners.push_back(corners[k]);
}

void read_cells(const Document &document, const Tag &cells, std::size_t count, Index point_count,
                StoredFrame &frame)
{
  const std::vector<Index> types = read_indices(document, cells, "types", count);
  const std::vector<Index> ends = read_indices(document, cells, "offsets", count);
  if (!std::is_sorted(ends.begin(), ends.end()))
    document.fail(cells, "the offsets of the cells do not ascend");
  const std::vector<Index> corners =
      read_indices(document, cells, "connectivity", ends.back(), point_count);
  for (const Index type : types)
    frame.dim = std::max(frame.dim, cell_kind(type).dim);
  if (frame.dim == 0)
    return;

  for (std::size_t i = 0; i < count; ++i) {
    const CellKind kind = cell_kind(types[i]);
    if (kind.dim < frame.dim)
      continue;
    if (kind.corners == 0)
      document.fail(cells, fmt::format("some cells are {} (VTK type {}), which cannot be read\n"
                                       "ParaView's filter Tetrahedralize converts them",
                                       kind.name, types[i]));
    const Index begin = i == 0 ? 0 : ends[i - 1];
    if (ends[i] - begin != kind.corners)
      document.fail(cells, fmt::format("cell {} has {} corners, but {} have {}", i, ends[i] - begin,
                                       kind.name, kind.corners));
    add_cell(std::span(corners).subspan(begin, kind.corners), frame);
  }
}

/// The array of this name, or else the only scalar one that is not known to be something else.
const Tag &solution_array(const Document &document, const Tag &data, const std::string &name)
{
  if (const Tag *u = find_array(document, data, name))
    return *u;
  constexpr std::size_t most_shown = 20;
  const std::vector<const Tag *> arrays = data.all("DataArray");
  std::vector<const Tag *> scalars;
  std::string names;
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    const std::string_view own = arrays[i]->get("Name", "");
    if (component_count(document, *arrays[i]) == 1 && own != "liquid_fraction" &&
        own != "vtkGhostType")
      scalars.push_back(arrays[i]);
    if (i <= most_shown)
      names += (i == 0 ? "" : ", ") + (i < most_shown ? quote(own) : "...");
  }
  if (scalars.size() != 1)
    document.fail(data, fmt::format("there is no point array \"{0}\"; the point arrays are: {1}\n"
                                    "name the solution {0}, and save it as point data",
                                    name, names.empty() ? "none" : names));
  return *scalars.front();
}

} // namespace

Piece read_piece(const Document &document, const Tag &tag, const std::string &species)
{
  const std::size_t point_count = document.count(tag, "NumberOfPoints");
  const std::size_t cell_count = document.count(tag, "NumberOfCells");
  if (cell_count > limits::cells || point_count > 4 * limits::cells)
    document.fail(tag, fmt::format("the piece has {} cells and {} points, and the limits are {} "
                                   "and {}",
                                   cell_count, point_count, limits::cells, 4 * limits::cells));
  Piece piece;
  StoredFrame &frame = piece.frame;
  if (cell_count > 0)
    read_cells(document, document.child(tag, "Cells"), cell_count, point_count, frame);
  if (frame.dim == 0)
    return piece;

  const std::vector<double> coordinates = read_array(
      document, document.child(document.child(tag, "Points"), "DataArray"), point_count, 3);
  frame.points.resize(point_count);
  for (std::size_t i = 0; i < point_count; ++i)
    std::copy_n(&coordinates[3 * i], 3, frame.points[i].begin());

  Tag no_data;
  no_data.line = tag.line;
  const Tag &data = tag.all("PointData").empty() ? no_data : document.child(tag, "PointData");
  const Tag &u = solution_array(document, data, species.empty() ? "u" : species);
  piece.u_name = u.get("Name", "");
  frame.u = read_array(document, u, point_count);
  if (const Tag *fraction =
          find_array(document, data, "liquid_fraction" + (species.empty() ? "" : "_" + species)))
    frame.liquid_fraction = read_array(document, *fraction, point_count);
  return piece;
}

} // namespace mrock::vtu
