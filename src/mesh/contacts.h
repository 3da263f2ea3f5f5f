#pragma once

#include "mesh/parts.h"

namespace mrock {

/// Places that differ by less than this share of a mesh's size are one place.
inline constexpr double same_place = 0x1p-36;

/// A cell of each of two parts, near a place where these touch or overlap.
struct Contact {
  Index cell;
  Index other_cell;
};

/// A contact for each pair of parts that touch or overlap, but no more than `most`.
///
/// Where both sides of a curved contact have vertices on the true surface, those of the convex side
/// poke through the facets of the other. So nearly every contact shows as facets that meet, and no
/// tolerance is needed that a narrow gap would fall under. The exceptions are a part within
/// another, and one that fits between the vertices of a coarser, convex neighbour.
template <int dim>
std::vector<Contact> find_contacts(const Mesh<dim> &mesh, const ConnectedComponents &parts,
                                   std::size_t most);

} // namespace mrock
