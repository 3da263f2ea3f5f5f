#pragma once

#include "mesh/mesh.h"
#include "model/model.h"

namespace mrock {

/// The entries that say how much heat a cell holds.
struct Substance {
  const Formula *capacity, *latent_heat, *initial_value;
  const Setting<Range> *melting_range;

  bool operator==(const Substance &) const = default;
};

/// Which entry of the settings holds for each label of the mesh. It points into the settings.
struct Assignments {
  struct Power {
    const Formula *total;
    std::vector<bool> has_label;
  };

  std::vector<Substance> substance;                ///< by the label of a cell
  std::vector<const Formula *> source;             ///< the same
  std::vector<const TensorFormula *> conductivity; ///< the same
  std::vector<const TensorFormula *> velocity;     ///< the same
  std::vector<Power> powers;
  std::vector<const BoundarySettings *> boundary; ///< by the label of a face; null if unclaimed
  std::vector<const TensorFormula *> contact;     ///< the same; null if it is no contact
  const BoundarySettings *other_boundaries = nullptr;
  Quadrature quadrature;

  /// Throws InputError for a name that the mesh lacks, and for two entries that claim one place.
  Assignments(const DiffusionSettings &settings, const Labels &regions, const Labels &boundaries);

  /// The conductivity of a cell with this label, or the conductance of a link.
  [[nodiscard]] const TensorFormula *conduction(Label label, bool is_cell) const
  {
    return (is_cell ? conductivity : contact)[label];
  }

  /// All of those, each once.
  [[nodiscard]] std::vector<const TensorFormula *> conductions() const;
};

} // namespace mrock
