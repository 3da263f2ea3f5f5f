#pragma once

#include "adaptation/mesh_forest.h"

namespace mrock {

/// What the leaves of a mesh may not go beyond.
struct LeafLimits {
  double smallest = 0; ///< diameter
  double most = 0;     ///< in number
  unsigned least_generation = 0;

  /// How many more generations a leaf of this diameter may have.
  [[nodiscard]] int room_below(const CellId &leaf, double diameter, int dim) const;
};

/// Chooses the next mesh from the demand of each leaf of the present one. That is its error of
/// interpolation over the one that is aimed at, and falls as the square of its size. It is made,
/// and its functions are called, by all processes.
class Marking {
public:
  /// The mesh must outlive this. A leaf with a `hold` is not cut for that, but is not joined either
  /// if its hold would then exceed one.
  Marking(const ForestMesh &mesh, std::vector<double> demands, std::vector<double> holds,
          const LeafLimits &limits);

  /// Whether no demand exceeds the slack, as far as the limits allow.
  [[nodiscard]] bool is_met(double slack) const;

  /// Whether the number of leaves keeps it from meeting the demands.
  [[nodiscard]] bool is_rationed() const { return ration_ > 1; }

  /// The leaves that it asks for, as a share of the present ones.
  [[nodiscard]] double growth() const { return count() / static_cast<double>(mesh_.all_cells); }

  [[nodiscard]] MeshForest::Leaves leaves(const MeshForest &forest, bool may_coarsen);

private:
  void choose();
  [[nodiscard]] double count() const;

  const ForestMesh &mesh_;
  std::vector<double> demands_, holds_;
  LeafLimits limits_;
  std::vector<int> room_;
  double ration_ = 1;            ///< by which all demands are divided
  std::vector<unsigned> wanted_; ///< generations
};

} // namespace mrock
