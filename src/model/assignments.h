#pragma once

#include "mesh/mesh.h"
#include "model/model.h"
#include "model/solver_options.h"
#include <memory>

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

  // By the label of a cell
  std::vector<Substance> substance;
  std::vector<const Formula *> source, gradient_source, added_value;
  std::vector<const Formula *> solubility; ///< null, unless the species has one
  std::vector<const TensorFormula *> conductivity;
  std::vector<const TensorFormula *> velocity;

  std::vector<Power> powers;
  std::vector<const BoundarySettings *> boundary; ///< by the label of a face; null if unclaimed
  std::vector<const TensorFormula *> contact;     ///< by that label too; null if it is no contact
  const BoundarySettings *other_boundaries = nullptr;

  /// The largest u so far, at the rows of this process. Null unless a conductivity needs it.
  std::shared_ptr<std::vector<double>> peaks;

  Quadrature quadrature = Quadrature::automatic;

  /// Those of the cells alone.
  Assignments(const Species &settings, const Labels &regions);

  /// Throws InputError for a name that the mesh lacks, and for two entries that claim one place.
  Assignments(const Species &settings, const Labels &regions, const Labels &boundaries,
              Quadrature quadrature);

  /// Takes away all that moves or changes the species.
  void make_inert();

  /// The conductivity of a cell with this label, or the conductance of a link.
  [[nodiscard]] const TensorFormula *conduction(Label label, bool is_cell) const
  {
    return (is_cell ? conductivity : contact)[label];
  }

  /// All of those, each once.
  [[nodiscard]] std::vector<const TensorFormula *> conductions() const;

  /// Whether one of them depends on a variable in this range; see uses().
  [[nodiscard]] bool conductivity_uses(unsigned first, unsigned last) const;
};

/// A number for each label of the cells. Those in which all species have the same solubilities
/// share it, and are called a phase. They are counted from zero.
std::vector<Index> phases_of(const Model &model, const Labels &regions);

/// Whether an entry depends on a variable in this range. One that ends at u includes the species.
bool uses(const TensorFormula &formula, unsigned first, unsigned last);

} // namespace mrock
