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

MovingLumper::MovingLumper(DataLumper lumper, const Range &run)
    : lumper_(std::move(lumper)),
      sampled_slices_(run, std::bind_front(&MovingLumper::may_sample, this))
{}

bool MovingLumper::may_sample(const Range &slice)
{
  const auto may_sample_at = [&](double t) {
    return !lumper_.processes().any(values_at_node(t) != lumper_.samples(t));
  };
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
  if (lumper_.motion() == nullptr)
    return lumper_.values(t);
  TimeSlices &gentle_slices = lumper_.motion()->gentle_slices();
  const int deepest = std::min(gentle_slices.level_for(2 * step), last_level);
  int level = first_level;
  while (level <= deepest && !gentle_slices.passes(level, t))
    ++level;
  if (level > deepest) { // a step that is repeated, or looked into first, asks for the same times
    const auto &values = values_at_node(t);
    return values ? *values : lumper_.values(t);
  }
  if (sampled_slices_.passes(level, t))
    return lumper_.samples(t);

  const Range slice = gentle_slices.slice(level, t);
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
