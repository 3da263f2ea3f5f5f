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

AdaptiveRule::Means AdaptiveRule::integrate(const Element &element)
{
  means_ = {};
  points_.clear();
  queue_.assign(1, {Polytope(element.corners)});
  for (std::size_t k = 0; k < queue_.size();) { // which grows
    const Piece piece = std::move(queue_[k++]);
    const VariableBox box = box_of(element, piece.shape, t_);
    const Enclosure bounds = formula_.over(box, piece.sides);
    if (is_smooth(bounds) || bounds.value.width() <= accuracy_.negligible_value ||
        !split(element, piece, box, bounds))
      add_points(element, piece.shape, bounds);
  }

  for (auto &column : coordinates_)
    column.resize(points_.size());
  for (std::size_t q = 0; q < points_.size(); ++q) {
    const Point<3> x = element.point_at(points_[q].position);
    for (int d = 0; d < 3; ++d)
      coordinates_[d][q] = x[d];
  }
  values_.resize(points_.size());
  compiled_.evaluate(
      std::array<Column, var::u>{coordinates_[0], coordinates_[1], coordinates_[2], {&t_, 1}},
      values_);
  const double mean = swept_mean(element.coordinates, element.points, element.corners);
  for (std::size_t q = 0; q < points_.size(); ++q)
    add(points_[q].position,
        points_[q].weight * swept_measure(element.coordinates, coordinates_[0][q]) / mean,
        values_[q]);
  return means_;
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

void AdaptiveRule::add_points(const Element &element, const Polytope &shape,
                              const Enclosure &bounds)
{
  static const std::array<SimplexRule, 3> centres{{{{{1. / 2, 1. / 2}, 1}},
                                                   {{{1. / 3, 1. / 3, 1. / 3}, 1}},
                                                   {{{1. / 4, 1. / 4, 1. / 4, 1. / 4}, 1}}}};
  const bool is_constant = bounds.value.is_point() && element.coordinates == Coordinates::cartesian;
  if (bounds.value == 0)
    return;
  const SimplexRule &rule =
      is_constant ? centres[element.corners - 2] : simplex_rule(element.corners);
  shape.for_each_simplex([&](const Polytope::Piece &corners, double share) {
    constexpr double sliver = 1e-30; // it has no point that is safely on its side of a jump
    if (!(share > sliver))
      return;
    for (const auto &[weights, weight] : rule) {
      Barycentric position{};
      for (int k = 0; k < element.corners; ++k)
        for (int i = 0; i < element.corners; ++i)
          position[i] += weights[k] * corners[k][i];
      if (is_constant)
        add(position, share * weight, bounds.value.low);
      else
        points_.push_back({position, share * weight});
    }
  });
}

void AdaptiveRule::add(const Barycentric &position, double weight, double value)
{
  for (std::size_t i = 0; i < position.size(); ++i)
    means_.moments[i] += weight * value * position[i];
  means_.absolute += weight * std::abs(value);
  means_.peak = std::max(means_.peak, std::abs(value));
}

} // namespace mrock
