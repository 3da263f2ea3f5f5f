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
  /// For each of these vertices, a bit for each other process that has it. Beyond 64 processes,
  /// several have the same bit. Collective.
  static std::vector<std::uint64_t> holders_of(std::span<const std::uint64_t> names,
                                               const Communicator &processes);

  /// With a name for each vertex so far. Only a part that is to be bisected needs their holders.
  SharedVertices(int dim, std::vector<std::uint64_t> names, std::vector<std::uint64_t> holders,
                 const Communicator &processes);

  [[nodiscard]] const std::vector<std::uint64_t> &names() const { return names_; }

  /// Does the work, which may call the functions below. If it throws InputError on one process, all
  /// do. Collective.
  void refine(const std::function<void()> &work);

  void note_midpoint(Index a, Index b) override;
  [[nodiscard]] double total(double own) override;
  bool catch_up(const std::function<void(Index, Index)> &split) override;

private:
  using Edge = std::array<std::uint64_t, 2>;

  /// The given vertices that a vertex lies between, in ascending order. The last one may repeat.
  using Carrier = std::array<Index, 3>;

  /// Nothing for the inside of a given cell, which no other part has.
  [[nodiscard]] std::optional<Carrier> carrier_between(Index a, Index b) const;
  void hear_of_faults(const std::string &own = {});

  int dim_;
  Communicator processes_;
  std::vector<std::uint64_t> names_;
  std::vector<std::uint64_t> holders_; ///< the others that may have each vertex
  std::vector<Carrier> carriers_;
  std::unordered_map<std::uint64_t, Index> shared_; ///< those with any holders, by their names
  std::vector<std::vector<Edge>> news_;             ///< for each process
  bool is_catching_up_ = false;
  bool has_heard_of_a_fault_ = false;
};

/// The share that a part with these names makes.
struct NumberedPart {
  MeshShare share;
  bool has_twins = false; ///< vertices in one place, which are then in the order of their names

  /// Collective.
  NumberedPart(AnyMesh part, std::span<const std::uint64_t> names, const Communicator &processes);
};

} // namespace mrock
