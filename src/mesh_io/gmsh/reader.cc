#include "mesh_io/gmsh/reader.h"

#include "base/limits.h"
#include "base/text.h"
#include "mesh_io/gmsh/assembly.h"
#include "mesh_io/gmsh/element_type.h"
#include "mesh_io/gmsh/geometry.h"
#include "mesh_io/gmsh/header.h"
#include "mesh_io/gmsh/partitions.h"

namespace mrock {
namespace {

int dimension_of_cells(const gmsh::File &file, const gmsh::Contents &contents)
{
  if (!contents.simplices[3].empty())
    return 3;
  if (contents.simplices[2].empty())
    throw InputError(file.origin(),
                     "the mesh has no triangles or tetrahedra\n"
                     "Gmsh saves only what is in a physical group, if there is any. Add a Physical "
                     "Surface and mesh with gmsh -2, or a Physical Volume and mesh with gmsh -3.");
  return 2;
}

std::vector<std::string> notices_of_omissions(const gmsh::Contents &contents, int dim)
{
  std::vector<std::string> notices;
  const auto &cells = contents.simplices[dim];
  if (std::any_of(cells.begin(), cells.end(), [](const auto &cell) { return cell.higher_order; }))
    notices.emplace_back("Cells of higher order are reduced to their corner nodes, so curved "
                         "edges become straight.");
  if (contents.periodic)
    notices.emplace_back(ignored_periodicity);
  if (dim == 2 && contents.has_volumes)
    notices.emplace_back("The geometry has a volume, but the mesh is flat; for the solid, add a "
                         "Physical Volume and mesh with gmsh -3.");
  return notices;
}

} // namespace

ImportedMesh read_gmsh(const std::filesystem::path &path)
{
  return parse_gmsh(read_file(path, limits::mesh_file_bytes), path.string());
}

ImportedMesh parse_gmsh(std::string bytes, const std::string &name)
{
  bytes = narrow_text(std::move(bytes));
  const gmsh::File file{name, bytes, gmsh::read_format(name, bytes)};
  gmsh::Contents contents = gmsh::read_contents(file);
  const int dim = dimension_of_cells(file, contents);
  gmsh::restore_groups(contents);

  ImportedMesh imported{.notices = notices_of_omissions(contents, dim)};
  gmsh::check_whole(file, contents, dim, imported.notices);
  if (dim == 2) {
    gmsh::check_plane(file, contents, imported.notices);
    imported.mesh = gmsh::assemble<2>(file, std::move(contents), imported.notices);
  } else {
    imported.mesh = gmsh::assemble<3>(file, std::move(contents), imported.notices);
  }
  return imported;
}

} // namespace mrock
