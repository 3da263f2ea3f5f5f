// A libFuzzer entry. Any bytes give a sound mesh or an InputError.

#include "base/input_error.h"
#include "base/text.h"
#include "mesh_io/gmsh/reader.h"

#include <functional>
#include <map>
#include <set>

namespace mrock {
namespace {

void require(bool holds, const char *invariant)
{
  if (!holds)
    throw std::logic_error(std::string("broken: ") + invariant);
}

void check(const Labels &labels)
{
  require(labels.sets.at(0).empty(), "label zero is the empty set");
  require(std::set(labels.sets.begin(), labels.sets.end()).size() == labels.sets.size(),
          "the sets differ");
  std::set<int> used;
  for (const auto &set : labels.sets) {
    require(std::adjacent_find(set.begin(), set.end(), std::greater_equal()) == set.end(),
            "a set ascends");
    for (const std::size_t group : set)
      used.insert(labels.groups.at(group).number);
  }
  require(used.size() == labels.groups.size(), "the groups differ, and each is in a set");
  for (const Group &group : labels.groups)
    require(as_utf8(group.name) == group.name, "names are UTF-8");
}

template <int dim>
void check(const Mesh<dim> &mesh)
{
  check(mesh.regions);
  check(mesh.boundaries);
  std::set<Index> used;
  std::set<std::set<Index>> cells;
  std::map<std::set<Index>, std::vector<Label>> faces;
  for (const Cell<dim> &cell : mesh.cells) {
    const std::set vertices(cell.vertices.begin(), cell.vertices.end());
    require(vertices.size() == dim + 1, "the vertices of a cell differ");
    require(*vertices.rbegin() < mesh.points.size(), "vertices exist");
    require(cells.insert(vertices).second, "no cell is repeated");
    const double volume = mesh.simplex(cell).volume(); // a tile at a straight corner is flat
    require(cell.tile.is_part() ? std::isfinite(volume) : std::isnormal(volume),
            "a volume is finite, and that of a cell not zero");
    require(cell.region < mesh.regions.sets.size(), "the label of a cell exists");
    for (int i = 0; i <= dim; ++i) {
      std::set face = vertices;
      face.erase(cell.vertices[i]);
      faces[face].push_back(cell.faces[i]);
      used.insert(cell.vertices[i]);
    }
  }
  require(!used.empty() && used.size() == mesh.points.size(), "every point is a vertex");
  for (const auto &[face, labels] : faces) {
    require(labels.size() <= 2, "a face has at most two cells");
    require(labels.front() == labels.back(), "both cells of a face carry its label");
    require(labels.front() < mesh.boundaries.sets.size(), "the label of a face exists");
  }
}

} // namespace
} // namespace mrock

extern "C" int LLVMFuzzerTestOneInput(const char *data, std::size_t size)
{
  try {
    const mrock::ImportedMesh imported = mrock::parse_gmsh({data, size}, "fuzz.msh");
    std::visit([](const auto &mesh) { mrock::check(mesh); }, imported.mesh);
  } catch (const mrock::InputError &) {
    // A refusal is a right answer. Any other exception ends the run.
  }
  return 0;
}
