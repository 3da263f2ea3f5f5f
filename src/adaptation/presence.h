#pragma once

#include "adaptation/interpolation.h"

namespace mrock {

/// The cells of a whole mesh that are there at one time.
class Presence {
public:
  /// The values are those of a checkpoint.
  enum class Status { to_come, there, leaving, gone };

  explicit Presence(AnyMesh whole) : whole_(std::move(whole)), statuses_(cells(), Status::there) {}

  [[nodiscard]] Status &operator[](Index cell) { return statuses_[cell]; }
  [[nodiscard]] const std::vector<Status> &statuses() const { return statuses_; }

  [[nodiscard]] const AnyMesh &whole() const { return whole_; }
  [[nodiscard]] std::size_t cells() const
  {
    return std::visit([](const auto &mesh) { return mesh.cells.size(); }, whole_);
  }

  /// Makes the mesh of those that are `there`, and numbers its vertices.
  [[nodiscard]] AnyMesh make_mesh();

  /// The number of each vertex of the whole mesh in the latest one that was made, or `absent`.
  static constexpr Index absent = -1;
  [[nodiscard]] const std::vector<Index> &numbers() const { return numbers_; }

  /// Where the vertices of that mesh have been in an earlier one. Those that are new have no
  /// weights.
  [[nodiscard]] Interpolation places_in(std::span<const Index> earlier_numbers) const;

private:
  AnyMesh whole_;
  std::vector<Index> order_; ///< of its vertices, as Domain::numbers has them
  std::vector<Index> numbers_;
  std::vector<Status> statuses_;
};

} // namespace mrock
