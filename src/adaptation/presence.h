#pragma once

#include "adaptation/mesh_forest.h"
#include "base/snapshot.h"
#include "space/domain/domain.h"

namespace mrock {

/// Which cells of the given mesh are there at one time, and so which part of a mesh that has come
/// from that. Fields are over all vertices of this whole mesh, as in Domain::on_all_vertices().
class Presence {
public:
  /// The values are those of a checkpoint. A cell that is leaving is still in the part.
  enum class Status { to_come, there, leaving, gone };

  /// From the given mesh.
  explicit Presence(SolverMesh whole);

  [[nodiscard]] Status &operator[](Index root) { return statuses_[root]; }
  [[nodiscard]] const std::vector<Status> &statuses() const { return statuses_; }
  [[nodiscard]] std::size_t count(Status status) const
  {
    return std::ranges::count(statuses_, status);
  }

  void set_mesh(SolverMesh whole);
  [[nodiscard]] std::size_t vertices() const { return numbers_.size(); }

  struct Part {
    AnyMesh mesh;
    std::shared_ptr<const Embedding> embedding;
  };
  [[nodiscard]] Part make_part();

  /// Whether make_part() would give the same cells as it did last.
  [[nodiscard]] bool has_its_part() const { return roots_in_part() == roots_in_part_; }

  /// Sets a field at the vertices within these cells of the given mesh.
  using ValueAt = std::function<double(Index root, std::span<const double> x)>;
  void evaluate(std::span<const Index> roots, const ValueAt &value_at,
                std::span<double> field) const;

  /// The integral of a field over each cell of the given mesh.
  [[nodiscard]] std::vector<double> integrals(std::span<const double> field) const;

  void archive(const Archive &archive);

private:
  [[nodiscard]] std::vector<bool> roots_in_part() const;

  SolverMesh whole_;
  std::vector<Index> numbers_; ///< of its vertices in a field
  std::vector<Status> statuses_;
  std::vector<bool> roots_in_part_;
};

} // namespace mrock
