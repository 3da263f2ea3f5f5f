#pragma once

#include "formulas/enclosure.h"

/// Tools for formulas in the solution, which may have kinks, jumps and limited domains.
namespace mrock {

/// The formula, continued by a constant where an argument that depends on the variables from
/// `first` on leaves the domain of `sqrt`, a fractional power, a logarithm, `asin` or `acos`. A
/// solution that ends at the edge of such a domain crosses it by its own small errors.
Expression continued(const Expression &formula, unsigned first);

/// How far a solution may go beyond such a domain, as a share of its range, at this tolerance.
inline double domain_slack(double relative_tolerance)
{
  return std::max(1e-3, 10 * relative_tolerance);
}

/// Ascending values of u that cut its range in the box into pieces, on each of which two Gauss
/// points give the mean of the formula.
std::vector<double> break_points(Encloser &formula, VariableBox box);

/// The values that an unknown crosses in a step, along direction 0. That is without its very ends,
/// since one that slides ends on its jump, and has not crossed it.
Enclosure crossed_between(double first, double last);

/// A step whose solution goes along direction 0 of this enclosure may meet a kink or a jump of the
/// force that none of its stages sees. This bounds the error of the force then. It is zero if the
/// slope is steady, since the scheme's own estimate covers that.
double unseen_force(const Enclosure &force);

} // namespace mrock
