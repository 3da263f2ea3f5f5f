#include "algebra/cholesky.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

namespace mrock {
namespace {

TEST(Cholesky, SolvesRandomSystemsFromDiagonalToDenseFactors)
{
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const Index size : {0, 1, 2, 17, 300})
    for (const Index couplings : {0U, size / 2, 2 * size, 8 * size}) {
      std::map<std::pair<Index, Index>, double> pairs;
      for (Index k = 0; k < couplings; ++k)
        pairs[{random() % size, random() % size}] = uniform(random);
      std::vector<double> x(size);
      std::generate(x.begin(), x.end(), [&] { return uniform(random); });

      std::vector<UpperTriangle::Entry> entries;
      std::vector<double> diagonal(size, 0.1);
      std::vector<double> b(size, 0.0);
      for (const auto &[place, value] : pairs) {
        const auto [i, j] = place;
        entries.push_back({i, j, value});
        const double coupling = i < j ? 3 * value : 0;
        for (const auto &[row, column] : {place, std::pair(j, i)}) {
          diagonal[row] += std::abs(coupling);
          b[row] += coupling * x[column];
        }
      }

      const UpperTriangle rest(size, entries);
      Cholesky cholesky(rest, couplings > size ? Cholesky::Ordering::best
                                               : Cholesky::Ordering::minimum_degree);
      std::vector<double> ordered;
      for (const int row : cholesky.order())
        ordered.push_back(b[row] + diagonal[row] * x[row]);
      cholesky.factorize(diagonal, 3, rest).solve(ordered);
      for (Index k = 0; k < size; ++k)
        ASSERT_NEAR(ordered[k], x[cholesky.order()[k]], 1e-12) << size << ", " << couplings;
    }
}

TEST(Cholesky, GivesNaNForASingularMatrix)
{
  const UpperTriangle rest(2, std::array{UpperTriangle::Entry{0, 1, -1}});
  std::vector<double> b{1, 2};
  Cholesky(rest).factorize(std::array{1.0, 1.0}, 1, rest).solve(b);
  EXPECT_TRUE(std::isnan(b[0]) && std::isnan(b[1]));
}

} // namespace
} // namespace mrock
