// Seeded properties: data of any size, place and time deliver their energy, and an offset in u or
// in t changes nothing else.

#include "support/errors.h"
#include "support/run.h"

#include <fmt/format.h>

#include <numbers>
#include <random>

namespace mrock::test {
namespace {

using std::numbers::pi;

class RandomData : public testing::TestWithParam<int> {
protected:
  double between(double low, double high)
  {
    return std::uniform_real_distribution(low, high)(engine_);
  }
  double scale_between(double low, double high)
  {
    return std::exp(between(std::log(low), std::log(high)));
  }

  /// A box of a random side L, whose diffusion is slow, with a place (a, b, c) and a size r in it.
  Changes box(double least_size, double largest_size)
  {
    const double side = scale_between(1e-3, 1e2);
    return {dim() == 2 ? "Mesh/Shape=square" : "Mesh/Shape=cube",
            set("Mesh/Extent", side),
            set("Mesh/Cells per side", std::round(between(3, dim() == 2 ? 20 : 7))),
            "Equation/Conductivity=1e-3*L^2",
            "Output/Interval=1e9",
            fmt::format("Constants=L={}, a={}*L, b={}*L, c={}*L, r={}*L", side, between(0.4, 0.6),
                        between(0.4, 0.6), dim() == 3 ? between(0.4, 0.6) : 0,
                        scale_between(least_size, largest_size))};
  }

  /// Shapes of unit integral over a space of this dimension, in the first n of these distances.
  static std::vector<std::string> shapes(std::vector<std::string> distances, int n)
  {
    std::string square = "0";
    std::string inside = "1";
    for (int d = 0; d < n; ++d) {
      square += fmt::format(" + ({})^2", distances[d]);
      inside += fmt::format(" && abs({}) < r", distances[d]);
    }
    const double ball = std::array{2.0, pi, 4 * pi / 3}[n - 1];
    return {fmt::format("({})/(2*r)^{}", inside, n),
            fmt::format("({} < r^2)/({}*r^{})", square, ball, n),
            fmt::format("exp(-({})/r^2)/(sqrt(pi)*r)^{}", square, n),
            fmt::format("max(0, 1 - sqrt({})/r)*{}/r^{}", square, (n + 1) / ball, n)};
  }

  static int dim() { return 2 + GetParam() % 2; }

private:
  std::mt19937 engine_{static_cast<unsigned>(GetParam())};
};

TEST_P(RandomData, PatchesKeepTheirTotalAsASourceAFluxACapacityOrAnInitialValue)
{
  for (const std::string &shape : shapes({"x - a", "y - b", "z - c"}, dim())) {
    const Changes mesh = box(1e-4, 0.12) + Changes{"Time/Step size=1"};
    SCOPED_TRACE(mesh[5] + shape);
    EXPECT_NEAR(run(mesh + Changes{"Equation/Source=" + shape}).total_heat(), 1, 5e-3);
    EXPECT_NEAR(run(mesh + Changes{"Equation/Initial value=" + shape}).total_heat(), 1, 5e-3);
    EXPECT_NEAR(run(mesh + Changes{"Equation/Initial value=1",
                                   fmt::format("Equation/Capacity=L^-{} + {}", dim(), shape),
                                   "Equation/Conductivity=1e-9"})
                    .total_heat(),
                2, 1e-2);
  }
  for (const std::string &shape : shapes({"x - a", "z - c"}, dim() - 1)) {
    const Changes mesh = box(1e-4, 0.12) + Changes{"Time/Step size=1"};
    SCOPED_TRACE(mesh[5] + shape);
    EXPECT_NEAR(run(mesh + Changes{"Boundary top/Flux=" + shape}).total_heat(), 1, 5e-3);
    EXPECT_NEAR(run(mesh + Changes{"Boundary top/Flux=" + shape + "*(1 - 1e-30*u)"}).total_heat(),
                1, 5e-3);
  }
  EXPECT_NEAR(
      run(box(1e-6, 0.1) + Changes{fmt::format("Equation/Source=exp(-y/r)/r/L^{}", dim() - 1)})
          .total_heat(),
      1, 5e-3);
}

TEST_P(RandomData, BeamsDeliverTheirEnergyWheneverTheyPass)
{
  // Each crosses the top face, or the whole square, in the time 1/v.
  const std::vector<std::string> beams =
      shapes({"x - L*v*(t - s)", dim() == 2 ? "y - b" : "z - c"}, 2);
  const Changes problem =
      box(0.02, 0.1) +
      Changes{fmt::format("Constants=v={}, s={}", scale_between(10, 1e5), between(0.1, 0.8)),
              "Time/Relative tolerance=1e-3",
              (dim() == 2 ? "Equation/Source=v*" : "Boundary top/Flux=v*") +
                  beams[GetParam() / 2 % beams.size()]};
  EXPECT_NEAR(run(problem).total_heat(), 1, 0.01) << problem[5] << problem[6] << problem[8];
}

TEST_P(RandomData, PulsesDeliverTheirEnergyHoweverShortAndLate)
{
  for (const std::string &pulse : shapes({"t - s"}, 1)) {
    const double end = scale_between(1e-3, 1e6);
    const Changes time{set("Time/End time", end),
                       fmt::format("Constants=s={}, r={}", between(0.1, 0.95) * end,
                                   scale_between(1e-9, 1e-2) * end)};
    SCOPED_TRACE(time[1] + pulse);
    EXPECT_NEAR(
        run(time + Changes{"Mesh/Shape=square", "Mesh/Cells per side=2",
                           set("Equation/Conductivity", 1 / end), "Boundary left/Flux=" + pulse})
            .total_heat(),
        1, 0.01);
    EXPECT_NEAR(run(time + Changes{"ODE/Variables=a", "ODE/Slow=" + pulse}).probe(), 1, 0.01);
  }
}

TEST_P(RandomData, AnOffsetInUOrInTChangesNothingElse)
{
  const double signal = scale_between(1e-3, 1e2);
  const auto solve = [&, rate = between(3, 30)](double level, double start) {
    std::vector<double> u =
        run({dim() == 2 ? "Mesh/Shape=lshape" : "Mesh/Shape=fichera", "Mesh/Cells per side=4",
             "Mesh/Cell size=0.05 + x + y + z",
             fmt::format("Constants=A={}, w={}, U={}, T={}", signal, rate, level, start),
             "Time/Start time=T", "Time/End time=T + 0.3", "Equation/Initial value=U + A*x",
             "Boundary left/Value=U + A*sin(w*(t - T))", "Boundary top/Flux=3*(U - u)",
             "Equation/Source=10*A*y*(t > T + 0.1) - (u - U)^3/A^2", "Output/Interval=1"})
            .state();
    for (double &value : u)
      value -= level;
    return u;
  };
  const std::vector<double> plain = solve(0, 0);
  EXPECT_LT(relative_difference(solve(scale_between(1e2, 1e5) * signal, 0), plain), 2e-4);
  EXPECT_LT(relative_difference(solve(0, scale_between(1e2, 2e9)), plain), 2e-4);
}

INSTANTIATE_TEST_SUITE_P(Seed, RandomData, testing::Range(0, 8));

} // namespace
} // namespace mrock::test
