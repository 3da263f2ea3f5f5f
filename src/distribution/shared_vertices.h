#pragma once

#include "distribution/mesh_share.h"
#include "mesh/other_parts.h"

#include <optional>
#include <unordered_map>

namespace mrock {

/// Knows the vertices of one part of a mesh by names that all processes agree on, while each
/// refines its part. The name of a midpoint is a hash of those of its two ends.
class SharedVertices final : public OtherParts {
public:
  /// With a name for each vertex so far. Only a part that `is_bisected` needs to tell the others of
  /// its midpoints. Collective.
  SharedVertices(std::vector<std::uint64_t> names, bool is_bisected, const Communicator &processes);

  /// Does the work, which may call the functions below. If it throws InputError on one process, all
  /// do. Collective.
  void refine(const std::function<void()> &work);

  void note_midpoint(Index a, Index b) override;
  [[nodiscard]] double total(double own) override;
  bool catch_up(const std::function<void(Index, Index)> &split) override;

  /// The share that this refined part makes. Nothing if two vertices of the mesh lie in one place,
  /// since their numbers would depend on the order of the whole mesh. Collective.
  [[nodiscard]] std::optional<MeshShare> number(AnyMesh part) const;

private:
  using Edge = std::array<std::uint64_t, 2>;

  /// Each process has a bit, which it shares with others if there are more than 64.
  static std::uint64_t bit_of(int rank) { return std::uint64_t{1} << rank % 64; }

  void find_holders();
  void hear_of_faults(const std::string &own = {});

  Communicator processes_;
  std::vector<std::uint64_t> names_;
  std::vector<std::uint64_t> holders_;              ///< of each vertex: the others that may have it
  std::unordered_map<std::uint64_t, Index> shared_; ///< those with any, by their names
  std::vector<std::vector<Edge>> news_;             ///< for each process
  bool is_catching_up_ = false;
  bool has_heard_of_a_fault_ = false;
};

} // namespace mrock
