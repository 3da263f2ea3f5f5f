#pragma once

#include "mesh/mesh.h"

#include <optional>

/// Contacts, across which the solution may jump. `is_contact` has an entry for each label of faces.
///
/// Parts that only touch are welded first, so that refinement keeps their faces matched. All
/// contacts are cut open after it.
namespace mrock {

struct Weld {
  std::size_t faces = 0;                    ///< that have been joined
  std::vector<std::array<Label, 2>> labels; ///< a contact, and another label that it has replaced

  /// An outer face of a contact that no other matches.
  struct Stray {
    Label label;
    std::vector<double> centre;
  };
  std::optional<Stray> stray;
};

/// Joins each outer face of a contact to the one that has its corners at the same places.
template <int dim>
Weld weld_contacts(Mesh<dim> &mesh, const std::vector<bool> &is_contact);

/// Gives each side of a contact vertices of its own, and links them. A vertex at the end of a
/// contact within a body stays one.
template <int dim>
void cut_contacts(Mesh<dim> &mesh, const std::vector<bool> &is_contact);

} // namespace mrock
