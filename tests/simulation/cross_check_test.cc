// Small problems that mix features must give one answer, however they are solved or written down.
// MROCK_SEEDS="FIRST COUNT" runs other seeds than the quick set.

#include "simulation/drawn_problem.h"
#include "simulation/simulation.h"
#include "support/problem.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <sstream>

namespace mrock::test {
namespace {

/// Of the range of the solution: the errors of all steps, at the default tolerance of 1e-4.
constexpr double allowed_difference = 3e-3;

std::vector<unsigned> seeds()
{
  unsigned first = 0;
  unsigned count = 16;
  if (const char *const text = std::getenv("MROCK_SEEDS"))
    std::istringstream(text) >> first >> count;
  std::vector<unsigned> all(count);
  std::iota(all.begin(), all.end(), first);
  return all;
}

/// The probes at the end of a run, without units and without the idle species.
class Answer final : public Listener {
public:
  Answer(const Changes &changes, const Spelling &spelling = {}, const Communicator &processes = {})
      : spelling_(spelling)
  {
    try {
      Simulation simulation(settings_of(changes + Changes{"Time/Maximum steps=50000"}), processes);
      species_ = simulation.problem().components();
      simulation.set_listener(this);
      simulation.advance_to(HUGE_VAL);
    } catch (const std::runtime_error &error) {
      failure = error.what();
    }
  }

  void on_step(const StepReport & /*step*/) override {}
  void on_sample(const Sample &sample) override
  {
    values.clear();
    for (std::size_t k = 0; const double value : sample.rows.at(file_name::probes))
      if (++k % species_ != 0 || !spelling_.has_idle_species)
        range.include(values.emplace_back((value - spelling_.offset) / spelling_.value));
  }

  std::vector<double> values;
  Range range = Range::nothing(); ///< in the whole run
  std::string failure;

private:
  Spelling spelling_;
  std::size_t species_ = 1;
};

class CrossCheck : public testing::TestWithParam<unsigned> {
protected:
  [[nodiscard]] Changes entries(const Spelling &spelling = {}) const
  {
    return problem.entries(spelling, scratch);
  }

  static void expect_same(const std::string &what, const Changes &changes, const Answer &reference,
                          const Spelling &spelling = {}, const Communicator &processes = {})
  {
    const Answer answer(changes, spelling, processes);
    double difference = answer.failure.empty() ? 0 : HUGE_VAL;
    for (std::size_t k = 0; k < answer.values.size(); ++k)
      difference = std::max(difference, std::abs(answer.values[k] - reference.values.at(k)));
    EXPECT_LE(difference / (reference.range.width() + 1e-6), allowed_difference)
        << fmt::format("seed {}, {}: {}\n--set '{}'", GetParam(), what, answer.failure,
                       fmt::join(changes, "' --set '"));
  }

  /// Each seed tries the spellings with another method.
  [[nodiscard]] static Changes some_method()
  {
    return std::array<Changes, 4>{{{},
                                   {"Solver/Method=mrock2"},
                                   {"Solver/Method=mrkc2"},
                                   {"Solver/Method=implicit"}}}[GetParam() % 4];
  }

  const Changes accurate{"Solver/Method=implicit", "Time/Relative tolerance=1e-6"};
  DrawnProblem problem{GetParam()};
  Scratch scratch;
};

TEST_P(CrossCheck, GivesOneAnswer)
{
  const Answer reference(entries() + accurate);
  ASSERT_EQ(reference.failure, "") << fmt::format("seed {}, reference\n--set '{}'", GetParam(),
                                                  fmt::join(entries() + accurate, "' --set '"));
  if (all_processes().count() > 1)
    return expect_same("on several ranks", entries() + some_method(), reference, {},
                       all_processes());

  for (const std::string method : {"rock2", "mrock2", "rkc2", "mrkc2", "implicit", "auto"})
    expect_same(method, entries() + Changes{"Solver/Method=" + method}, reference);
  for (const auto &[what, spelling] : std::map<std::string, Spelling>{
           {"in other units", {.length = 1e-3, .time = 3600, .value = 1e20, .heat = 1e-6}},
           {"in kelvin", {.value = 100, .heat = 4e6, .offset = 293.15}},
           {"turned and renumbered", {.angle = 0.7, .is_renumbered = true}},
           {"with an idle species", {.has_idle_species = true}}})
    expect_same(what, entries(spelling) + some_method(), reference, spelling);
}

TEST_P(CrossCheck, ComesToRestAtItsSteadyState)
{
  if (!problem.has_one_steady_state())
    return;
  const Answer at_rest(entries() + Changes{"Solver/Method=implicit", "Time/End time=1e4"});
  ASSERT_EQ(at_rest.failure, "") << fmt::format("seed {}, at rest\n--set '{}'", GetParam(),
                                                fmt::join(entries(), "' --set '"));
  expect_same("steady", entries() + Changes{"Solver/Method=steady"}, at_rest, {}, all_processes());
}

TEST_P(CrossCheck, ResumesBitForBit)
{
  const Settings settings = settings_of(entries() + some_method());
  Simulation unbroken(settings, all_processes());
  for (unsigned k = 0; k < 5 + GetParam() % 40 && !unbroken.finished(); ++k)
    unbroken.step();
  const WholeState checkpoint = unbroken.whole_state();
  Simulation resumed(settings, all_processes());
  resumed.resume(checkpoint, checkpoint.numbers.at("frame_time"), {});
  for (unsigned k = 0; k < 60 && !unbroken.finished(); ++k) {
    unbroken.step();
    resumed.step();
  }
  EXPECT_EQ(resumed.state().values.fields.at("state"), unbroken.state().values.fields.at("state"))
      << fmt::format("seed {}, resumed\n--set '{}'", GetParam(),
                     fmt::join(entries() + some_method(), "' --set '"));
}

INSTANTIATE_TEST_SUITE_P(Drawn, CrossCheck, testing::ValuesIn(seeds()));

} // namespace
} // namespace mrock::test
