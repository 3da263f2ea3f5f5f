#pragma once

#include "base/components.h"
#include "mesh/surface.h"

namespace mrock {

/// The places where the surface of a connected part meets itself. Each is given by a facet.
///
/// Faces that two cells do not share corner for corner count as outer ones, so whatever does not
/// conform shows as outer faces that lie against each other.
struct SelfContacts {
  /// A face whose corners all belong to other faces, which cover it but are cut differently. That
  /// is what hanging nodes leave, and it is no slit, since its sides have no vertices of their own.
  std::optional<Index> hanging;

  /// One side of a cut, which has distinct vertices at the same places on its two sides.
  std::optional<Index> cut;

  /// A face that touches or crosses another with different corners.
  std::optional<Index> unmatched;

  /// Such a face, where neither of the two is in a boundary group.
  std::optional<Index> unnamed;
};

/// The facets are the surface of the mesh in that frame. The time grows as their number n log n.
template <int dim>
SelfContacts find_self_contacts(const Mesh<dim> &mesh, const ConnectedComponents &parts,
                                const Box<dim> &frame, const std::vector<Facet<dim>> &facets);

} // namespace mrock
