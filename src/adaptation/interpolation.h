#pragma once

#include "adaptation/mesh_forest.h"

namespace mrock {

/// Where each vertex of one mesh lies in another of the same forest. The names of the cells lead
/// there, so each side of a contact keeps to itself, and no search tree is needed.
class Interpolation {
public:
  Interpolation(const ForestMesh &from, const ForestMesh &to);

  /// The corners of a cell with their weights, which are not negative. The largest comes first.
  struct Place {
    std::array<Index, 4> vertices{};
    std::array<double, 4> weights{};

    [[nodiscard]] bool is_a_vertex() const { return weights[1] == 0; }

    /// It reads no value that has no weight.
    [[nodiscard]] double value(std::span<const double> values) const
    {
      double sum = values[vertices[0]];
      for (int k = 1; k < 4 && weights[k] > 0; ++k)
        sum += weights[k] * (values[vertices[k]] - values[vertices[0]]);
      return sum;
    }
  };

  /// From a mesh with this many vertices to itself.
  explicit Interpolation(std::size_t vertices);

  [[nodiscard]] const Place &operator[](Index vertex) const { return places_[vertex]; }

  /// A field at all vertices of the second mesh.
  [[nodiscard]] std::vector<double> of(std::span<const double> values) const;

private:
  std::vector<Place> places_;
};

} // namespace mrock
