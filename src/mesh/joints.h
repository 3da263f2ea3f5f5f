#pragma once

#include "mesh/mesh.h"

namespace mrock {

inline constexpr std::string_view unjoined_parts = "Parts touch or overlap"; ///< starts the notice

/// Heat passes only through shared vertices. This gives one notice for all places that look joined
/// and are not: parts that touch or overlap, and distinct vertices of a part at the same position.
template <int dim>
void check_joints(const Mesh<dim> &mesh, std::vector<std::string> &notices);

} // namespace mrock
