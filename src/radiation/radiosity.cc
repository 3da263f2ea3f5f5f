#include "radiation/radiosity.h"

#include "base/library_lock.h"
#include "base/sums.h"
#include "integrators/numerics/anderson.h"
#include "kernels/vectors.h"

#include <algorithm>

extern "C" void dgesv_( // NOLINT(readability-identifier-naming)
    const int *size, const int *columns, double *matrix, const int *stride, int *pivots,
    double *values, const int *stride_of_values, int *status);

namespace mrock {

namespace {

constexpr double least_emissivity = 1e-9; ///< keeps the matrix of a perfect reflector regular
constexpr double accuracy = 1e-8;
constexpr int most_iterations = 200;

/// The BLAS would need the LibraryLock in each stage.
std::vector<double> product(const std::vector<double> &matrix, const std::vector<double> &vector)
{
  const std::size_t n = vector.size();
  std::vector<double> result(n);
  for (std::size_t p = 0; p < n; ++p)
    result[p] =
        interleaved_sum(n, [&, row = &matrix[p * n]](std::size_t q) { return row[q] * vector[q]; });
  return result;
}

} // namespace

// The response is (I - F R)^-1 F with the reflectivities R, or F (I - R F)^-1. LAPACK reads the
// rows as columns, and so finds its transpose.
Radiosity::Radiosity(const ViewFactors &factors, std::vector<double> expected_emissivities)
    : factors_(factors), expected_(std::move(expected_emissivities)), response_(factors.between)
{
  const std::size_t n = factors.size();
  std::vector<double> matrix(n * n);
  for (std::size_t p = 0; p < n; ++p) {
    expected_[p] = std::max(expected_[p], least_emissivity);
    for (std::size_t q = 0; q < n; ++q)
      matrix[p * n + q] = (p == q ? 1 : 0) - (1 - expected_[p]) * factors.between[p * n + q];
  }
  const LibraryLock lock;
  const auto size = static_cast<int>(n);
  std::vector<int> pivots(n);
  int status = 0;
  if (n > 0)
    dgesv_(&size, &size, matrix.data(), &size, pivots.data(), response_.data(), &size, &status);
}

std::vector<double> Radiosity::irradiation(std::span<const double> emissivities,
                                           std::span<const double> emitted,
                                           std::span<const double> ambient) const
{
  const std::size_t n = factors_.size();
  const std::vector<double> &open = factors_.to_ambient;
  double damping = 1;   // which makes the iteration contract
  double deviation = 0; // of an emissivity from the expected one, over that
  for (std::size_t p = 0; p < n; ++p) {
    damping = std::min(damping, expected_[p] / emissivities[p]);
    deviation = std::max(deviation,
                         std::abs(std::max(emissivities[p], least_emissivity) / expected_[p] - 1));
  }

  std::vector<double> falling(n, 0.0);
  std::vector<double> sent(n);
  const std::vector<double> weights(n, 1.0);
  const ReductionRole alone;
  Anderson anderson(alone);
  for (int iteration = 0; iteration < most_iterations && n > 0; ++iteration) {
    for (std::size_t p = 0; p < n; ++p)
      sent[p] = emitted[p] + (expected_[p] - emissivities[p]) * falling[p] +
                (1 - expected_[p]) * open[p] * ambient[p];
    std::vector<double> update = product(response_, sent);
    for (std::size_t p = 0; p < n; ++p)
      update[p] = damping * (update[p] + open[p] * ambient[p] - falling[p]);
    anderson.advance(falling, update, weights);
    if (!(deviation * largest_magnitude(update) > accuracy * damping * largest_magnitude(falling)))
      break;
  }

  double lacking = 0;
  double taking = 0; // of a rise of all by one
  for (std::size_t p = 0; p < n; ++p) {
    const double reflected = (1 - emissivities[p]) * falling[p];
    lacking += factors_.areas[p] * (open[p] * (ambient[p] - emitted[p] - reflected) + emitted[p] -
                                    emissivities[p] * falling[p]);
    taking += factors_.areas[p] * std::lerp(emissivities[p], 1.0, open[p]);
  }
  for (double &own : falling)
    own += taking > 0 ? lacking / taking : 0;
  return falling;
}

} // namespace mrock
