#include "space/assembly/dealii_assembler.h"

#include "base/dealii_module.h"

namespace mrock {

template <int dim>
CellList CellList::of(const Mesh<dim> &mesh)
{
  CellList list;
  for (const Point<dim> &point : mesh.points)
    list.coordinates.insert(list.coordinates.end(), point.begin(), point.end());
  for (const Cell<dim> &cell : mesh.cells) {
    auto &vertices = list.cells.emplace_back(cell.vertices.begin(), cell.vertices.end());
    if (mesh.simplex(cell).signed_volume() < 0)
      std::swap(vertices[0], vertices[1]);
  }
  return list;
}

template <int dim>
std::unique_ptr<DealIIAssembler<dim>> DealIIAssembler<dim>::make(const CellList &cells,
                                                                 Weight weight)
{
  return from_dealii_module<DealIIElements<dim>>().assembler(cells, std::move(weight));
}

template <int dim>
std::vector<ReferencePoint<dim>> ReferencePoint<dim>::all_of(int corners, bool has_weight)
{
  return from_dealii_module<DealIIElements<dim>>().reference_points(corners, has_weight);
}

template CellList CellList::of(const Mesh<1> &);
template CellList CellList::of(const Mesh<2> &);
template CellList CellList::of(const Mesh<3> &);
template struct ReferencePoint<1>;
template struct ReferencePoint<2>;
template struct ReferencePoint<3>;
template class DealIIAssembler<1>;
template class DealIIAssembler<2>;
template class DealIIAssembler<3>;

} // namespace mrock
