// A run whose system and integrator are thrown away, and made anew from an archive.

#include "integrators/varied_runs.h"
#include "support/errors.h"

namespace mrock::test {
namespace {

Archive loading(Snapshot &snapshot)
{
  return {snapshot, Archive::Direction::load};
}

/// What a run has done, up to its end or its failure.
struct Trace {
  std::vector<Vector> attempts; ///< the report of each, and the state after it
  Snapshot last;
  std::string failure;
  std::size_t rejected_steps = 0;
};

Trace trace_of(const VariedRun &run, bool is_rebuilt)
{
  Trace trace;
  auto system = run.system();
  auto integrator = std::make_unique<Integrator>(*system, run.settings, run.problem.initial_state);
  try {
    while (!integrator->finished()) {
      if (is_rebuilt) {
        Snapshot saved;
        integrator->archive(Archive(saved, Archive::Direction::save)["integrator"]);
        integrator.reset();
        system = run.system();
        integrator =
            std::make_unique<Integrator>(*system, run.settings, loading(saved)["integrator"]);
      }
      const StepReport report = integrator->attempt_step();
      trace.rejected_steps += report.accepted ? 0 : 1;
      Vector &values = trace.attempts.emplace_back(
          Vector{report.time, report.step_size, report.eta, report.error, report.averaging_error});
      values.insert(values.end(), integrator->state().begin(), integrator->state().end());
    }
  } catch (const IntegrationError &error) {
    trace.failure = error.what();
  }
  trace.last = integrator->snapshot();
  return trace;
}

void expect_equal_traces(const Trace &rebuilt, const Trace &unbroken)
{
  EXPECT_EQ(rebuilt.failure, unbroken.failure);
  ASSERT_EQ(rebuilt.attempts.size(), unbroken.attempts.size());
  for (std::size_t k = 0; k < rebuilt.attempts.size(); ++k)
    ASSERT_EQ(rebuilt.attempts[k], unbroken.attempts[k]) << "attempt " << k;
  EXPECT_EQ(rebuilt.last.numbers, unbroken.last.numbers);
  EXPECT_EQ(rebuilt.last.fields, unbroken.last.fields);
}

TEST(Rebuild, AfterEveryAttemptGivesTheUnbrokenRunBitForBit)
{
  std::map<bool, std::size_t> rejected_steps; // by whether the steps are fixed
  for (VariedRun &run : varied_runs()) {
    run.settings.relative_tolerance *= run.claims.is_linear ? 4 : 30; // for fewer steps
    SCOPED_TRACE(run.name);
    const Trace unbroken = trace_of(run, false);
    expect_equal_traces(trace_of(run, true), unbroken);
    rejected_steps[run.settings.step_size.has_value()] += unbroken.rejected_steps;
  }
  EXPECT_GT(rejected_steps[false], 100);
  EXPECT_GT(rejected_steps[true], 10);
}

/// y' = -y, which counts what it is asked.
struct CountingSystem final : OdeSystem {
  CountingSystem() : OdeSystem(test_equation(0, -1).system()) {}
  void begin_step(double /*begin*/, double /*end*/, std::span<double> /*y*/) override { ++calls; }
  void stage(double t, const Stage &stage) override
  {
    ++calls;
    OdeSystem::stage(t, stage);
  }
  SpectralRadii spectral_radii(double t, std::span<const double> y) override
  {
    ++calls;
    return OdeSystem::spectral_radii(t, y);
  }

  std::size_t calls = 0;
};

TEST(Rebuild, EvaluatesNothingButTheSignalsOfALongerRun)
{
  std::size_t samples = 0;
  IntegratorSettings settings{.signals = {[&](double t) { return ++samples, t; }}};
  CountingSystem system;
  Integrator first(system, settings, {1});
  first.attempt_step();
  Snapshot saved = first.snapshot();

  system.calls = samples = 0;
  EXPECT_EQ(Integrator(system, settings, loading(saved)).time(), first.time());
  EXPECT_EQ(samples, 0);
  settings.end_time = 3;
  EXPECT_NEAR(Integrator(system, settings, loading(saved)).snapshot().numbers["signals.range.0"], 3,
              1e-3);
  EXPECT_EQ(system.calls, 0);
}

TEST(Rebuild, GoesOnAtAnotherPace)
{
  OdeSystem system = test_equation(-1, -1).system();
  Integrator fixed(system, {.end_time = 0.5, .step_size = 0.005}, {1});
  fixed.run();
  Snapshot saved = fixed.snapshot();
  Integrator adaptive(system, {}, loading(saved));
  adaptive.run();
  EXPECT_NEAR(adaptive.state()[0], std::exp(-2), 1e-4);
}

TEST(Rebuild, GivesAFailedRunAllItsTriesAgain)
{
  OdeSystem broken =
      scalar(1, no_force, [](double t, double y) { return t < 0.5 ? -y : NAN; }).system();
  Integrator failed(broken, {}, {1});
  EXPECT_THROW(failed.run(), IntegrationError);
  Snapshot saved = failed.snapshot();
  ASSERT_GT(saved.numbers.at("rejections_in_a_row"), 0);

  OdeSystem mended = test_equation(0, -1).system();
  Integrator resumed(mended, {}, loading(saved));
  EXPECT_EQ(resumed.snapshot().numbers.at("rejections_in_a_row"), 0);
  resumed.run();
  EXPECT_NEAR(resumed.state()[0], std::exp(-1), 1e-3);
}

TEST(Rebuild, NamesTheKindOfEachField)
{
  OdeSystem system = robertson().system();
  Snapshot saved;
  FieldKinds kinds;
  Integrator(system, {}, robertson().initial_state)
      .archive({saved, Archive::Direction::save, "", &kinds});
  EXPECT_EQ(kinds.size(), saved.fields.size());
  for (const auto &[name, kind] : kinds)
    EXPECT_EQ(kind.transfer,
              name == "state" ? FieldKind::Transfer::conserve : FieldKind::Transfer::recompute);
}

TEST(Rebuild, RefusesAnotherSizeAndTheWrongDirection)
{
  OdeSystem small = test_equation(-1, -1).system();
  const Integrator integrator(small, {}, {1});
  Snapshot saved = integrator.snapshot();
  OdeSystem large = robertson().system();
  EXPECT_THAT(error_of<std::invalid_argument>([&] { Integrator(large, {}, loading(saved)); }),
              mentions("1 values", "3 unknowns"));
  EXPECT_THROW(Integrator(small, {}, Archive(saved, Archive::Direction::save)),
               std::invalid_argument);
  EXPECT_THROW(integrator.archive(loading(saved)), std::invalid_argument);
}

TEST(Restart, FollowsAFarSmallerStateOfAFarStifferSystem)
{
  for (const Method method : {Method::rock2, Method::mrock2, Method::rkc2, Method::mrkc2,
                              Method::implicit, Method::automatic}) {
    OdeSystem system = test_equation(-1, -1).system();
    Integrator first(system, {.method = method}, {1});
    first.run();
    Snapshot saved = first.snapshot();
    saved.fields["state"] = {1e-6};

    ClaimingSystem stiffer(test_equation(0, -300), {.is_linear = true});
    Integrator second(stiffer, {.end_time = 1.01, .method = method}, loading(saved));
    second.restart();
    second.run();
    EXPECT_NEAR(second.state()[0] / 1e-6, std::exp(-3), 1e-4) << name_of(method);
    EXPECT_EQ(second.statistics().largest_radii.whole, 300);
    EXPECT_GT(second.statistics().steps, first.statistics().steps);
  }
}

} // namespace
} // namespace mrock::test
