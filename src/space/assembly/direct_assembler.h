#pragma once

#include "space/assembly/assembler.h"

namespace mrock {

/// The gradients of the shape functions of a simplex, in closed form.
template <int dim>
struct SimplexGradients {
  std::array<Point<dim>, dim + 1> normals;
  double scale; ///< K_ij = scale normals[i] . k normals[j]

  SimplexGradients(const Simplex<dim> &simplex, Coordinates coordinates)
  {
    const auto frame = simplex.frame();
    normals = frame.normals;
    scale = swept_mean(coordinates, simplex.corners, dim + 1) /
            (Simplex<dim>::factorial * std::abs(frame.determinant));
  }
};

/// k v, where k is one number or a tensor by rows.
template <int dim>
[[gnu::always_inline]] inline Point<dim> times(std::span<const double> k, const Point<dim> &v)
{
  if (k.size() == 1)
    return k[0] * v;
  Point<dim> product{};
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < dim; ++j)
      product[i] += k[i * dim + j] * v[j];
  return product;
}

/// The tuned path for simplices. To load deal.II and build its triangulation takes a good part
/// of most runs. A test holds it equal to DealIIAssembler.
template <int dim>
class DirectAssembler final : public Assembler {
public:
  /// The mesh must outlive this.
  explicit DirectAssembler(const Mesh<dim> &mesh) : mesh_(mesh) {}

  void for_each_volume(const Visit &visit) const override;
  void for_each_area(const std::function<bool(Index)> &wanted, const Visit &visit) const override;
  void for_each_stiffness(const CellConductivity &k, const Visit &visit) const override;
  [[nodiscard]] VertexGraph couplings() const override { return VertexGraph(mesh_); }

private:
  const Mesh<dim> &mesh_;
};

} // namespace mrock
