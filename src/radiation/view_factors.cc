#include "radiation/view_factors.h"

#include "kernels/threads.h"
#include "radiation/ray_caster.h"

#include <algorithm>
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

/// Point k of a sequence that fills the unit cube more evenly than random ones do. The first
/// coordinate is stratified, and the others are Roberts' multiples of the powers of an irrational.
std::array<double, 4> even_point(std::size_t k, std::size_t count, std::size_t patch)
{
  constexpr double root = 1.2207440846057596; // of x^4 = x + 1
  std::array<double, 4> point{(static_cast<double>(k) + 0.5) / static_cast<double>(count)};
  double step = 1;
  for (double &coordinate : std::span(point).subspan(1)) {
    step /= root;
    coordinate = 0.5 + step * static_cast<double>(k + patch * count);
    coordinate -= std::floor(coordinate);
  }
  return point;
}

/// A row for each patch, with the rays that end on each other, and last those that end on none.
std::vector<double> count_rays(const Surface &surface, const Patches &patches,
                               std::span<const double> areas, const Communicator &processes)
{
  const std::size_t size = areas.size();
  const std::size_t rays = std::max(fewest_rays_of_a_patch, rays_in_all / size);
  const RayCaster caster(surface);
  std::vector<double> counts(size * (size + 1), 0.0);
  const auto cast_from = [&](std::size_t p) {
    auto face = patches.faces[p].begin();
    double passed = 0; // the area of the faces before that
    for (std::size_t k = 0; k < rays; ++k) {
      std::array<double, 4> choice = even_point(k, rays, p);
      const double place = choice[0] * areas[p];
      while (passed + surface.faces[*face].area <= place && face + 1 != patches.faces[p].end())
        passed += surface.faces[*face++].area;
      choice[0] = std::clamp((place - passed) / surface.faces[*face].area, 1e-6, 1 - 1e-6);
      if (const Index met = caster.cast(*face, choice); met != RayCaster::lost)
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
    : patches(cut_into_patches(surface, count)), openness(is_open.size(), 0.0)
{
  for (const std::vector<Index> &faces : patches.faces)
    areas.push_back(std::transform_reduce(faces.begin(), faces.end(), 0.0, std::plus(),
                                          [&](Index f) { return surface.faces[f].area; }));
  const std::size_t n = size();
  if (n == 0)
    return;
  const std::vector<double> counts = count_rays(surface, patches, areas, processes);
  const auto row = [&](std::size_t p) { return std::span(counts).subspan(p * (n + 1), n + 1); };
  const auto group = [&](std::size_t p) { return surface.faces[patches.faces[p][0]].group; };

  std::vector<double> densities(n); // of the rays on each patch
  std::vector<double> areas_of_groups(openness.size(), 0.0);
  for (std::size_t p = 0; p < n; ++p) {
    densities[p] = std::max(std::reduce(row(p).begin(), row(p).end()), 1.0) / areas[p];
    to_ambient.push_back(row(p)[n] / densities[p]);
    openness[group(p)] += to_ambient[p];
    areas_of_groups[group(p)] += areas[p];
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
  }
}

} // namespace mrock
