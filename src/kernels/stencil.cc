#include "kernels/stencil.h"
#include "kernels/threads.h"

#include <cmath>
#include <limits>

namespace mrock {
namespace {

constexpr Index shortest_run = Stencil::slice_rows;

/// A wavefront moves by whole segments. Rows in runs take an eighth of the cache that those in
/// slices do.
constexpr Index longest_segment = 256;

std::int32_t offset(const EdgeWeights &edges, Index row, Index k)
{
  return static_cast<std::int32_t>(edges.columns[edges.starts[row] + k] - row);
}

/// The weights of a grid differ by the rounding of its coordinates.
bool share_stencil(const EdgeWeights &edges, Index a, Index b)
{
  if (edges.length(a) != edges.length(b))
    return false;
  for (Index k = 0; k < edges.length(a); ++k) {
    const double weight = edges.weights[edges.starts[a] + k];
    if (offset(edges, a, k) != offset(edges, b, k) ||
        std::abs(edges.weights[edges.starts[b] + k] - weight) > 2e-12 * std::abs(weight))
      return false;
  }
  return true;
}

/// The rows from `first` on that share its stencil, up to a limit.
Index run_length(const EdgeWeights &edges, Index first, Index limit)
{
  Index rows = 1;
  while (rows < limit && first + rows < edges.rows() && share_stencil(edges, first, first + rows))
    ++rows;
  return rows;
}

/// Whether the rows of a slice exist, and no long run starts among them.
bool fits_slice(const EdgeWeights &edges, Index first)
{
  if (first + Stencil::slice_rows > edges.rows())
    return false;
  for (Index row = first + 1; row < first + Stencil::slice_rows; ++row)
    if (run_length(edges, row, 2 * shortest_run) == 2 * shortest_run)
      return false;
  return true;
}

} // namespace

Stencil::Stencil(const EdgeWeights &edges, std::optional<Fetch> fetch)
{
  std::get<0>(weights_).fetch = fetch ? *fetch : faster_fetch<double>();
  std::get<1>(weights_).fetch = fetch ? *fetch : faster_fetch<float>();
  for (Index row = 0; row < edges.rows(); row = segments.back().first + segments.back().rows) {
    const Index rows = run_length(edges, row, 8 * longest_segment);
    if (rows < shortest_run && fits_slice(edges, row))
      add_slice(edges, row);
    else
      add_run(edges, row, rows);
  }
  for (Segment &segment : segments) {
    segment.lowest = segment.first;
    segment.highest = segment.first + segment.rows - 1;
    for (std::size_t p = edges.starts[segment.first];
         p < edges.starts[segment.first + segment.rows]; ++p) {
      segment.lowest = std::min(segment.lowest, edges.columns[p]);
      segment.highest = std::max(segment.highest, edges.columns[p]);
    }
  }
  round_weights();
}

void Stencil::round_weights()
{
  auto &[full, single] = weights_;
  double largest = std::numeric_limits<double>::min();
  for (const auto all : {std::span(full.of_runs), std::span(full.of_slices)})
    for (const double weight : all)
      largest = std::max(largest, std::abs(weight));
  single.unit = largest > std::numeric_limits<double>::min() ? std::exp2(std::logb(largest)) : 1;
  const auto rounded = [unit = single.unit](double weight) {
    return static_cast<float>(weight / unit);
  };
  single.of_runs.resize(full.of_runs.size());
  single.of_slices.resize(full.of_slices.size());
  std::transform(full.of_runs.begin(), full.of_runs.end(), single.of_runs.begin(), rounded);
  std::transform(full.of_slices.begin(), full.of_slices.end(), single.of_slices.begin(), rounded);
}

void Stencil::add_run(const EdgeWeights &edges, Index first, Index rows)
{
  auto &run_weights = std::get<0>(weights_).of_runs;
  segments.push_back(
      {Kind::run, first, rows, edges.length(first), run_weights.size(), offsets.size()});
  for (Index k = 0; k < edges.length(first); ++k) {
    offsets.push_back(offset(edges, first, k));
    run_weights.push_back(edges.weights[edges.starts[first] + k]);
  }
}

void Stencil::add_slice(const EdgeWeights &edges, Index first)
{
  // Offsets in a slice count from its first row, which saves adding the lane to them.
  const auto from_first = [&](Index row, Index k) {
    return static_cast<std::int32_t>(row - first) +
           (k < edges.length(row) ? offset(edges, row, k) : 0);
  };
  Index width = 0;
  bool is_near = true;
  for (Index row = first; row < first + slice_rows; ++row) {
    width = std::max(width, edges.length(row));
    for (Index k = 0; k < edges.length(row); ++k)
      is_near &= std::abs(from_first(row, k)) <= std::numeric_limits<std::int16_t>::max();
  }

  auto &slice_weights = std::get<0>(weights_).of_slices;
  const Kind kind = is_near ? Kind::near_slices : Kind::far_slices;
  if (segments.empty() || segments.back().kind != kind || segments.back().width != width ||
      segments.back().rows >= longest_segment)
    segments.push_back({kind, first, 0, width, slice_weights.size(),
                        is_near ? near_offsets.size() : offsets.size()});
  segments.back().rows += slice_rows;
  for (Index k = 0; k < width; ++k)
    for (Index row = first; row < first + slice_rows; ++row) {
      slice_weights.push_back(k < edges.length(row) ? edges.weights[edges.starts[row] + k] : 0);
      if (is_near)
        near_offsets.push_back(static_cast<std::int16_t>(from_first(row, k)));
      else
        offsets.push_back(from_first(row, k));
    }
}

std::vector<std::span<const Stencil::Segment>> Stencil::blocks(Index rows) const
{
  std::vector<std::span<const Segment>> all;
  for (auto first = segments.begin(); first != segments.end();) {
    const auto last = std::find_if(first, segments.end(), [&](const Segment &segment) {
      return segment.first >= first->first + rows;
    });
    all.emplace_back(first, last);
    first = last;
  }
  return all;
}

// It then takes some tens of microseconds, and waking the threads takes a few.
bool Stencil::is_large() const
{
  return 3 * std::size_t{rows()} + weights().of_slices.size() > 200'000;
}

template <typename Real>
void Stencil::share_out(const BasicStage<Real> &stage, DenseTerms<Real> terms) const
{
  if (!is_large())
    return sweep(segments, stage, terms);
  in_parallel(segments.size(), [&](std::size_t first, std::size_t last) {
    sweep(std::span(segments).subspan(first, last - first), stage, terms);
  });
}

void Stencil::stage(const Stage &stage, DenseTerms<double> terms) const
{
  share_out(stage, terms);
}

void Stencil::stage(const BasicStage<float> &stage, DenseTerms<float> terms) const
{
  share_out(stage, terms);
}

} // namespace mrock
