#include "space/quadrature/simplex_rule.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mrock {
namespace {

/// Adds each point whose coordinates are these in some order.
void add_orbit(SimplexRule &rule, std::vector<double> coordinates, double share)
{
  std::ranges::sort(coordinates);
  do {
    std::ranges::copy(coordinates, rule.emplace_back(std::array<double, 4>{}, share).first.begin());
  } while (std::ranges::next_permutation(coordinates).found);
}

/// The rules of Gauss, Radon and Stroud, which have closed forms.
std::array<SimplexRule, 3> make_simplex_rules()
{
  const double root = std::sqrt(15.0);
  std::array<SimplexRule, 3> rules;
  auto &[line, triangle, tetrahedron] = rules;
  add_orbit(line, {0.5, 0.5}, 4.0 / 9);
  add_orbit(line, {0.5 - root / 10, 0.5 + root / 10}, 5.0 / 18);
  add_orbit(triangle, std::vector(3, 1.0 / 3), 9.0 / 40);
  add_orbit(tetrahedron, std::vector(4, 0.25), 16.0 / 135);
  for (const double signed_root : {-root, root}) {
    const double a = (6 + signed_root) / 21;
    add_orbit(triangle, {a, a, 1 - 2 * a}, (155 + signed_root) / 1200);
    const double b = (7 + signed_root) / 34;
    add_orbit(tetrahedron, {b, b, b, 1 - 3 * b}, (2665 - 14 * signed_root) / 37800);
  }
  const double c = (5 - root) / 20;
  add_orbit(tetrahedron, {c, c, 0.5 - c, 0.5 - c}, 10.0 / 189);
  return rules;
}

/// A symmetric rule has degree 2 if it integrates 1 and the square s of the distance from the
/// centre. This one weighs the points by s, and gives the rest to the centre, which comes first.
std::vector<double> lower_shares_of(int corners)
{
  const SimplexRule &rule = simplex_rule(corners);
  std::vector<double> shares;
  double first = 0; // the moments of s
  double second = 0;
  for (const auto &[x, weight] : rule) {
    const double s =
        shares.emplace_back(std::inner_product(x.begin(), x.end(), x.begin(), -1.0 / corners));
    first += weight * s;
    second += weight * s * s;
  }
  for (double &share : shares)
    share *= first / second;
  shares[0] = (1 - first * first / second) / rule[0].second;
  return shares;
}

} // namespace

const SimplexRule &simplex_rule(int corners)
{
  static const std::array rules = make_simplex_rules();
  return rules.at(corners - 2);
}

const std::vector<double> &lower_rule_shares(int corners)
{
  static const std::array shares{lower_shares_of(2), lower_shares_of(3), lower_shares_of(4)};
  return shares.at(corners - 2);
}

} // namespace mrock
