#pragma once

#include "mesh/cell_id.h"
#include "meshing/build_mesh.h"

#include <functional>

namespace mrock {

/// A mesh from a forest, in the form in which fields are compared and carried to another. Its cells
/// are in the order of its leaves, and its vertices in that of Domain::numbers.
struct ForestMesh {
  AnyMesh mesh = {};
  std::vector<CellId> leaves;
  unsigned cells_in_a_leaf = 1;

  [[nodiscard]] int dim() const { return static_cast<int>(mesh.index()) + 1; }
  [[nodiscard]] std::size_t cells() const { return leaves.size() * cells_in_a_leaf; }
  [[nodiscard]] std::size_t vertices() const;
  [[nodiscard]] std::array<double, 3> centre(Index cell) const;

  /// Those of its leaves, which are all that it takes to make it again.
  [[nodiscard]] std::vector<double> generations() const;

  /// The longest edge of each cell, and the longest side of the box around them all.
  [[nodiscard]] std::vector<double> diameters() const;
  [[nodiscard]] double size() const;
};

/// The same mesh, numbered for a solver.
struct SolverMesh {
  AnyMesh mesh;
  std::vector<Index> roots; ///< for each cell, the one of the given mesh that it lies in
};

/// All meshes that bisection makes from the one that the settings describe. It keeps that as it is
/// before contacts are cut and periodic sides joined, and makes each other one from it anew. So a
/// mesh depends on its leaves alone, and never on those before it.
class MeshForest {
public:
  /// The settings must outlive this. Throws InputError.
  explicit MeshForest(const MeshSettings &settings);

  /// The same mesh in both forms.
  struct Grown {
    ForestMesh known;
    SolverMesh for_a_solver;
  };

  /// The coarsest conforming mesh in which no cell `must_be_cut`, before it is finished.
  struct Leaves {
    AnyMesh mesh;
    std::vector<CellId> ids;
  };
  [[nodiscard]] Leaves leaves(const std::function<bool(const CellId &)> &must_be_cut) const;

  /// Those that have these generations, in their order. Throws std::invalid_argument if none do.
  [[nodiscard]] Leaves leaves(std::span<const double> generations) const;

  /// The given mesh, with the kinds of cell that it has.
  [[nodiscard]] Leaves roots() const;

  /// If it is `halved`, each leaf becomes 2^dim similar cells.
  [[nodiscard]] Grown finish(Leaves leaves, bool is_halved) const;

  [[nodiscard]] int dim() const { return static_cast<int>(given_.mesh.index()) + 1; }
  [[nodiscard]] std::size_t root_count() const { return root_regions_.size(); }

  /// Those on the given mesh.
  [[nodiscard]] const std::vector<std::string> &notices() const { return given_.notices; }

  /// Whether the facets of its surface seem to stand for a curved one.
  [[nodiscard]] bool has_curved_faces() const;

private:
  template <int d>
  void find_materials(Mesh<d> &mesh, const ForestMesh &known) const;

  const MeshSettings &settings_;
  OpenMesh given_;
  Labels regions_; ///< with the materials of the parameter file
  std::vector<Label> root_regions_;
};

} // namespace mrock
