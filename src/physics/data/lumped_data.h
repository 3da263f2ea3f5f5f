#pragma once

#include "physics/data/lumped_mass.h"
#include "physics/data/sources.h"

namespace mrock {

/// The data of one species, lumped to the vertices. Its Equation owns this, and makes its terms
/// from it. Each member is built from those before it.
struct LumpedData {
  const SpeciesCalibration &calibration;
  Placement placement;
  Constraints constraints;
  Sources sources;
  std::vector<Body> bodies;
  LumpedMass mass;

  /// Collective. Throws InputError.
  LumpedData(const Setup &setup, const Species &species, const SpeciesCalibration &calibration)
      : calibration(calibration), placement(setup, species), constraints(placement),
        sources(placement), bodies(lump_bodies(placement, calibration)), mass(bodies, constraints)
  {
    throw_if_any(domain().processes, placement.quadrature_fault());
  }

  [[nodiscard]] const Domain &domain() const { return placement.space().domain(); }
  [[nodiscard]] const PointSet &vertices() const { return placement.space().vertices(); }
  [[nodiscard]] Notices &notices() const { return placement.notices(); }

  /// For a part of the formula of one of the sources.
  [[nodiscard]] DataLumper lumper(const PlacedFormula &whole, Expression part)
  {
    return placement.lumper({std::move(part), whole.formula.place}, whole.footprint);
  }
};

} // namespace mrock
