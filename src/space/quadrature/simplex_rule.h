#pragma once

#include <array>
#include <vector>

namespace mrock {

/// A rule of degree 5 on the simplex with this many corners: the barycentric coordinates of each
/// point, and its share of the measure. deal.II has such rules, but takes too long to load for
/// them.
using SimplexRule = std::vector<std::pair<std::array<double, 4>, double>>;
const SimplexRule &simplex_rule(int corners);

/// The factor on the weight of each of its points that gives a rule of degree 2.
const std::vector<double> &lower_rule_shares(int corners);

} // namespace mrock
