#include "support/run.h"

#include <gtest/gtest.h>

#include <cctype>
#include <cmath>
#include <filesystem>
#include <numbers>
#include <set>

namespace mrock::test {
namespace {

// A bound is the error in space that the example's mesh leaves, with room for an error in time.
// The NAFEMS bounds are a fifth of the last digit that those benchmarks publish.

/// Ten times the default relative tolerance.
constexpr double error_in_time = 1e-3;

/// Columns of steps.csv.
constexpr std::size_t accepted = 6;
constexpr std::size_t total_heat = 7;

void expect_relative(double value, double reference, double tolerance)
{
  EXPECT_NEAR(value, reference, tolerance * std::abs(reference));
}

/// The automatic split is small, and is used.
void expect_multirate(const Result &result)
{
  EXPECT_LT(result["fast_dofs"], result["vertices"] / 4);
  EXPECT_GT(result["fast_evaluations"], 2 * result["slow_evaluations"]);
}

TEST(Example, Heat)
{
  const Result result = run_example("heat");
  // The exact solution ends as (sin(pi x) sin(pi y))^2, whose peak is 1 and whose integral is 1/4.
  EXPECT_LT(result["l2_error"], 0.008);
  EXPECT_LT(result["max_error"], 0.011);
  EXPECT_NEAR(result.probe(), 1, 0.011);
  EXPECT_NEAR(result.table("steps.csv").back().at(total_heat), 0.25, 0.008);
}

TEST(Example, LShape)
{
  const Result result = run_example("lshape");
  expect_multirate(result);
  // Aitken's extrapolation from 64, 128 and 256 cells per side, with Cell size in proportion.
  expect_relative(result.probe(0), 0.029698, 0.005);
  expect_relative(result.probe(1), 0.007936, 0.005);
}

TEST(Example, Freezing)
{
  const Result result = run_example("freezing");
  for (std::size_t k = 0; const double neumann : {-12.680, -5.454, 4.513})
    EXPECT_NEAR(result.probe(k++), neumann, 0.015);
  // The water at 20 mm is ice once the front, at 27.714 mm sqrt(t/3600 s), has passed its cell.
  const Rows probes = result.table("probes.csv");
  const auto frozen = std::ranges::find_if(probes, [](const auto &row) { return row[2] < 0; });
  EXPECT_NEAR(27.714 * std::sqrt(frozen->at(0) / 3600), 20.125, 0.02);
}

TEST(Example, Roof)
{
  const Result result = run_example("roof");
  EXPECT_NEAR(result["flows/interior"], 9.5, 0.1);
  EXPECT_NEAR(result["flows/exterior"], -result["flows/interior"], 1e-9);
  for (std::size_t k = 0; const double standard : {7.1, 16.3, 16.8})
    EXPECT_NEAR(result.probe(k++), standard, 0.1);
}

TEST(Example, Chip)
{
  const Result result = run_example("chip");
  EXPECT_NEAR(result["flows/fins"], -30, 1e-3);
  // The paste takes 30 W over its area and its conductance, and the sink is hottest under the chip.
  const double drop = 30 / (std::numbers::pi * 25e-6 * 2e4);
  EXPECT_NEAR(result["regions/chip/mean"] - result["regions/sink/max"], drop, 1);
}

TEST(Example, Laser)
{
  // Without radiation, the block keeps what it has absorbed: 42 W for 3.6 ms.
  const Result result = run_example("laser", {"Constants=radiation=0"});
  const double at_start = 7900 * 500 * 300 * result["volume"];
  expect_relative(result.total_heat() - at_start, 42 * 0.0036, 1e-3);
  double hottest = 0;
  for (const std::vector<double> &row : result.table("probes.csv"))
    hottest = std::max(hottest, row[1]);
  EXPECT_GT(hottest, 1720);
  EXPECT_LT(result["regions/all/max"], 1670);
}

TEST(Example, Robertson)
{
  const Result result = run_example("robertson");
  EXPECT_EQ(result["final_time"], 100);
  // By a Radau method at the tolerance 1e-13. The file asks for 1e-8 + 1e-6 |y| in each step.
  const std::vector<double> reference{0.68381117176913, 6.2870063682e-6, 0.41620254122450};
  for (std::size_t k = 0; k < reference.size(); ++k)
    EXPECT_NEAR(result.probe(k), reference[k], 10 * (1e-8 + 1e-6 * reference[k])) << k;
}

TEST(Example, NafemsT3)
{
  const Result result = run_example("nafems_t3");
  EXPECT_EQ(result["final_time"], 32);
  EXPECT_NEAR(result.probe(), 36.6031, 0.02); // by a sine series in x
}

TEST(Example, NafemsT4)
{
  const Result result = run_example("nafems_t4");
  expect_multirate(result);
  EXPECT_NEAR(result.probe(), 18.2538, 0.02); // by a series in cos(m x), m tan(0.6 m) = 750/52
}

TEST(Example, Fisher)
{
  const Result result = run_example("fisher");
  EXPECT_LT(result["max_error"], error_in_time);
  // The front starts 20 to the left of the probe.
  for (const auto &row : result.table("probes.csv")) {
    const double exact = std::pow(1 + std::exp(20 / std::sqrt(6.0) - 5 * row[0] / 6), -2);
    EXPECT_NEAR(row.at(1), exact, error_in_time) << "t = " << row[0];
  }
  EXPECT_NEAR(result.probe(), 0.25, error_in_time);
}

TEST(Example, Fichera)
{
  const Result result = run_example("fichera");
  expect_multirate(result);
  // Aitken's extrapolation from 12, 24 and 48 cells per side, with Cell size in proportion.
  expect_relative(result.probe(0), 0.02734, 0.01);
  expect_relative(result.probe(1), 0.02569, 0.01);
  // The problem and its mesh are the same in any order of the axes, but the split need not be.
  expect_relative(result.probe(2), result.probe(1), error_in_time);
  expect_relative(result.probe(3), result.probe(1), error_in_time);
}

TEST(Example, Channel)
{
  const Result result = run_example("channel");
  expect_multirate(result);

  // The steady flow meets resistances in series: 1/10 at the inlet, length over width in each of
  // the three parts, and one at each mouth, which the Schwarz-Christoffel map of a step gives.
  const double w = 0.01;
  const double mouth =
      ((1 + w * w) / (2 * w) * std::log((1 + w) / (1 - w)) + std::log((1 - w * w) / (4 * w))) /
      std::numbers::pi;
  const double inside = 1 + mouth + 0.1 / w + mouth + 1;
  const double flow = 1 / (0.1 + inside);

  // The outer probes are 1/4 from their walls, where the mouths' slowest mode, cos(2 pi y), is 0.
  EXPECT_NEAR(result.probe(0), 1 - flow * (0.1 + 0.25), error_in_time);
  EXPECT_NEAR(result.probe(1), flow * inside / 2, error_in_time);
  expect_relative(result.probe(2), flow * 0.25, 0.01);
}

TEST(Example, HotSpot)
{
  const Result result = run_example("hot_spot");
  expect_multirate(result);

  const double coolant = 25;
  const double power = 18 + 2;
  const double conductance = 5000 * 0.02 * 0.02;
  const double capacity = 8960 * 385 * (0.02 * 0.02 * 0.002) + 2330 * 710 * (0.01 * 0.01 * 0.0007);

  // The steady peak by another method, cell-centred finite volumes on a quarter of the part:
  // 51.503, 51.461 and 51.449 on graded grids of 3888, 31104 and 248832 boxes.
  expect_relative(result.probe(0) - coolant, 51.44 - coolant, 0.06);
  // The second probe is at a zero of the underside's slowest modes, so it stands for its mean.
  expect_relative(result.probe(1) - coolant, power / conductance, 0.01);

  // At every step, the heat in the part is what it had, plus the supply, less the loss.
  const Rows probes = result.table("probes.csv");
  std::size_t k = 0;
  double loss = 0;
  for (const auto &step : result.table("steps.csv")) {
    if (step.at(accepted) == 0)
      continue;
    for (; probes.at(k)[0] < step[0]; ++k) { // a frame within a step has a row too
      const auto &before = probes.at(k);
      const auto &after = probes.at(k + 1);
      loss += conductance * ((before[2] + after[2]) / 2 - coolant) * (after[0] - before[0]);
    }
    const double supply = power * step[0];
    ASSERT_NEAR(step.at(total_heat), capacity * coolant + supply - loss,
                0.01 * loss + error_in_time * capacity * coolant)
        << "t = " << step[0];
  }
  EXPECT_EQ(k + 1, probes.size());
}

/// The same for NafemsT3 and nafems_t3.
std::string letters_and_digits(const std::string &name)
{
  std::string result;
  for (const unsigned char c : name)
    if (std::isalnum(c) != 0)
      result += static_cast<char>(std::tolower(c));
  return result;
}

TEST(Example, LshapeAdaptive)
{
  const Result adapted = run_example("lshape_adaptive");
  const Result fixed = run_example("lshape", {"Solver/Method=implicit"});
  for (const int k : {0, 1})
    EXPECT_NEAR(adapted.probe(k), fixed.probe(k), 0.02 * fixed["regions/all/max"]);
  EXPECT_LT(adapted["most_vertices"], fixed["vertices"] / 2);
}

TEST(Example, Wall)
{
  // After half a second, the bead has passed the torch by 3 mm.
  const Result result = run_example("wall", {"Time/End time=0.5"});
  EXPECT_NEAR(result["volume"], 1e-9 * (50 * 16 * 4 + 7 * 4 * 2), 1e-15);
  EXPECT_GT(result.table("pool.csv").back()[1], 1e-8);
  EXPECT_THAT(result.output, testing::Not(testing::HasSubstr("notice")));
}

TEST(Example, Furnace)
{
  // All of the heater's power stays in the furnace, until the casing is warm.
  const Result result = run_example("furnace", {"Time/End time=60"});
  const Rows steps = result.table("steps.csv");
  const double heat_at_first = steps.front()[total_heat] - 8000 * steps.front()[0];
  expect_relative(steps.back()[total_heat] - heat_at_first, 8000 * 60, 1e-3);
}

TEST(Example, Fuse)
{

  const Result result = run_example("fuse");
  EXPECT_NEAR(result["regions/all/T/max"], 1235, 0.1);
  expect_relative(result["flows/ground/V"], -80 / 5e-5, 1e-6);
}

TEST(Example, Membrane)
{
  const double kt = 8.617e-5 * 750;
  const double resistance =
      5e-5 / (8e-10 * std::exp(-0.69 / kt)) + 4.5e-4 / (1.5e-8 * std::exp(-0.42 / kt));
  expect_relative(-run_example("membrane").table("flows.csv").back()[2],
                  std::sqrt(1e5) / resistance, 2e-3);
}

TEST(Example, EveryFileHasATest)
{
  const testing::TestSuite &suite = *testing::UnitTest::GetInstance()->current_test_suite();
  std::set<std::string> tested;
  for (int i = 0; i < suite.total_test_count(); ++i)
    tested.insert(letters_and_digits(suite.GetTestInfo(i)->name()));
  for (const auto &file : std::filesystem::directory_iterator(MROCK_SOURCE_DIR "/prm"))
    EXPECT_TRUE(file.path().extension() != ".prm" ||
                tested.contains(letters_and_digits(file.path().stem())))
        << file.path() << " needs a test of its name in the suite Example";
}

} // namespace
} // namespace mrock::test
