#pragma once

#include "adaptation/mesh_forest.h"
#include "base/snapshot.h"
#include "space/domain/domain.h"

namespace mrock {

/// Which cells of the given mesh are there at one time, and so which part of a mesh that has come
/// from that. Each process holds its share of that mesh, and knows all given cells. Fields are
/// blocks of the whole mesh, and the functions that take or give any are collective.
class Presence {
public:
  /// The values are those of a checkpoint. A cell that is leaving is still in the part.
  enum class Status { to_come, there, leaving, gone };

  /// From the given mesh, which has this many cells. Collective.
  Presence(SolverMesh whole, std::size_t roots, const Communicator &processes);

  [[nodiscard]] Status &operator[](Index root) { return statuses_[root]; }
  [[nodiscard]] const std::vector<Status> &statuses() const { return statuses_; }
  [[nodiscard]] std::size_t count(Status status) const
  {
    return std::ranges::count(statuses_, status);
  }

  void set_mesh(SolverMesh whole);

  struct Part {
    MeshShare share;
    std::shared_ptr<const Embedding> embedding; ///< of a block of its vertices
  };
  [[nodiscard]] Part make_part();

  /// Whether make_part() would give the same cells as it did last.
  [[nodiscard]] bool has_its_part() const { return roots_in_part() == roots_in_part_; }

  /// A field at the vertices within these cells of the given mesh, and NaN at the others.
  using ValueAt = std::function<double(Index root, std::span<const double> x)>;
  [[nodiscard]] FieldBlock evaluate(std::span<const Index> roots, const ValueAt &value_at) const;

  /// The integral of a field over each cell of the given mesh.
  [[nodiscard]] std::vector<double> integrals(const FieldBlock &block) const;

  void archive(const Archive &archive);

private:
  [[nodiscard]] std::vector<bool> roots_in_part() const;

  SolverMesh whole_;
  Communicator processes_;
  VertexMap map_; ///< of its vertices
  std::vector<Status> statuses_;
  std::vector<bool> roots_in_part_;
};

} // namespace mrock
