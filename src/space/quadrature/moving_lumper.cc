#include "space/quadrature/moving_lumper.h"

namespace mrock {
namespace {

/// Equally spaced, for a polynomial of degree four in time. Neighbouring slices share their ends.
constexpr int nodes_in_a_slice = 5;

/// The nodes of three slices are kept, since a step, or its repetition, may reach into the next.
constexpr std::size_t most_nodes = 3 * nodes_in_a_slice;

/// A slice is at most a quarter of the run, and at least 1e-12 of it, which keeps its nodes apart.
constexpr int first_level = 2;
constexpr int last_level = 40;

double node_of(const Range &slice, int k)
{
  return std::lerp(slice.low, slice.high, k / (nodes_in_a_slice - 1.0));
}

} // namespace

MovingLumper::MovingLumper(DataLumper lumper, const Expression &formula, const VariableBox &whole)
    : lumper_(std::move(lumper)),
      gentle_slices_(whole[var::t], std::bind_front(&MovingLumper::is_gentle, this)),
      sampled_slices_(whole[var::t], std::bind_front(&MovingLumper::may_sample, this))
{
  if (!lumper_.integrates() || !formula.uses(var::t))
    return;
  shape_.emplace(formula, whole);
  for (Expression &part : Expression(formula).extract_parts(var::t, var::t, 0))
    parts_in_time_.emplace_back(std::move(part));
}

bool MovingLumper::is_gentle(const Range &slice)
{
  constexpr double largest_bending = 0.02; // of the size of a part
  const auto is_smooth_part = [&](Encloser &part) {
    const Enclosure bounds = part.over({0, 0, 0, slice});
    return std::isfinite(bounds.value.width()) &&
           bounds.bending() <= largest_bending * bounds.value.magnitude();
  };
  return std::all_of(parts_in_time_.begin(), parts_in_time_.end(), is_smooth_part) &&
         shape_->is_resolved_by(slice);
}

bool MovingLumper::may_sample(const Range &slice)
{
  const auto may_sample_at = [&](double t) { return lumper_.may_sample(t, lumper_.samples(t)); };
  return may_sample_at(node_of(slice, 1)) && may_sample_at(node_of(slice, 3));
}

const std::optional<std::vector<double>> &MovingLumper::values_at_node(double t)
{
  for (const auto &[time, values] : nodes_)
    if (time == t)
      return values;
  if (nodes_.size() >= most_nodes)
    nodes_.pop_front();
  return nodes_.emplace_back(t, lumper_.values_ahead(t)).second;
}

std::vector<double> MovingLumper::values(double t, double step)
{
  if (!shape_)
    return lumper_.values(t);
  const int deepest = std::min(gentle_slices_.level_for(2 * step), last_level);
  int level = first_level;
  while (level <= deepest && !gentle_slices_.passes(level, t))
    ++level;
  if (level > deepest)
    return lumper_.values(t);
  if (sampled_slices_.passes(level, t))
    return lumper_.samples(t);

  const Range slice = gentle_slices_.slice(level, t);
  std::vector<double> sum;
  for (int k = 0; k < nodes_in_a_slice; ++k) {
    double weight = 1;
    for (int other = 0; other < nodes_in_a_slice; ++other)
      weight *= other == k
                    ? 1
                    : (t - node_of(slice, other)) / (node_of(slice, k) - node_of(slice, other));
    const auto &values = values_at_node(node_of(slice, k));
    if (!values)
      return lumper_.values(t);
    sum.resize(values->size(), 0.0);
    for (std::size_t i = 0; i < sum.size(); ++i)
      sum[i] += weight * (*values)[i];
  }
  return sum;
}

} // namespace mrock
