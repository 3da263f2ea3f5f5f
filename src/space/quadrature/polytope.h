#pragma once

#include "space/domain/element.h"

#include <boost/container/small_vector.hpp>

namespace mrock {

/// What is left of a simplex after cuts by planes, in its barycentric coordinates.
///
/// Cutting simplices into simplices would do for a spot. But a thin layer needs many parallel cuts,
/// and each of those would multiply the number of pieces.
class Polytope { // NOLINT(bugprone-exception-escape): small_vector may allocate in a move
public:
  /// Each vertex lies on as many planes as the polytope has dimensions. Two are the ends of an edge
  /// if they share all but one.
  struct Vertex {
    Barycentric position{};
    std::array<std::uint16_t, 3> planes{};
  };
  using Piece = std::array<Barycentric, 4>;

  /// The whole simplex with this many corners.
  explicit Polytope(int corners);

  [[nodiscard]] std::span<const Vertex> vertices() const
  {
    return {vertices_.data(), vertices_.size()};
  }

  /// The parts where a linear function, given at the vertices, is at most zero and is positive.
  /// One of them may have no vertex.
  [[nodiscard]] std::array<Polytope, 2> cut(std::span<const double> heights) const;

  /// Calls visit(corners, share of the volume of the whole simplex) for simplices that fill it.
  using Visit = std::function<void(const Piece &corners, double share)>;
  void for_each_simplex(const Visit &visit) const;

private:
  [[nodiscard]] bool lies_on(const Vertex &vertex, std::uint16_t plane) const;
  void fill_face(std::span<const std::uint16_t> face, int dimension, Piece &piece,
                 const Visit &visit) const;

  int dimension_;
  std::uint16_t planes_;
  boost::container::small_vector<Vertex, 10> vertices_;
};

} // namespace mrock
