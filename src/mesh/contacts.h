#pragma once

#include "mesh/parts.h"
#include "mesh/surface.h"

namespace mrock {

/// Places that differ by less than this share of a mesh's size are one place.
inline constexpr double same_place = 0x1p-36;

/// A gap below this share of the size of the facets is no gap.
inline constexpr double narrowest_gap = 1e-6;

/// The error of a coordinate that has been mapped by frame.to_unit().
template <int dim>
double rounding_in(const Box<dim> &frame)
{
  return 2 * same_place + coordinate_rounding * frame.reach() / frame.size();
}

/// A cell of each of two parts, near a place where these touch or overlap.
struct Contact {
  Index cell;
  Index other_cell;
};

/// A contact for each pair of parts that touch or overlap, but no more than `most`. The facets are
/// the surface of the mesh in that frame, with their bulges.
///
/// Where both sides of a curved contact have vertices on the true surface, those of the convex side
/// poke through the facets of the other. So nearly every contact shows as facets that meet, and no
/// tolerance is needed that a narrow gap would fall under. The exceptions are a part within
/// another, and one that fits between the vertices of a coarser, convex neighbour.
template <int dim>
std::vector<Contact> find_contacts(const Mesh<dim> &mesh, const ConnectedComponents &parts,
                                   const Box<dim> &frame, const std::vector<Facet<dim>> &facets,
                                   std::size_t most);

} // namespace mrock
