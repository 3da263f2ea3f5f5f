#pragma once

#include "physics/data/body.h"
#include "space/quadrature/data_lumper.h"
#include "space/space.h"

namespace mrock {

/// A source or a flux, and the cells or faces on which it holds.
struct PlacedFormula {
  Formula formula;
  Footprint footprint;
  const BoundarySettings *condition = nullptr; ///< if it is a flux
};

/// A formula for u at some rows.
struct PrescribedValue {
  Formula formula;
  std::vector<Index> rows; ///< ascending
};

/// The data of one equation, lumped to the vertices. The terms of its force are made from these.
struct LumpedData {
  /// The domain and the settings must outlive this. `run` is its time span. Throws InputError for a
  /// capacity that is not positive, and for an initial value that is not finite.
  LumpedData(const Domain &domain, const Assembler &assembler, const DiffusionSettings &settings,
             const Assignments &assignments, const Range &run);
  LumpedData(const LumpedData &) = delete;
  LumpedData &operator=(const LumpedData &) = delete;

  PointSet vertices;
  Footprints footprints;
  std::vector<Body> bodies;           ///< in the same order on all processes
  std::vector<double> mass;           ///< with the capacity
  std::vector<double> inverse_mass;   ///< zero in a row with a prescribed value
  std::vector<double> initial_values; ///< of u
  std::vector<double> melted;         ///< the liquid fraction in an initial file, if there is one
  std::string initial_file_identity;
  std::vector<PlacedFormula> sources;  ///< and fluxes; in the same order on all processes
  std::vector<PlacedFormula> rates;    ///< the same, as far as species react with each other
  std::vector<PrescribedValue> values; ///< no two share a row
  QuadratureReport report;

  /// The mass, but zero in a row with a prescribed value.
  [[nodiscard]] std::vector<double> active_mass() const;

  [[nodiscard]] DataLumper lumper(const Formula &formula, const Footprint &footprint);

  /// For a part of the formula of one of these sources.
  [[nodiscard]] DataLumper lumper(const PlacedFormula &whole, Expression part)
  {
    return lumper({std::move(part), whole.formula.place}, whole.footprint);
  }

  /// What a density at row i of a footprint adds to the rate of the state.
  [[nodiscard]] double rate_of(const Footprint &footprint, std::size_t i, double density) const
  {
    const double weight = footprint.measures[i] * inverse_mass[footprint.rows[i]];
    return weight > 0 ? weight * density : 0; // data may be singular on the boundary
  }

  /// The same for all its rows, in place.
  void divide_by_mass(const Footprint &footprint, std::span<double> densities) const;

private:
  void place_in_cells(const Assignments &assignments);
  void place_on_faces(const BoundarySettings &condition);
  void add_power(const Formula &total, Footprint footprint, const BoundarySettings *condition);
  void check_sampling(const PlacedFormula &value);
  void join_bodies();
  void split_off_rates(bool may_hold);

  bool integrates_;
};

} // namespace mrock
