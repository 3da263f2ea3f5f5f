#pragma once

#include "mesh/mesh.h"

#include <memory>
#include <span>

namespace mrock::bench {

/// K for k = 1, by deal.II's MatrixFree with one quadrature point.
template <int dim>
class MatrixFreeLaplacian {
public:
  explicit MatrixFreeLaplacian(const Mesh<dim> &mesh);
  ~MatrixFreeLaplacian();

  void apply(std::span<const double> u, std::span<double> result) const;

  /// What Triangulation::create_triangulation took on this mesh.
  [[nodiscard]] double triangulation_seconds() const;

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock::bench
