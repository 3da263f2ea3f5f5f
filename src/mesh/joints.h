#pragma once

#include "mesh/mesh.h"

#include <optional>

namespace mrock {

inline constexpr std::string_view unjoined_parts = "Parts touch or overlap"; ///< starts the notice

/// A place where the cells of a mesh do not fit together, so that it cannot be solved on.
struct Misfit {
  Index cell;
  std::string message; ///< with the place and a remedy
};

/// Heat passes only through shared vertices. This gives one notice for all places that look joined
/// and are not, but may be meant so: parts that touch or overlap, and slits within a part.
///
/// It returns a misfit for hanging nodes, and for faces within a part that touch without matching,
/// unless a boundary group or distinct vertices at one position show that there is a slit. `outer`
/// is what outer_faces() gives.
template <int dim>
std::optional<Misfit> check_joints(const Mesh<dim> &mesh, std::span<const std::uint8_t> outer,
                                   std::vector<std::string> &notices);

} // namespace mrock
