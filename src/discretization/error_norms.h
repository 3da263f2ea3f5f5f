#pragma once

#include "discretization/processes.h"
#include "formulas/expression.h"
#include "mesh/partition.h"

#include <memory>

namespace mrock {

/// The norms of u_h - u. That of H^1 includes that of L^2, and the maximum is over the vertices.
struct ErrorNorms {
  double l2 = 0;
  double h1 = 0;
  double max = 0;
};

/// Integrates errors with deal.II's P1 elements, on its triangulation of a part of the mesh. On
/// several processes that is a fullydistributed one. The unknowns are the vertices, in their order.
template <int dim>
class FiniteElements {
public:
  FiniteElements(const MeshPart<dim> &part, const Processes &processes);
  ~FiniteElements();

  /// `u` has the owned values and the ghosts. All processes must call this.
  [[nodiscard]] ErrorNorms errors(std::span<const double> u, const Expression &exact,
                                  double t) const;

private:
  struct Implementation;
  std::unique_ptr<Implementation> implementation_;
};

} // namespace mrock
