#pragma once

#include "adaptation/forest_mesh.h"
#include "base/whole_state.h"
#include "meshing/build_mesh.h"

#include <functional>

namespace mrock {

/// A share of a mesh from a forest, in the order for a solver.
struct SolverMesh {
  MeshShare share;
  std::vector<Index> roots; ///< for each cell, the one of the given mesh that it lies in
};

/// All meshes that bisection makes from the one that the settings describe. It keeps that as it is
/// before contacts are cut and periodic sides joined, and makes each other one from it anew. So a
/// mesh depends on its leaves alone, and never on those before it.
///
/// Each process knows the given mesh, whose cells are the roots. These are dealt out once, and a
/// process makes and holds only what its own roots are cut into. So the shares of any two meshes
/// cover the same space. The first process has all roots of a mesh with contacts or periodic sides,
/// or with two vertices in one place. The functions that make meshes are collective.
class MeshForest {
public:
  /// The settings must outlive this. Collective. Throws InputError.
  MeshForest(const MeshSettings &settings, const Communicator &processes);

  /// The same mesh in both forms.
  struct Grown {
    ForestMesh known;
    SolverMesh for_a_solver;
  };

  /// A share of a mesh before it is finished.
  struct Leaves {
    AnyMesh mesh;
    std::vector<CellId> ids;
    std::vector<std::uint64_t> names; ///< of its vertices, as in SharedVertices
  };

  /// The coarsest conforming mesh in which no cell `must_be_cut`.
  [[nodiscard]] Leaves leaves(const std::function<bool(const CellId &)> &must_be_cut) const;

  /// The one with these leaves, or with no cut at all if there are none.
  [[nodiscard]] Leaves leaves(const std::vector<CellId> &ids) const;

  /// The one whose leaves have these generations, in their order on all processes. Throws
  /// std::invalid_argument if none does.
  [[nodiscard]] Leaves leaves(const FieldStream &generations) const;

  /// The place of each of these leaves in that order.
  [[nodiscard]] std::vector<GlobalIndex> numbers_of(std::span<const CellId> ids) const;

  /// The given mesh, with the kinds of cell that it has.
  [[nodiscard]] const Leaves &roots() const { return roots_; }

  /// If it is `halved`, each leaf becomes 2^dim similar cells.
  [[nodiscard]] Grown finish(Leaves leaves, bool is_halved) const;

  /// All of the given mesh, with its materials.
  [[nodiscard]] AnyMesh given_mesh() const;

  [[nodiscard]] int dim() const { return static_cast<int>(given_.mesh.index()) + 1; }
  [[nodiscard]] std::size_t root_count() const { return root_regions_.size(); }
  [[nodiscard]] bool is_dealt_out() const { return is_dealt_out_; }

  /// The longest side of the box around the mesh.
  [[nodiscard]] double size() const { return size_; }

  /// Those on the given mesh.
  [[nodiscard]] const std::vector<std::string> &notices() const { return given_.notices; }

  /// Whether the facets of its surface seem to stand for a curved one.
  [[nodiscard]] bool has_curved_faces() const;

private:
  template <int d>
  void take_own_roots(const Mesh<d> &given);
  [[nodiscard]] MeshShare numbered(Leaves leaves) const;
  void find_materials(ForestMesh &known) const;

  const MeshSettings &settings_;
  Communicator processes_;
  OpenMesh given_;
  Labels regions_; ///< with the materials of the parameter file
  std::vector<Label> root_regions_;
  double size_ = 0;
  bool is_dealt_out_ = false;
  Leaves roots_;
  std::vector<std::uint64_t> holders_; ///< of their vertices
};

} // namespace mrock
