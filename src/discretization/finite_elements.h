#pragma once

#include "discretization/processes.h"
#include "input/expression.h"
#include "mesh/partition.h"

#include <memory>

namespace mrock {

/// For each cell, which of its faces lie on the outside of the mesh: bit i for face i.
using OuterFaces = std::vector<std::uint8_t>;

/// The norms of u_h - u. That of H^1 includes that of L^2, and the maximum is over the vertices.
struct ErrorNorms {
  double l2 = 0;
  double h1 = 0;
  double max = 0;
};

/// deal.II's triangulation of a part of the mesh, with P1 elements on it. Their unknowns are the
/// vertices, in the order of the mesh. This is a fullydistributed triangulation on several
/// processes.
template <int dim>
class FiniteElements {
public:
  FiniteElements(const MeshPart<dim> &part, const Processes &processes);
  ~FiniteElements();

  /// This holds for the faces at owned vertices.
  [[nodiscard]] OuterFaces outer_faces(const Mesh<dim> &mesh) const;

  /// `u` has the owned values and the ghosts. All processes must call this.
  [[nodiscard]] ErrorNorms errors(std::span<const double> u, const Expression &exact,
                                  double t) const;

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
