#pragma once

#include "mesh_io/gmsh/contents.h"

/// Checks on the coordinates. None depends on the unit of length.
namespace mrock::gmsh {

/// Throws InputError unless z is constant on the triangles. Gives a notice if it is not zero.
void check_plane(const File &file, const Contents &contents, std::vector<std::string> &notices);

/// Whether the volume is positive, or none if it is zero for all that the coordinates can tell.
template <int dim>
std::optional<bool> is_positive(const Simplex<dim> &simplex);

} // namespace mrock::gmsh
