#include "simulation/simulation.h"
#include "simulation/summary.h"
#include "support/problem.h"
#include "support/run.h"

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <bit>

namespace mrock::test {
namespace {

struct RebuiltRun {
  std::string name;
  std::string example; ///< in prm/, or empty for the defaults
  Changes changes;
};

Settings settings_for(const RebuiltRun &problem)
{
  return settings_of(problem.changes, problem.example.empty()
                                          ? ""
                                          : MROCK_SOURCE_DIR "/prm/" + problem.example + ".prm");
}

/// The bits of all that a listener hears, and of the final state.
class Transcript final : public Listener {
public:
  void on_step(const StepReport &step) override
  {
    add(std::array{step.time, step.step_size, 1.0 * step.s, 1.0 * step.m, step.eta, step.error});
  }

  void on_sample(const Sample &sample) override
  {
    add(std::array{sample.t, sample.is_frame ? 1.0 : 0.0});
    add(sample.state);
    for (const auto &[table, row] : sample.rows)
      add(row);
  }

  void add(std::span<const double> values)
  {
    for (const double value : values)
      bits.push_back(std::bit_cast<std::uint64_t>(value));
  }

  std::vector<std::uint64_t> bits;
};

struct Record {
  std::vector<std::uint64_t> bits;
  Summary summary;
  std::vector<std::string> notices;
};

Record record_of(const RebuiltRun &problem, bool is_rebuilt)
{
  Simulation simulation(settings_for(problem), all_processes());
  Transcript transcript;
  simulation.set_listener(&transcript);
  while (!simulation.finished()) {
    simulation.step();
    if (is_rebuilt)
      simulation.rebuild(simulation.state());
  }
  for (const auto &[name, field] : simulation.state().values.fields)
    transcript.add(field);
  simulation.conclude();
  return {transcript.bits, summarise(simulation), simulation.notices().all()};
}

const Changes linear_problem =
    graded_lshape() + Changes{"Solver/Fast region=auto",
                              "Mesh/Cells per side=16",
                              "Mesh/Cell size=max(1e-3, 0.9*sqrt((x - 0.5)^2 + (y - 0.5)^2))",
                              "Equation/Source=sin(9*t + x)",
                              "Boundary top/Value=t",
                              "Time/End time=0.05",
                              "Time/Relative tolerance=1e-3",
                              "Output/Interval=0.02",
                              "Output/Probes=0.2, 0.3"};
const Changes melting_problem =
    linear_problem + Changes{"Equation/Capacity=1 + u^2",
                             "Equation/Conductivity=2 + u",
                             "Equation/Latent heat=0.1",
                             "Time/End time=0.02",
                             "Time/Relative tolerance=1e-2",
                             "Equation/Melting range=0.02, 0.04",
                             "Equation/Initial value=0.01*(x < 0.23)",
                             "Boundary left/Flux=exp(-50*(y - 10*t)^2) - u^4",
                             "Output/Arrays=peak",
                             "Output/Threshold=0.03"};
const Changes species_problem{"Mesh/Cells per side=12",
                              "Mesh/Cell size=0.01 + x + y",
                              "Species a/Initial value=1 + x",
                              "Species a/Source=-200*a*b/(1 + a)",
                              "Species b/Initial value=y",
                              "Species b/Diffusivity=0.1",
                              "Species b/Source=100*a - 300*b",
                              "Boundary left/Value a=1",
                              "Time/End time=0.02",
                              "Time/Relative tolerance=1e-3"};
const Changes by_implicit_steps{"Solver/Method=implicit"};

const std::vector<RebuiltRun> rebuilt_runs{
    {"linear", "", linear_problem},
    {"linear_by_mrkc2", "", linear_problem + Changes{"Solver/Method=mrkc2"}},
    {"linear_with_fixed_steps", "", linear_problem + Changes{"Time/Step size=0.005"}},
    {"linear_implicit", "", linear_problem + by_implicit_steps},
    {"automatic", "",
     linear_problem + Changes{"Solver/Method=auto", "Equation/Source=x", "Boundary top/Value=0",
                              "Time/End time=100", "Output/Interval=50"}},
    {"melting", "", melting_problem},
    {"melting_by_mrkc2", "", melting_problem + Changes{"Solver/Method=mrkc2"}},
    {"melting_implicit", "", melting_problem + by_implicit_steps},
    {"thermostat", "",
     linear_problem +
         Changes{"Equation/Source=5*(u < 0.1)", "Mesh/Cell size=", "Mesh/Cells per side=6"}},
    {"growth", "", linear_problem + Changes{"Equation/Source=40*u*(1 - u)"}},
    {"flow", "", linear_problem + Changes{"Equation/Velocity=50*(1 + t), 0"}},
    {"moving_point", "",
     linear_problem + Changes{"Point source a/Position=0.1 + 30*t, 0.2", "Point source a/Power=1"}},
    {"species", "", species_problem},
    {"species_implicit", "", species_problem + by_implicit_steps},
    {"ode", "robertson", {"Time/End time=1", "Time/Relative tolerance=1e-3"}},
};

struct Rebuild : testing::TestWithParam<RebuiltRun> {};

TEST_P(Rebuild, AfterEveryStepGivesTheUnbrokenRunBitForBit)
{
  const Record unbroken = record_of(GetParam(), false);
  const Record rebuilt = record_of(GetParam(), true);
  EXPECT_GE(unbroken.summary["steps"], 5);
  EXPECT_TRUE(rebuilt.bits == unbroken.bits);
  EXPECT_EQ(rebuilt.summary.dump(), unbroken.summary.dump());
  EXPECT_EQ(rebuilt.notices, unbroken.notices);
}

INSTANTIATE_TEST_SUITE_P(Of, Rebuild, testing::ValuesIn(rebuilt_runs),
                         [](const auto &each) { return each.param.name; });

TEST(Simulation, GoesOnFromAFieldThatHasBeenSet)
{
  // An insulated body with a latent heat of 2 at u = 1, which a source heats at the rate 1.
  Simulation simulation(settings_of({"Equation/Source=1", "Equation/Latent heat=2",
                                     "Equation/Melting range=1", "Time/End time=4"}));
  simulation.advance_to(0.25);
  std::vector<double> u = simulation.field("u");
  EXPECT_THAT(u, testing::Each(testing::DoubleNear(0.25, 1e-12)));

  std::ranges::fill(u, 0.5);
  simulation.set_field("u", u);
  EXPECT_THAT(simulation.field("u"), testing::Each(testing::DoubleNear(0.5, 1e-12)));
  simulation.advance_to(4);
  EXPECT_THAT(simulation.field("u"), testing::Each(testing::DoubleNear(0.5 + 3.75 - 2, 1e-9)));
}

TEST(Simulation, RefusesAFieldThatItCannotUseAndStaysAsItWas)
{
  Simulation simulation(settings_of(Changes{"Equation/Initial value=x"}));
  const std::vector<double> before = simulation.field("u");
  EXPECT_THROW(simulation.set_field("v", before), std::invalid_argument);
  EXPECT_THROW(simulation.set_field("u", std::vector(3, 0.0)), std::invalid_argument);
  EXPECT_THROW(simulation.set_field("u", std::vector<double>(before.size(), NAN)),
               std::invalid_argument);
  EXPECT_EQ(simulation.field("u"), before);
}

TEST(State, SaysHowEachFieldIsTransferred)
{
  using Transfer = FieldKind::Transfer;
  const State state = Simulation(settings_of(melting_problem)).state();
  EXPECT_EQ(state.kinds.size(), state.values.fields.size());
  EXPECT_EQ(state.kinds.at("state").transfer, Transfer::conserve);
  EXPECT_EQ(state.kinds.at("observed.history.peaks").transfer, Transfer::interpolate);
  EXPECT_EQ(state.kinds.at("system.mask").transfer, Transfer::recompute);
}

} // namespace
} // namespace mrock::test
