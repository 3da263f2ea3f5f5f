#pragma once

#include "adaptation/interpolation.h"

namespace mrock {

/// An estimate of the error of one field, as sizes without a sign. The lists are those of this
/// process's share.
struct MeshError {
  double l2 = 0;
  std::vector<double> at_vertices = {};
  /// The largest in the leaves around each, also between vertices.
  std::vector<double> near_vertices = {};
  std::vector<double> in_leaves = {};

  /// Adds that of another part of the mesh.
  void include(const MeshError &other);
};

/// A mesh, and the one with all its cells halved. Their solutions differ by three times the error
/// of the second, wherever that falls as h^2. This needs nothing of the equations, so it serves
/// them all, and it sees an error that has added up over time.
class MeshPair {
public:
  MeshPair(ForestMesh coarse, ForestMesh fine)
      : coarse_(std::move(coarse)), fine_(std::move(fine)), to_fine_(coarse_, fine_)
  {}

  MeshPair(const MeshPair &) = delete;
  MeshPair &operator=(const MeshPair &) = delete;

  [[nodiscard]] const ForestMesh &coarse() const { return coarse_; }
  [[nodiscard]] const ForestMesh &fine() const { return fine_; }

  /// The error of one of two solutions, on its own mesh. Halving divides it by the `gain`. A vertex
  /// at which either is NaN, since it is absent, has none. Collective.
  [[nodiscard]] MeshError error(std::span<const double> on_coarse, std::span<const double> on_fine,
                                bool of_fine, double gain) const;

private:
  [[nodiscard]] std::vector<double> largest_in_leaves(std::span<const double> by_fine_cell) const;

  ForestMesh coarse_, fine_;
  Interpolation to_fine_;
};

} // namespace mrock
