#include "input/problem_reader.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace mrock {
namespace {

/// One value for each axis, from a list that may give one for all.
template <typename Read>
auto per_axis(const Entry &entry, std::size_t dim, const Read &read)
{
  const std::vector<std::string> pieces = ValueReader::components(entry);
  const bool is_uniform = !pieces.empty() && pieces.size() <= 3 &&
                          std::count(pieces.begin(), pieces.end(), pieces[0]) == std::ssize(pieces);
  if (!is_uniform && pieces.size() != dim)
    throw entry.place.error(fmt::format("give one number, or {} between commas", dim));
  std::array<decltype(read(pieces[0])), 3> values{};
  for (std::size_t d = 0; d < 3; ++d)
    values[d] = read(pieces[std::min(d, pieces.size() - 1)]);
  return values;
}

} // namespace

MeshSettings read_mesh(const Section &section, const ValueReader &read)
{
  MeshSettings mesh;
  mesh.shape = static_cast<Shape>(
      ValueReader::choice(section["Shape"], {shape_names.begin(), shape_names.end()}));
  const Entry &file = section["File"];
  if (!file.value.empty())
    mesh.file = {file.path(), file.place};
  mesh.scale = read.positive(section["Scale"], section["Scale"].value);

  const Entry &extent = section["Extent"];
  mesh.extent = per_axis(extent, dimension(mesh.shape),
                         [&](const std::string &text) { return read.positive(extent, text); });
  if (!file.value.empty() && mesh.extent != MeshSettings().extent)
    throw extent.place.error("it applies to a Shape, not to a File\nUse Scale to resize a mesh.");
  const Entry &origin = section["Origin"];
  mesh.origin = per_axis(origin, dimension(mesh.shape),
                         [&](const std::string &text) { return read.number(origin, text); });
  if (!file.value.empty() && mesh.origin != MeshSettings().origin)
    throw origin.place.error("it applies to a Shape, not to a File");
  const Entry &coordinates = section["Coordinates"];
  mesh.coordinates = {static_cast<Coordinates>(ValueReader::choice(
                          coordinates, {"cartesian", "axisymmetric", "spherical"})),
                      coordinates.place};
  const Entry &cells = section["Cells per side"];
  const auto read_cells = [&](const std::string &text) {
    const unsigned count = read.whole(cells, text);
    if (count == 0)
      throw cells.place.error("it must be at least 1");
    if (count % 2 == 1 && has_notch(mesh.shape) && file.value.empty())
      throw cells.place.error("it must be even, so that the notch lies on the grid");
    return count;
  };
  mesh.cells_per_side = {per_axis(cells, dimension(mesh.shape), read_cells), cells.place};

  const Entry &global = section["Global refinements"];
  const Entry &local = section["Local refinements"];
  mesh.global_refinements = {read.whole(global), global.place};
  mesh.local_refinements = {read.whole(local), local.place};
  mesh.refine_where = read.optional_formula(section["Refine where"], Dependence::space);
  if (mesh.local_refinements.value > 0 && !mesh.refine_where)
    throw local.place.error("it needs a condition in Refine where");
  mesh.cell_size = read.optional_formula(section["Cell size"], Dependence::space);

  const auto optional_size = [&](const Entry &entry) -> std::optional<double> {
    if (entry.value.empty() || ValueReader::is_automatic(entry))
      return std::nullopt;
    return read.positive(entry, entry.value);
  };
  const Entry &tolerance = section["Tolerance"];
  if (!tolerance.value.empty())
    mesh.tolerance = read.positive(tolerance, tolerance.value);
  if (mesh.tolerance && !(*mesh.tolerance >= 1e-8 && *mesh.tolerance < 1))
    throw tolerance.place.error(
        "it is a share of the range of u, from 1e-8 to below 1\nFor an error of 1%, write 0.01.");
  mesh.maximum_cells = optional_size(section["Maximum cells"]);
  mesh.smallest_cell = optional_size(section["Smallest cell"]);

  const Entry &periodic = section["Periodic"];
  mesh.periodic.place = periodic.place;
  for (const std::string &pair : ValueReader::list(periodic, ';')) {
    const std::vector<std::string> sides = split(pair, ',');
    if (sides.size() == 2)
      mesh.periodic.value.push_back(
          {std::string(unquoted(sides[0])), std::string(unquoted(sides[1]))});
    else if (!pair.empty())
      throw periodic.place.error(quote(pair) + " is not a pair of boundaries\nWrite them as "
                                               "\"left, right; bottom, top\".");
  }
  return mesh;
}

} // namespace mrock
