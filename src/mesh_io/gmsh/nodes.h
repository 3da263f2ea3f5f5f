#pragma once

#include "mesh/mesh.h"
#include "mesh_io/gmsh/file.h"

#include <optional>

namespace mrock::gmsh {

struct Node {
  std::uint64_t number = 0;
  std::size_t offset = 0; ///< in the file
  Point<3> position{};
};

/// Finds nodes by their numbers, which may have gaps of any size.
class NodeTable {
public:
  NodeTable() = default;

  /// A node may be listed again. Throws InputError if it then has another position.
  NodeTable(std::vector<Node> nodes, const File &file);

  [[nodiscard]] std::size_t size() const { return numbers_.size(); }
  [[nodiscard]] std::uint64_t largest_number() const { return numbers_.back(); }
  [[nodiscard]] const Point<3> &position(Index node) const { return positions_[node]; }
  [[nodiscard]] std::optional<Index> find(std::uint64_t number) const;

private:
  [[nodiscard]] std::size_t bucket(std::uint64_t number) const
  {
    return (number - numbers_.front()) >> shift_;
  }

  std::vector<std::uint64_t> numbers_; ///< ascending
  std::vector<Point<3>> positions_;

  /// The range of the numbers is cut into about as many equal buckets as there are nodes.
  std::vector<Index> bucket_starts_;
  int shift_ = 0;
};

} // namespace mrock::gmsh
