#pragma once

#include "discretization/ghost_exchange.h"
#include "formulas/enclosure.h"
#include "mesh/partition.h"

namespace mrock {

/// The vertices that this process owns, which are its rows and its unknowns, with all their cells.
/// The other corners of those cells follow them, as ghosts.
template <int dim>
struct Domain {
  Mesh<dim> mesh;
  Index owned = 0;
  std::vector<Index> numbers; ///< of the owned vertices, whatever the partition
  Processes processes;
  GhostExchange exchange;

  /// A whole mesh, for this process alone.
  static Domain whole(Mesh<dim> mesh);

  /// This process's part of a mesh.
  static Domain of(MeshPart<dim> part, const Processes &processes);

  /// The domain of some rows and cells. Each corner of those cells is among these rows, or among
  /// those of the process that owns it.
  [[nodiscard]] Domain patch(const std::vector<Index> &rows, std::vector<Cell<dim>> cells) const;

  [[nodiscard]] bool owns(const Cell<dim> &cell) const { return cell.vertices[0] < owned; }

  /// That of the whole mesh, and the same as "[0, 1] x [0, 2]".
  [[nodiscard]] Box bounding_box() const;
  [[nodiscard]] std::string bounding_box_text() const;

  /// For each row, the largest of the values at it and at its neighbours.
  [[nodiscard]] std::vector<double> spread(const std::vector<double> &values) const;
};

} // namespace mrock
