#include "mesh/duplicates.h"

#include "base/assertions.h"

namespace mrock {

template <int dim>
std::vector<double> duplicate_vertices(const Mesh<dim> &mesh, Index owned, int rank,
                                       const Extension &extend)
{
  std::vector<double> owners;
  extend(std::vector<double>(owned, rank), owners);
  MROCK_ASSERT(owners.size() == mesh.points.size(), "the extension reaches every vertex");

  // The last process that writes a vertex counts it. Only the owner sees who they all are.
  std::vector<double> last_writers(owned, 0);
  for (const Cell<dim> &cell : mesh.cells)
    for (const Index vertex : cell.vertices)
      if (vertex < owned)
        last_writers[vertex] = std::max(last_writers[vertex], owners[cell.vertices[0]]);

  std::vector<double> flags;
  extend(last_writers, flags);
  for (double &flag : flags)
    flag = flag == rank ? 0 : 1;
  return flags;
}

template std::vector<double> duplicate_vertices(const Mesh<1> &, Index, int, const Extension &);
template std::vector<double> duplicate_vertices(const Mesh<2> &, Index, int, const Extension &);
template std::vector<double> duplicate_vertices(const Mesh<3> &, Index, int, const Extension &);

} // namespace mrock
