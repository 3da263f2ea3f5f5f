#include "kernels/threaded_stages.h"
#include "kernels/threads.h"
#include "kernels/wavefront.h"

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <random>

namespace mrock {
namespace {

/// Rows of every kind: runs of several widths and lengths, and irregular rows with near or far
/// neighbours.
EdgeWeights mixed_edges(Index rows, std::mt19937 &random)
{
  std::uniform_real_distribution<double> weight(0.5, 2);
  EdgeWeights edges;
  while (edges.rows() < rows) {
    const Index first = edges.rows();
    const Index last = std::min<Index>(rows, first + 1 + random() % 40);
    const bool is_run = random() % 2 == 0;
    const Index reach = random() % 4 == 0 ? rows : 50;
    std::vector<std::pair<Index, double>> pattern;
    for (Index row = first; row < last; ++row) {
      if (row == first || !is_run) {
        pattern.resize(random() % 9);
        for (auto &entry : pattern)
          entry = {(first + random() % reach) % (rows - (last - first) + 1), weight(random)};
      }
      for (const auto &[column, value] : pattern)
        edges.add(column + (row - first), value);
      edges.end_row();
    }
  }
  return edges;
}

std::vector<double> random_vector(Index size, std::mt19937 &random)
{
  std::vector<double> values(size);
  for (double &value : values)
    value = std::uniform_real_distribution<double>(-1, 1)(random);
  return values;
}

std::vector<double> plain_stage(const EdgeWeights &edges, const Stage &stage,
                                std::span<const DenseTerm> terms)
{
  std::vector<double> next(edges.rows());
  for (Index i = 0; i < edges.rows(); ++i) {
    double force = 0;
    for (std::size_t p = edges.starts[i]; p < edges.starts[i + 1]; ++p)
      force += edges.weights[p] * (stage.current[edges.columns[p]] - stage.current[i]);
    for (const DenseTerm &term : terms)
      force += term.factor * term.values[i];
    next[i] = stage.extrapolation(i) + stage.step * force;
  }
  return next;
}

TEST(Stencil, TakesThePlainStageInPlaceOnEverySimdTarget)
{
  std::mt19937 random(1);
  for (const Index rows : {1, 7, 8, 9, 203, 70'001}) {
    const EdgeWeights edges = mixed_edges(rows, random);
    const std::array stencils{Stencil(edges, Fetch::gather), Stencil(edges, Fetch::loads)};
    const auto current = random_vector(rows, random);
    const auto previous = random_vector(rows, random);
    const auto profiles = random_vector(rows + 2, random);
    const std::array<DenseTerm, 3> terms{
        {{profiles.data(), 2}, {&profiles[1], -1}, {&profiles[2], 0.5}}};

    for (const std::size_t count : {0, 1, 3})
      for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        std::vector<double> next = previous;
        const Stage stage{current, next, next, 0.7, 0.3};
        const auto expected = plain_stage(edges, stage, {terms.data(), count});
        hwy::SetSupportedTargetsForTest(target);
        stencils[0].stage(stage, {terms.data(), count});
        std::vector<double> by_loads = previous;
        stencils[1].stage({current, by_loads, by_loads, 0.7, 0.3}, {terms.data(), count});
        hwy::SetSupportedTargetsForTest(0);
        EXPECT_TRUE(by_loads == next) << rows << " rows on " << hwy::TargetName(target);
        double largest = 0;
        for (Index i = 0; i < rows; ++i)
          largest = std::max(largest, std::isnan(next[i]) ? 1 : std::abs(next[i] - expected[i]));
        EXPECT_LT(largest, 1e-14) << rows << " rows on " << hwy::TargetName(target);
      }
  }
}

TEST(Stencil, TakesTheSameStageInSinglePrecisionOnEverySimdTarget)
{
  std::mt19937 random(5);
  for (const Index rows : {1, 9, 203, 70'001}) {
    const EdgeWeights edges = mixed_edges(rows, random);
    const std::array vectors{random_vector(rows, random), random_vector(rows, random)};
    const std::vector<float> current(vectors[0].begin(), vectors[0].end());
    const std::vector<float> previous(vectors[1].begin(), vectors[1].end());
    const std::array<DenseTerm, 2> terms{{{vectors[0].data(), 2}, {vectors[1].data(), -1}}};
    const std::array<BasicDenseTerm<float>, 2> rounded{
        {{current.data(), 2}, {previous.data(), -1}}};
    for (const Fetch fetch : {Fetch::gather, Fetch::loads}) {
      const Stencil stencil(edges, fetch);
      for (const std::size_t count : {1, 2})
        for (const auto target : hwy::SupportedAndGeneratedTargets()) {
          const auto expected =
              plain_stage(edges, {vectors[0], vectors[1], {}, 0.7, 0.3}, {terms.data(), count});
          std::vector<float> next = previous;
          hwy::SetSupportedTargetsForTest(target);
          stencil.stage(BasicStage<float>{current, next, next, 0.7, 0.3}, {rounded.data(), count});
          hwy::SetSupportedTargetsForTest(0);
          EXPECT_TRUE(std::equal(next.begin(), next.end(), expected.begin(),
                                 [](double a, double b) { return std::abs(a - b) < 3e-6; }))
              << rows << " rows on " << hwy::TargetName(target);
        }
    }
  }
}

TEST(WavefrontAndThreads, GiveThePlainStagesBitForBitWithACorrectionOnTheHeldRows)
{
  constexpr Index rows = 9000;
  std::mt19937 random(3);
  EdgeWeights edges;
  for (Index row = 0; row < rows; ++row) {
    for (int k = random() % 5; k > 0; --k) // not symmetric
      edges.add(std::clamp<int>(row + random() % 700 - (row < 4000 ? 600 : 100), 0, rows - 1), 0.1);
    edges.end_row();
  }
  const Stencil stencil(edges);
  const std::vector<Index> held{5200, 3100, 4000};

  const auto result_with = [&](std::size_t cache_bytes, Wavefront::Order order = {}) {
    std::mt19937 same(4);
    std::array vectors{random_vector(rows, same), random_vector(rows, same)};
    const auto stage = [&](std::size_t j) {
      return Stage{vectors[j % 2], vectors[1 - j % 2], vectors[1 - j % 2], 0.5, 1};
    };
    double sum = 0;
    const auto read = [&](std::size_t j) {
      sum = stage(j).extrapolation(held[0]) + stage(j).extrapolation(held[1]);
    };
    const auto correct = [&](std::size_t j) {
      for (const Index row : held)
        stage(j).next[row] += sum - stage(j).next[held[0]] / 2;
    };
    const StageActions actions{[&](std::size_t j, auto part) { stencil.sweep(part, stage(j), {}); },
                               read, correct};
    const Wavefront wavefront(stencil, held, {.near = cache_bytes / 4, .far = cache_bytes}, false,
                              order);
    EXPECT_EQ(wavefront.depth() == 1, cache_bytes == 0);
    if (Threads::count() > 1)
      ThreadedStages(stencil, held).run(23, actions);
    else
      wavefront.run(23, actions);
    return vectors;
  };
  const auto plain = result_with(0);
  for (const std::size_t cache_bytes : {300'000, 600'000, 100'000'000})
    EXPECT_TRUE(result_with(cache_bytes) == plain) << cache_bytes;
  for (const std::size_t cache_bytes : {600'000, 100'000'000})
    EXPECT_TRUE(result_with(cache_bytes, Wavefront::Order::held_rows_first) == plain)
        << cache_bytes;
  for (const unsigned count : {2, 5}) {
    const Threads threads(count);
    EXPECT_TRUE(result_with(0) == plain) << count << " threads";
  }
}

TEST(Stencil, UsesEveryKindOfSegmentOnMixedRows)
{
  std::mt19937 random(2);
  const Stencil stencil(mixed_edges(70'001, random));
  for (const auto kind :
       {Stencil::Kind::run, Stencil::Kind::near_slices, Stencil::Kind::far_slices})
    EXPECT_THAT(stencil.segments, testing::Contains(testing::Field(&Stencil::Segment::kind, kind)));
}

TEST(Stencil, StoresTheWeightsOfAUniformChainOnce)
{
  EdgeWeights edges;
  for (Index row = 0; row < 1000; ++row) {
    if (row > 0 && row < 999)
      for (const Index neighbour : {row - 1, row + 1})
        edges.add(neighbour, 3);
    edges.end_row();
  }
  EXPECT_EQ(Stencil(edges).weights().of_runs.size(), 2);
}

} // namespace
} // namespace mrock
