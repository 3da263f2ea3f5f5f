#include "space/assembly/direct_assembler.h"

#include "mesh/outer_faces.h"

namespace mrock {

template <int dim>
void DirectAssembler<dim>::for_each_volume(const Visit &visit) const
{
  std::array<double, dim + 1> shares{};
  for (Index c = 0; c < mesh_.cells.size(); ++c) {
    const Simplex<dim> simplex = mesh_.simplex(mesh_.cells[c]);
    shares.fill(simplex.volume() / (dim + 1));
    for (int i = 0; i <= dim && mesh_.coordinates != Coordinates::cartesian; ++i)
      shares[i] = simplex.volume() * swept_shares(mesh_.coordinates, simplex.corners, dim + 1)[i];
    visit({c, mesh_.cells[c].vertices, shares});
  }
}

template <int dim>
void DirectAssembler<dim>::for_each_area(const std::function<bool(Index)> &wanted,
                                         const Visit &visit) const
{
  const std::vector<std::uint8_t> outer = outer_faces(mesh_);
  for (Index c = 0; c < mesh_.cells.size(); ++c) {
    const bool is_wanted = wanted(c);
    for (int face = 0; face <= dim; ++face)
      if (const bool is_outer = (outer[c] >> face & 1) != 0; is_outer || is_wanted) {
        const auto [corners, shares] = mesh_.face(mesh_.cells[c], face);
        visit({c, corners, shares, is_outer});
      }
  }
}

template <int dim>
void DirectAssembler<dim>::for_each_stiffness(const CellConductivity &k, const Visit &visit) const
{
  std::array<double, (dim + 1) * (dim + 1)> matrix{};
  for (Index c = 0; c < mesh_.cells.size(); ++c) {
    const SimplexGradients<dim> gradients(mesh_.simplex(mesh_.cells[c]), mesh_.coordinates);
    const std::span<const double> conductivity = k(c);
    for (int i = 0; i <= dim; ++i) {
      const Point<dim> flux = times(conductivity, gradients.scale * gradients.normals[i]);
      for (int j = 0; j <= i; ++j)
        matrix[i * (dim + 1) + j] = matrix[j * (dim + 1) + i] = dot(flux, gradients.normals[j]);
    }
    visit({c, mesh_.cells[c].vertices, matrix});
  }
}

template class DirectAssembler<1>;
template class DirectAssembler<2>;
template class DirectAssembler<3>;

} // namespace mrock
