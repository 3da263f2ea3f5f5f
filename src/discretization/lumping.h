#pragma once

#include "discretization/assembly/assembler.h"
#include "discretization/assignments.h"
#include "discretization/domain.h"
#include "discretization/quadrature/data_lumper.h"

namespace mrock {

/// A formula, and the cells or faces on which it holds.
struct PlacedFormula {
  Formula formula;
  Footprint footprint;
};

/// A formula for u at some rows.
struct PrescribedValue {
  Formula formula;
  std::vector<Index> rows; ///< ascending
};

/// The data of one equation, lumped to the vertices. The terms of its force are made from these.
struct LumpedData {
  /// The domain must outlive this. `run` is its time span. Throws InputError for a capacity that is
  /// not positive, and for an initial value that is not finite.
  template <int dim>
  LumpedData(const Domain<dim> &domain, const Assembler &assembler, const Assignments &assignments,
             const Formula &initial_value, const Range &run);
  LumpedData(const LumpedData &) = delete;
  LumpedData &operator=(const LumpedData &) = delete;

  PointSet vertices;
  std::vector<double> mass;            ///< with the capacity
  std::vector<double> inverse_mass;    ///< zero in a row with a prescribed value
  std::vector<double> initial_values;  ///< of u
  std::vector<PlacedFormula> sources;  ///< and fluxes; in the same order on all processes
  std::vector<PrescribedValue> values; ///< no two share a row
  QuadratureReport report;

  /// The mass, but zero in a row with a prescribed value.
  [[nodiscard]] std::vector<double> active_mass() const;

  /// For a part of the formula of one of these sources, or of a capacity.
  [[nodiscard]] DataLumper lumper(const PlacedFormula &whole, Expression part);

  /// Turns such values into what they add to the rate of the state.
  void divide_by_mass(const Footprint &footprint, std::span<double> densities) const;

private:
  void check_sampling(const PlacedFormula &value);
  void lump_heat(const std::vector<PlacedFormula> &capacities, const Formula &initial_value,
                 double t);

  bool integrates_;
};

} // namespace mrock
