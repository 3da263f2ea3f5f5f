#include "space/quadrature/moving_lumper.h"

namespace mrock {
namespace {

/// Equally spaced, for a polynomial of degree four in time. Neighbouring slices share their ends.
constexpr int nodes_in_a_slice = 5;

/// The nodes of three slices are kept, since a step, or its repetition, may reach into the next.
constexpr std::size_t most_nodes = 3 * nodes_in_a_slice;

/// The lengths of a slice, as shares of the run. The least keeps its nodes apart.
const Range shares_of_the_run(0x1p-40, 0.25);

double node_of(const Range &slice, int k)
{
  return std::lerp(slice.low, slice.high, k / (nodes_in_a_slice - 1.0));
}

} // namespace

MovingLumper::MovingLumper(DataLumper lumper, const Range &run, const std::vector<double> &breaks)
    : lumper_(std::move(lumper)), run_(run), breaks_(breaks),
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

std::optional<int> MovingLumper::level_at(double t, const Range &step)
{
  const auto next = std::ranges::upper_bound(breaks_, step.centre());
  const Range stretch(next == breaks_.begin() ? run_.low : next[-1],
                      next == breaks_.end() ? run_.high : *next);
  const Range lengths = shares_of_the_run * run_.width();
  if (stretch.width() < lengths.low || !stretch.contains(step.low) || !stretch.contains(step.high))
    return std::nullopt;
  TimeSlices &gentle_slices = lumper_.motion()->gentle_slices();
  gentle_slices.restrict_to(stretch);
  sampled_slices_.restrict_to(stretch);
  const int deepest = gentle_slices.level_for(std::max(2 * step.width(), lengths.low));
  for (int level = gentle_slices.level_for(lengths.high); level <= deepest; ++level)
    if (gentle_slices.passes(level, t))
      return level;
  return std::nullopt;
}

std::vector<double> MovingLumper::values(double t, const Range &step)
{
  if (lumper_.motion() == nullptr)
    return lumper_.values(t);
  const std::optional<int> level = level_at(t, step);
  if (!level) { // a step that is repeated, or looked into first, asks for the same times
    const auto &values = values_at_node(t);
    return values ? *values : lumper_.values(t);
  }
  if (sampled_slices_.passes(*level, t))
    return lumper_.samples(t);

  const Range slice = sampled_slices_.slice(*level, t);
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
