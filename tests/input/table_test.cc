#include "input/samples.h"
#include "model/table_ranges.h"
#include "support/scratch.h"
#include <fmt/format.h>

namespace mrock::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

double source_at(const std::string &text, double t)
{
  const Settings settings = settings_of(text);
  const Species &species = std::get<DiffusionSettings>(settings.problem).model.species[0];
  return value_at(species.equation.source->expression, std::array{0.0}, t);
}

TEST(Tables, SkipAColumnOfTextUnlessAFormulaUsesIt)
{
  const Scratch scratch;
  const std::string table = entry(
      "Table rig", "File = " + scratch.write("a.csv", "t,state,T\n0,on,20\n2,off,30\n").string());
  EXPECT_EQ(source_at(table + entry("Equation", "Source = rig(t)"), 1), 25);
  EXPECT_EQ(source_at(table + entry("Equation", "Source = rig_T(t)"), 1), 25);
  EXPECT_THAT(refusal_of(table + entry("Equation", "Source = rig_state(t)")),
              mentions("a.csv", "holds text", "\"on\""));
}

TEST(Tables, InAParameterFileTakeDatesForDatesAndQuotientsForQuotients)
{
  const std::string source = entry("Equation", "Source = f(t)");
  EXPECT_EQ(source_at(source + entry("Table f", "Values = 2026-02-28, 0; 2026-03-01, 2"), 43'200),
            1);
  EXPECT_EQ(source_at(source + entry("Table f", "Values = 10:00, 0; 10:01, 2"), 30), 1);
  EXPECT_EQ(source_at(source + entry("Table f", "Values = 10/2/10, 0; 1.5, 2"), 1), 1);
}

TEST(Tables, SayWhenTheTimeLeavesThem)
{
  const auto notices = [](const std::string &values, const std::string &source) {
    return tables_left_in_time(settings_of(entry("Table f", "Values = " + values) +
                                           entry("Equation", "Source = " + source)),
                               {0, 20});
  };
  const std::string ramp = "0, 1; 10, 2";
  EXPECT_THAT(notices(ramp, "x*f(t) + f(t)"),
              ElementsAre(mentions("Table f", "from 0 to 10", "reaches 20")));
  EXPECT_THAT(notices(ramp, "f(t/2 - 1)"), ElementsAre(mentions("reaches -1")));
  EXPECT_THAT(notices(ramp, "f(5 + 6*exp(-(t - 7)^2*100))"), ElementsAre(mentions("Table f")));
  EXPECT_THAT(notices(ramp, "t < 15 ? f(t) : 0"), ElementsAre(mentions("Table f")));
  for (const char *source : {"f(t/2)", "f(mod(t, 10))", "f(min(t, 10))", "t < 10 ? f(t) : 0",
                             "t > 10 ? 0 : f(t)", "(t < 8)*x*f(t)", "f(u)"})
    EXPECT_THAT(notices(ramp, source), IsEmpty()) << source;
  for (const char *values :
       {"0, 1; 10, 2; 10, 2", "0, 1; 10, 2; 10, 0", "3, 1", "0, 1; 10, 2\nset Between = step"})
    EXPECT_THAT(notices(values, "f(t)"), IsEmpty()) << values;
}

TEST(Tables, SayWhenTheSolutionLeavesThem)
{
  const auto notices = [](const std::string &text) {
    return tables_left_by_solution(settings_of(entry("Table k", "Values = 20, 1; 800, 2") + text),
                                   [](std::size_t unknown, const std::string &material) {
                                     return Range(19.9,
                                                  unknown == 1 || material == "hot" ? 900 : 700);
                                   });
  };
  EXPECT_THAT(notices(entry("Equation", "Conductivity = k(u)")), IsEmpty());
  EXPECT_THAT(notices(entry("Equation", "Conductivity = k(u + 273)")),
              ElementsAre(mentions("reaches 973")));
  EXPECT_THAT(notices(entry("Material hot", "Capacity = k(u)")),
              ElementsAre(mentions("reaches 900")));
  EXPECT_THAT(notices(entry("Species A", "Source = k(B)") + entry("Species B", "Source = 0")),
              ElementsAre(mentions("reaches 900")));
  EXPECT_THAT(notices(entry("ODE", "Variables = a, b") + entry("ODE", "Slow = k(b); k(t)")),
              ElementsAre(mentions("reaches 900")));
}

TEST(Vectors, TakeSemicolonsAsWellAsCommas)
{
  const Settings settings = settings_of(entry("Equation", "Velocity = 1; max(0.5, 0); 0.2"));
  EXPECT_THAT(
      std::get<DiffusionSettings>(settings.problem).model.species[0].equation.velocity->value,
      ElementsAre(1, 0.5, 0.2));
  EXPECT_THAT(refusal_of(entry("Equation", "Velocity = 1; 0,5")), mentions("0,5"));
}

TEST(NamedFormulas, HaveTheirLimitsInAnyOrder)
{
  std::string chain = entry("Formula f0", "Value = x");
  std::string doubling = chain;
  for (int k = 1; k <= 300; ++k) {
    const std::string heading = "Formula f" + std::to_string(k);
    const std::string last = "f" + std::to_string(k - 1);
    chain += entry(heading, "Value = x + " + last);
    doubling += entry(heading, k <= 16 ? fmt::format("Value = {0}*{0}", last) : "Value = f16");
  }
  EXPECT_THAT(refusal_of(chain), mentions("Formula f200", "limit of 200"));
  EXPECT_THAT(refusal_of(doubling), mentions("limit of", "operations in all"));
}

} // namespace
} // namespace mrock::test
