#pragma once

#include "formulas/operations.h"
#include "space/domain/domain.h"

namespace mrock {

/// The simplices of all processes, with the vertices in the order of Domain::numbers and without
/// any label. Collective.
AnyMesh gathered_mesh(const Domain &domain);

/// The linear interpolant of values at the vertices of a mesh. Outside that, it has their mean.
std::shared_ptr<const GivenField> nodal_field(AnyMesh mesh, std::vector<double> values);

std::shared_ptr<const GivenField> uniform_field(double value);

} // namespace mrock
