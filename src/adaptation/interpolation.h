#pragma once

#include "adaptation/forest_mesh.h"
#include "space/domain/domain.h"

namespace mrock {

/// Where each vertex of one mesh lies in another of the same forest. The names of the cells lead
/// there, so each side of a contact keeps to itself, and no search tree is needed.
class Interpolation {
public:
  /// Both must outlive this.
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

  /// Where the values for the rows of a domain come from. The places point into what the map
  /// fetches.
  struct Sources {
    std::vector<Place> places;
    VertexMap map;

    /// If the whole mesh has stayed the same. Collective.
    static Sources in_place(const Domain &domain);
  };

  /// For a domain on the second mesh. Collective.
  [[nodiscard]] Sources sources_of(const Domain &domain) const;

  [[nodiscard]] const Place &operator[](Index vertex) const { return places_[vertex]; }

  /// A field at the vertices of the second share, from one at those of the first.
  [[nodiscard]] std::vector<double> of(std::span<const double> values) const;

private:
  const ForestMesh &from_, &to_;
  std::vector<Place> places_;
};

} // namespace mrock
