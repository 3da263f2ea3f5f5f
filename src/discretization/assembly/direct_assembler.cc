#include "discretization/assembly/direct_assembler.h"

#include "mesh/outer_faces.h"

namespace mrock {

template <int dim>
void DirectAssembler<dim>::for_each_volume(const Visit &visit) const
{
  std::array<double, dim + 1> shares{};
  for (Index c = 0; c < mesh_.cells.size(); ++c) {
    shares.fill(mesh_.simplex(mesh_.cells[c]).volume() / (dim + 1));
    visit({c, mesh_.cells[c].vertices, shares});
  }
}

template <int dim>
void DirectAssembler<dim>::for_each_area(const std::function<bool(Index)> &wanted,
                                         const Visit &visit) const
{
  const std::vector<std::uint8_t> outer = outer_faces(mesh_);
  std::array<Index, dim> corners{};
  std::array<double, dim> shares{};
  for (Index c = 0; c < mesh_.cells.size(); ++c) {
    const auto &vertices = mesh_.cells[c].vertices;
    const bool is_wanted = wanted(c);
    for (int face = 0; face <= dim; ++face)
      if (const bool is_outer = (outer[c] >> face & 1) != 0; is_outer || is_wanted) {
        std::remove_copy(vertices.begin(), vertices.end(), corners.begin(), vertices[face]);
        shares.fill(mesh_.simplex(mesh_.cells[c]).face_area(face) / dim);
        visit({c, corners, shares, is_outer});
      }
  }
}

template <int dim>
void DirectAssembler<dim>::for_each_stiffness(const CellConductivity &k, const Visit &visit) const
{
  std::array<double, (dim + 1) * (dim + 1)> matrix{};
  for (Index c = 0; c < mesh_.cells.size(); ++c) {
    const SimplexGradients<dim> gradients(mesh_.simplex(mesh_.cells[c]));
    const std::span<const double> conductivity = k(c);
    for (int i = 0; i <= dim; ++i) {
      const Point<dim> flux = times(conductivity, gradients.scale * gradients.normals[i]);
      for (int j = 0; j <= dim; ++j)
        matrix[i * (dim + 1) + j] = dot(flux, gradients.normals[j]);
    }
    visit({c, mesh_.cells[c].vertices, matrix});
  }
}

template class DirectAssembler<2>;
template class DirectAssembler<3>;

} // namespace mrock
