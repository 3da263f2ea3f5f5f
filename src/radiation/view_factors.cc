#include "radiation/view_factors.h"

#include "kernels/threads.h"
#include "mesh/hash.h"
#include "radiation/ray_caster.h"

#include <boost/random/sobol.hpp>

#include <algorithm>
#include <bit>
#include <numeric>

namespace mrock {

namespace {

/// They give the view factor between two whole boundaries to about 2e-4.
constexpr std::size_t rays_in_all = 1 << 19;
constexpr std::size_t fewest_rays_of_a_patch = 1024;

/// A group that sees less of its ambient than this has only met rounding.
constexpr double least_openness = 1e-4;

constexpr int most_scalings = 100;
constexpr double balanced = 1e-7;

using Bits = std::array<std::uint32_t, 4>;

/// Sobol's points fill the unit cube far more evenly than random ones do.
std::vector<Bits> even_points(std::size_t count)
{
  boost::random::sobol_engine<std::uint32_t, 32> sequence(std::tuple_size_v<Bits>);
  std::vector<Bits> points(count); // it leaves out its first point, which is zero
  for (Bits &point : std::span(points).subspan(1))
    sequence.generate(point.begin(), point.end());
  return points;
}

/// Each patch flips other bits. That keeps the points even, and lets the errors of patches cancel.
std::array<double, 4> for_patch(const Bits &point, std::size_t patch)
{
  std::array<double, 4> choice{};
  for (std::size_t d = 0; d < choice.size(); ++d)
    choice[d] = ((point[d] ^ mix(mix(mix(1, patch), d), 0) >> 32) + 0.5) * 0x1p-32;
  return choice;
}

/// A row for each patch, with the rays that end on each other, and last those that end on none.
std::vector<double> count_rays(const Surface &surface, const Patches &patches,
                               const Communicator &processes)
{
  const std::size_t size = patches.faces.size();
  const std::vector<Bits> points =
      even_points(std::max(fewest_rays_of_a_patch, std::bit_ceil(rays_in_all / size)));
  const RayCaster caster(surface);
  std::vector<double> counts(size * (size + 1), 0.0);
  const auto cast_from = [&](std::size_t p) {
    const std::vector<Index> &faces = patches.faces[p];
    std::vector<double> ends; // of the faces, if their areas are laid end to end
    ends.reserve(faces.size());
    for (double sum = 0; const Index face : faces)
      ends.push_back(sum += surface.faces[face].area);
    for (const Bits &point : points) {
      std::array<double, 4> choice = for_patch(point, p);
      const double place = choice[0] * ends.back();
      const std::size_t k = std::upper_bound(ends.begin(), ends.end() - 1, place) - ends.begin();
      choice[0] = 1 - (ends[k] - place) / surface.faces[faces[k]].area;
      if (const Index met = caster.cast(faces[k], choice); met != RayCaster::lost)
        ++counts[p * (size + 1) + (met == RayCaster::escaped
                                       ? size
                                       : std::min<std::size_t>(patches.of_face[met], size))];
    }
  };
  in_parallel(size, [&](std::size_t first, std::size_t last) {
    for (std::size_t p = first; p < last; ++p)
      if (static_cast<int>(p % processes.count()) == processes.rank())
        cast_from(p);
  });
  processes.sum(counts);
  return counts;
}

/// Scales the rows and the columns of a symmetric matrix alike, and the rest of each row too, until
/// the rows nearly have these sums. That is Sinkhorn's iteration.
void balance(std::vector<double> &matrix, std::vector<double> &rest, std::span<const double> sums)
{
  const std::size_t size = sums.size();
  std::vector<double> scales(size, 1.0);
  std::vector<double> next(size);
  double change = 1;
  for (int round = 0; round < most_scalings && change > balanced; ++round) {
    change = 0;
    for (std::size_t p = 0; p < size; ++p) {
      const double sum = scales[p] * std::transform_reduce(scales.begin(), scales.end(),
                                                           &matrix[p * size], rest[p]);
      next[p] = sum > 0 ? scales[p] * std::sqrt(sums[p] / sum) : 1;
      change = std::max(change, std::abs(next[p] / scales[p] - 1));
    }
    std::swap(scales, next);
  }
  for (std::size_t p = 0; p < size; ++p) {
    rest[p] *= scales[p];
    for (std::size_t q = 0; q < size; ++q)
      matrix[p * size + q] *= scales[p] * scales[q];
  }
}

} // namespace

ViewFactors::ViewFactors(const Surface &surface, std::size_t count,
                         const std::vector<bool> &is_open, const Communicator &processes)
    : patches(cut_into_patches(surface, count)), openness(is_open.size(), 0.0), focus(openness)
{
  // The rays meet the true areas. Balancing then scales what they find to the lumped ones.
  std::vector<double> true_areas(patches.faces.size(), 0.0);
  areas = true_areas;
  for (std::size_t p = 0; p < size(); ++p)
    for (const Index f : patches.faces[p]) {
      true_areas[p] += surface.faces[f].area;
      areas[p] += surface.faces[f].lumped_area;
    }
  const std::size_t n = size();
  if (n == 0)
    return;
  const std::vector<double> counts = count_rays(surface, patches, processes);
  const auto row = [&](std::size_t p) { return std::span(counts).subspan(p * (n + 1), n + 1); };
  const auto group = [&](std::size_t p) { return surface.faces[patches.faces[p][0]].group; };

  std::vector<double> densities(n); // of the rays on each patch
  std::vector<double> areas_of_groups(openness.size(), 0.0);
  for (std::size_t p = 0; p < n; ++p) {
    densities[p] = std::max(std::reduce(row(p).begin(), row(p).end()), 1.0) / true_areas[p];
    to_ambient.push_back(row(p)[n] / densities[p]);
    openness[group(p)] += to_ambient[p];
    areas_of_groups[group(p)] += true_areas[p];
  }
  std::ranges::transform(openness, areas_of_groups, openness.begin(),
                         [](double open, double all) { return all > 0 ? open / all : 0; });

  // Until the end, each entry is times the area. The rays of both patches count towards it.
  for (std::size_t p = 0; p < n; ++p) {
    if (!is_open[group(p)] || openness[group(p)] < least_openness)
      to_ambient[p] = 0;
    for (std::size_t q = 0; q < n; ++q)
      between.push_back((row(p)[q] + row(q)[p]) / (densities[p] + densities[q]));
  }
  balance(between, to_ambient, areas);
  for (std::size_t p = 0; p < n; ++p) {
    const std::span<double> own = std::span(between).subspan(p * n, n);
    own[p] += areas[p] - std::reduce(own.begin(), own.end(), to_ambient[p]);
    for (double &entry : own)
      entry /= areas[p];
    to_ambient[p] /= areas[p];
    focus[group(p)] += std::transform_reduce(own.begin(), own.end(), own.begin(), 0.0) *
                       true_areas[p] / areas_of_groups[group(p)];
  }
}

} // namespace mrock
