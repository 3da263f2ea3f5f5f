#include "space/quadrature/adaptive_rule.h"

#include "space/quadrature/simplex_rule.h"

namespace mrock {
namespace {

/// A switch is flat if its argument bends by less than this share of its variation. A sphere is
/// then cut into facets that span a quarter of its radius.
constexpr double flat_share = 0.025;

/// A piece is small if it takes at most this share of its element.
constexpr double small_share = 1.0 / 8;

/// A piece this narrow beside its coordinates spans only some hundred reals, and is not cut again.
constexpr double narrowest_share = 1e-13;

/// A share of an element that has no point which is safely on its side of a jump.
constexpr double sliver = 1e-30;

/// Where the rule of degree 2 agrees this well, that of degree 5 is right to 0.05% for nine in ten
/// Gaussians and exponentials, and to 1% for all but one in a hundred.
constexpr double agreement = 0.02;

/// A piece that holds much of the total must agree better, unless its difference is at most so many
/// negligible integrals.
constexpr double close_agreement = 0.001;
constexpr double harmless_difference = 5;

/// What bends no more than this, beside the values that a rule has met, cannot hide between its
/// points: on a triangle and on a tetrahedron, whose boxes reach farther.
constexpr std::array bending_over_values{4.0, 16.0};

VariableBox box_of(const Element &element, const Polytope &shape, double t)
{
  VariableBox box{Range::nothing(), Range::nothing(), Range::nothing(), t};
  for (const Polytope::Vertex &vertex : shape.vertices()) {
    const Point<3> x = element.point_at(vertex.position);
    for (int d = 0; d < 3; ++d)
      box[d].include(x[d]);
  }
  return box;
}

double share_of(const Polytope &shape)
{
  double sum = 0;
  shape.for_each_simplex([&](const Polytope::Piece &, double share) { sum += share; });
  return sum;
}

bool is_flat(const std::optional<Switch> &open)
{
  return open && std::isfinite(open->argument.centre + open->argument.value.width()) &&
         open->argument.bending() <= flat_share * open->argument.value.width();
}

} // namespace

AdaptiveRule::Means AdaptiveRule::integrate(const Element &element, const Variation &known)
{
  means_ = {};
  queue_.clear();
  if (!settle(element, nullptr, known))
    queue_.push_back({Polytope(element.corners)});
  for (std::size_t k = 0; k < queue_.size();) { // which grows
    const Piece piece = std::move(queue_[k++]);
    const VariableBox box = box_of(element, piece.shape, t_);
    const Enclosure bounds = formula_.over(box, piece.sides);
    if (bounds.value.is_point() && element.coordinates == Coordinates::cartesian)
      add_constant(piece.shape, element.corners, bounds.value.low);
    else if (!settle(element, &piece.shape, Variation::of(bounds)) &&
             !split(element, piece, box, bounds))
      settle(element, &piece.shape, {});
  }
  if (!queue_.empty()) {
    points_.clear();
    evaluate(element);
  }
  const Barycentric shares = element.corner_shares();
  for (int i = 0; i < element.corners; ++i)
    means_.sampled += shares[i] * values_[points_.size() + i];
  return means_;
}

bool AdaptiveRule::settle(const Element &element, const Polytope *shape, const Variation &variation)
{
  const bool is_sure =
      variation.is_smooth || variation.width <= accuracy_.negligible_value ||
      (shape == nullptr && variation.difficulty() <= accuracy_.negligible_difficulty);
  // The rule on a line has no lower one within it, and needs none: its cuts cost little.
  if (!is_sure &&
      (element.corners == 2 || variation.has_switch || !std::isfinite(variation.bending)))
    return false;
  place_points(element.corners, shape);
  evaluate(element);
  if (!is_sure && !looks_smooth(element, variation.bending))
    return false;

  const double mean = swept_mean(element.coordinates, element.points, element.corners);
  for (std::size_t q = 0; const auto &[position, share] : points_) {
    const double value = values_[q];
    const double weight = share * swept_measure(element.coordinates, coordinates_[0][q++]) / mean;
    for (std::size_t i = 0; i < position.size(); ++i)
      means_.moments[i] += weight * value * position[i];
    means_.absolute += weight * std::abs(value);
    means_.peak = std::max(means_.peak, std::abs(value));
  }
  return true;
}

// A piece may be so thin that the points of a rule round to the other side of its jump.
void AdaptiveRule::add_constant(const Polytope &shape, int corners, double value)
{
  if (value == 0)
    return;
  shape.for_each_simplex([&](const Polytope::Piece &piece, double share) {
    for (int k = 0; k < corners; ++k)
      for (int i = 0; i < corners; ++i)
        means_.moments[i] += share * value * piece[k][i] / corners;
    means_.absolute += share * std::abs(value);
    means_.peak = std::max(means_.peak, share > sliver ? std::abs(value) : 0);
  });
}

bool AdaptiveRule::looks_smooth(const Element &element, double bending) const
{
  const std::vector<double> &lower = lower_rule_shares(element.corners);
  double differences = 0;
  double total = 0;
  double peak = 0;
  for (std::size_t q = 0; q < points_.size();) { // simplex by simplex
    double difference = 0;
    for (const double share : lower) {
      difference += points_[q].weight * (1 - share) * values_[q];
      total += points_[q].weight * std::abs(values_[q]);
      peak = std::max(peak, std::abs(values_[q++]));
    }
    differences += std::abs(difference);
  }
  const bool is_harmless =
      differences * element.measure() <= harmless_difference * accuracy_.negligible_integral;
  return bending <= bending_over_values[element.corners - 3] * peak &&
         differences <= (is_harmless ? agreement : close_agreement) * total;
}

bool AdaptiveRule::split(const Element &element, const Piece &piece, const VariableBox &box,
                         const Enclosure &bounds)
{
  const std::optional<Switch> open = formula_.switch_of(bounds);
  const bool follows_switch = is_flat(open);
  const std::array sides{box[0].width(), box[1].width(), box[2].width()};
  const unsigned axis = bounds.roughest_direction(sides);
  if (const double share = share_of(piece.shape);
      !follows_switch || queue_.size() >= accuracy_.most_pieces) {
    const double doubt = share * bounds.roughness();
    if (!(share > 0) ||
        (share <= small_share && doubt * element.measure() <= accuracy_.negligible_integral))
      return false;
    if (queue_.size() >= accuracy_.most_pieces ||
        sides[axis] <= narrowest_share * box[axis].magnitude()) {
      means_.doubt += std::isfinite(doubt) ? doubt : share * std::abs(bounds.centre);
      return false;
    }
  }

  // The plane is the switch's tangent at the centre of the box, or else halves the box.
  std::vector<double> heights;
  for (const Polytope::Vertex &vertex : piece.shape.vertices()) {
    const Point<3> x = element.point_at(vertex.position);
    double height =
        follows_switch ? open->argument.centre - open->level : x[axis] - box[axis].centre();
    for (int d = 0; d < 3; ++d)
      if (follows_switch && sides[d] > 0)
        height += open->argument.slopes[d].centre() * (x[d] - box[d].centre()) / (sides[d] / 2);
    heights.push_back(height);
  }
  for (bool is_above = false; Polytope & part : piece.shape.cut(heights)) {
    if (!part.vertices().empty()) {
      queue_.push_back({std::move(part), piece.sides});
      if (follows_switch)
        queue_.back().sides.push_back({open->operation, open->level, is_above});
    }
    is_above = true;
  }
  return true;
}

void AdaptiveRule::place_points(int corners, const Polytope *shape)
{
  const SimplexRule &rule = simplex_rule(corners);
  points_.clear();
  if (shape == nullptr) {
    for (const auto &[position, weight] : rule)
      points_.push_back({position, weight});
    return;
  }
  shape->for_each_simplex([&](const Polytope::Piece &piece, double share) {
    if (!(share > sliver))
      return;
    for (const auto &[weights, weight] : rule) {
      Barycentric position{};
      for (int k = 0; k < corners; ++k)
        for (std::size_t i = 0; i < position.size(); ++i)
          position[i] += weights[k] * piece[k][i];
      points_.push_back({position, share * weight});
    }
  });
}

void AdaptiveRule::evaluate(const Element &element)
{
  values_.resize(points_.size() + element.corners);
  for (auto &column : coordinates_)
    column.resize(values_.size());
  for (std::size_t q = 0; q < values_.size(); ++q) {
    const Point<3> x = q < points_.size() ? element.point_at(points_[q].position)
                                          : element.points[q - points_.size()];
    for (int d = 0; d < 3; ++d)
      coordinates_[d][q] = x[d];
  }
  compiled_.evaluate(
      std::array<Column, var::u>{coordinates_[0], coordinates_[1], coordinates_[2], {&t_, 1}},
      values_);
}

} // namespace mrock
