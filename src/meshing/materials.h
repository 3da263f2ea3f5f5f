#pragma once

#include "mesh/mesh.h"
#include "model/mesh_settings.h"

namespace mrock {

/// Adds a group for each condition, with the cells whose centre meets it. A cell stays in the
/// groups that it has, but the new ones come first, so that frames show them.
///
/// A name that is a whole number is the group's number. The others are numbered in order, after the
/// largest number in use. Throws InputError if the mesh has such a group already.
template <int dim>
void add_materials(Mesh<dim> &mesh, const std::vector<MaterialCondition> &conditions,
                   std::vector<std::string> &notices);

} // namespace mrock
