#pragma once

#include "formulas/separation.h"
#include "physics/data/lumped_data.h"
#include "physics/reactions/concentrations.h"
#include "physics/terms/profile.h"
#include "space/quadrature/moving_lumper.h"
#include <deque>

namespace mrock {

/// The values of all species at the rows of this process, one species after the other. The peak
/// follows as if it were one, if a formula has it.
struct SolutionView {
  std::span<const double> all;
  std::size_t rows;

  [[nodiscard]] std::size_t species() const { return rows > 0 ? all.size() / rows : 0; }
  [[nodiscard]] std::span<const double> of(std::size_t k) const
  {
    return all.subspan(k * rows, rows);
  }

  /// The variables of a rate at one row.
  [[nodiscard]] std::vector<double> variables(const PointSet &vertices, Index row, double t) const
  {
    std::vector values{vertices.coordinate(row, 0), vertices.coordinate(row, 1),
                       vertices.coordinate(row, 2), t, 0.0};
    for (std::size_t k = 0; k < species(); ++k)
      values.push_back(of(k)[row]);
    return values;
  }
};

/// One product in a rate: a profile, which is integrated as any source is, times a factor in the
/// solution, which is evaluated at the vertex.
class RateProduct {
public:
  RateProduct(LumpedData &data, const PlacedFormula &source, const Product &product);

  [[nodiscard]] const Expression &profile() const { return product_.profile; }
  [[nodiscard]] const Expression &factor() const { return product_.factor; }
  [[nodiscard]] bool moves() const { return lumper_.has_value(); }

  /// Samples a profile that moves. Collective.
  void begin_step(const Range &times);

  /// The lumped profile at row i of the footprint: its parabola in the fraction of the step, and
  /// its value at a time.
  [[nodiscard]] std::array<double, 3> parabola(std::size_t i) const;
  [[nodiscard]] double density(std::size_t i, double t) const;

private:
  Product product_;
  std::vector<double> densities_; ///< of a profile at rest; empty if it is a number
  std::optional<MovingLumper> lumper_;
  StepParabola samples_;
};

/// A source or a flux of one species, as far as it depends on the solution. In its formulas each
/// species is its own variable, and u does not occur. They are continued beyond their domains.
struct Rate {
  /// The data and the source must outlive this. Collective.
  Rate(LumpedData &data, std::size_t species, const PlacedFormula &source,
       const Concentrations &concentrations);

  const LumpedData &data;
  std::size_t species;
  const PlacedFormula &source;
  std::deque<RateProduct> products;
  Expression in_profiles; ///< see Separation
  bool has_limited_domain;

  [[nodiscard]] const Footprint &footprint() const { return source.footprint; }

  /// Whether it depends on another species than its own.
  [[nodiscard]] bool is_coupled() const
  {
    return !data.placement.species().uses_peak &&
           source.formula.expression.uses(var::first_species, var::last_species);
  }

  /// What a unit of the factor of a product adds to the rate of the state, at row i of the
  /// footprint.
  [[nodiscard]] double weight(const RateProduct &product, std::size_t i, double t) const
  {
    return data.mass.rate_of(footprint(), i, product.density(i, t));
  }

  /// A message on a free row where it is not finite, even if the species move by their slacks.
  [[nodiscard]] std::string find_fault(double t, const SolutionView &u,
                                       std::span<const double> slacks, const Model &model) const;
};

} // namespace mrock
