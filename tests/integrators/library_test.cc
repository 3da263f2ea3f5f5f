// What a user of the library does: writes a system, and saves and restores a run.

#include "integrators/problems.h"
#include "integrators/row_split_system.h"
#include "support/errors.h"

namespace mrock::test {
namespace {

/// y0' = 1e4 (y1 - y0) is fast, and y_i' = -y_i for the others. It overrides only what it must.
class OwnSystem : public SplitSystem {
public:
  void stage(double /*t*/, const Stage &stage) override
  {
    Vector force(stage.current.size());
    for (std::size_t i = 0; i < force.size(); ++i)
      force[i] = i == 0 ? rate * (stage.current[1] - stage.current[0]) : -stage.current[i];
    stage.update(force);
    ++whole_stages;
  }
  [[nodiscard]] std::span<const Index> fast_support() const override { return support_; }
  void begin_inner_solves(double /*t*/, std::span<const double> /*y*/) override {}
  void inner_stage(std::span<const double> drive, const Stage &stage) override
  {
    stage.update(std::array{drive[0], drive[1] + rate * (stage.current[0] - stage.current[1])});
  }
  SpectralRadii spectral_radii(double /*t*/, std::span<const double> /*y*/) override
  {
    return {1, rate, rate};
  }

  static constexpr double rate = 1e4;
  std::size_t whole_stages = 0;

private:
  std::array<Index, 2> support_{1, 0}; // in an order of its own
};

TEST(OwnSplitSystem, GetsTheExactSolutionFromEveryMethodAndSavesWholeStages)
{
  std::map<Method, std::size_t> stages;
  for (const Method method : all_methods) {
    OwnSystem system;
    Integrator integrator(system, {.step_size = 0.02, .method = method}, {1, 1, 2});
    integrator.run();
    const double error = is_second_order(method) ? 5e-3 : 2e-2;
    EXPECT_THAT(integrator.state(),
                testing::Pointwise(testing::DoubleNear(error),
                                   Vector{std::exp(-1), std::exp(-1), 2 * std::exp(-1)}))
        << name_of(method);
    stages[method] = system.whole_stages;
  }
  EXPECT_LT(4 * stages[Method::mrock2], stages[Method::rock2]);
}

TEST(Library, RefusesAStateOfTheWrongSize)
{
  OdeSystem system = robertson().system();
  EXPECT_THAT(error_of<std::invalid_argument>([&] {
                Integrator(system, {}, {1, 2});
              }),
              mentions("2 values", "3 unknowns"));
  OwnSystem own;
  EXPECT_THAT(error_of<std::invalid_argument>([&] { Integrator(own, {}, {1}); }),
              mentions("1 values", "unknown 1"));
}

TEST(Snapshot, LetsAnotherIntegratorTakeTheVerySameSteps)
{
  for (const IntegratorSettings &settings : {IntegratorSettings{.end_time = 5},
                                             {.end_time = 5, .step_size = 0.05},
                                             {.start_time = 1e9, .end_time = 1e9 + 5}})
    for (const int steps_before : {0, 1, 7, 20}) {
      OdeSystem first_system = robertson().system();
      Integrator first(first_system, settings, robertson().initial_state);
      for (int k = 0; k < steps_before; ++k)
        first.attempt_step();
      OdeSystem second_system = robertson().system();
      Integrator second(second_system, settings, {0, 0, 0});
      second.restore(first.snapshot());
      first.run();
      second.run();
      EXPECT_EQ(second.snapshot().numbers, first.snapshot().numbers);
      EXPECT_EQ(second.snapshot().fields, first.snapshot().fields);
    }
}

TEST(Snapshot, OfAnotherSizeIsRefusedAndChangesNothing)
{
  OdeSystem small = test_equation(-1, -1).system();
  Integrator other(small, {}, {1});
  other.run();
  OdeSystem system = robertson().system();
  Integrator integrator(system, {}, robertson().initial_state);
  EXPECT_THAT(error_of<std::invalid_argument>([&] { integrator.restore(other.snapshot()); }),
              mentions("state", "1 values", "3 unknowns"));
  EXPECT_EQ(integrator.time(), 0);
}

TEST(Snapshot, LeavesTheAveragingThatTheSettingsName)
{
  OdeSystem system = test_equation(-1000, -1).system();
  Integrator relaxed(system, {.averaging = Averaging::relaxed}, {1});
  relaxed.attempt_step();
  Integrator standard(system, {.averaging = Averaging::standard}, {1});
  standard.restore(relaxed.snapshot());
  EXPECT_EQ(standard.statistics().averaging, Averaging::standard);
  relaxed.restore(standard.snapshot());
  EXPECT_EQ(relaxed.statistics().averaging, Averaging::relaxed);
}

RowSplitSystem::Parts two_rows(double above, double below)
{
  const auto product = [=](std::span<const double> u, std::span<double> result) {
    result[0] = above * (u[0] - u[1]);
    result[1] = below * (u[1] - u[0]);
  };
  return {.mass = {1, 2},
          .fast_rows = {0},
          .stiffness = product,
          .fast_stiffness = [=](auto, auto) { return product; }};
}

TEST(RowSplitSystem, RefusesWhatItCannotStep)
{
  const auto refusal = [](const RowSplitSystem::Parts &parts) {
    return error_of<std::invalid_argument>([&] { RowSplitSystem{parts}; });
  };
  EXPECT_EQ(refusal(two_rows(1, 1)), "no error");
  EXPECT_THAT(refusal(two_rows(-1, -1)), mentions("wrong sign"));
  EXPECT_THAT(refusal(two_rows(1, 1.5)), mentions("symmetric"));
  RowSplitSystem::Parts parts = two_rows(1, 1);
  parts.fast_rows = {2};
  EXPECT_THAT(refusal(parts), mentions("fast row"));
  parts.mass[0] = -1;
  EXPECT_THAT(refusal(parts), mentions("mass"));
}

} // namespace
} // namespace mrock::test
