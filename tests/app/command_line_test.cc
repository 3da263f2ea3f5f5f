#include "support/errors.h"
#include "support/run.h"

namespace mrock::test {
namespace {

TEST(CommandLine, PrintsHelpItsVersionAndParametersThatRun)
{
  EXPECT_THAT(run_program({"--help"}).output, mentions("--set", "--check", "--resume"));
  EXPECT_THAT(run_program({"--version"}).output, testing::MatchesRegex("mrock [0-9.]+\n"));
  EXPECT_EQ(run_text(run_program({"--print-parameters"}).output)["final_time"], 1);
}

TEST(CommandLine, PrintsTheReferenceThatTheDocsHold)
{
  std::ostringstream page;
  page << std::ifstream(MROCK_SOURCE_DIR "/docs/parameters.md").rdbuf();
  EXPECT_EQ(page.str(), run_program({"--print-reference"}).output)
      << "Run: build/mrock --print-reference > docs/parameters.md";
}

TEST(CommandLine, RefusesBadArgumentsWithStatusTwo)
{
  for (const Changes &arguments :
       {Changes{}, {"--frobnicate"}, {"missing.prm"}, {"a.prm", "b.prm"}})
    EXPECT_EQ(run_program(arguments).status, 2);
}

TEST(CommandLine, SetsOneConstantAndALabelInAnyLetterCase)
{
  const Result result =
      run_text("set Constants = a=1, b=3*a\nsubsection Boundary left\nset Flux = 9\nend",
               {"Constants=a=2, c=b+1", "boundary LEFT/flux=c"});
  EXPECT_NEAR(result.table("steps.csv").back()[7], 7, 1e-9);
}

TEST(CommandLine, ChecksAFileWithoutWritingAnything)
{
  const Result result = run_program({"--check", MROCK_SOURCE_DIR "/prm/lshape.prm"});
  EXPECT_THAT(result.output, mentions("area 0.75", "notch (5)", "quality 0.717", "fast vertices",
                                      "predicted gain"));
  EXPECT_TRUE(std::filesystem::is_empty(result.scratch->path()));
}

TEST(CommandLine, NamesTheFileToOpenUnlessItIsQuiet)
{
  const Result result = run({});
  EXPECT_THAT(result.output, testing::EndsWith("out/solution.pvd\n"));
  EXPECT_EQ(run_program({"--quiet", result.scratch->path() / "case.prm"}).output, "");
}

TEST(CommandLine, RepeatsARunFromTheParametersThatItWrote)
{
  const Result first = run_example("heat", {"Mesh/Cells per side=4", "Boundary top/Flux=t*u"});
  const Result second = run_program({first.scratch->path() / "out/parameters.prm"});
  EXPECT_EQ(second.file("steps.csv"), first.file("steps.csv"));
  EXPECT_EQ(second.state(), first.state());
}

TEST(Summary, AgreesWithTheTableOfSteps)
{
  const Result result = run_example("heat", {"Mesh/Cells per side=4", "Time/Step size=0.05"});
  double slow = 0;
  double fast = 0;
  for (const std::vector<double> &step : result.table("steps.csv")) {
    slow += step[2];
    fast += 2 * step[2] * step[3];
  }
  EXPECT_EQ(result["slow_evaluations"], slow);
  EXPECT_EQ(result["fast_evaluations"], fast);
  EXPECT_EQ(result.table("probes.csv").size(), result["steps"] + 1);

  const Result plain = run_example("heat", {"Mesh/Cells per side=4", "Solver/Method=rock2"});
  EXPECT_EQ(plain["slow_evaluations"], plain["fast_evaluations"]);
}

TEST(BadInput, GetsItsLineItsEntryAndItsCauseAndLeavesNoFile)
{
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
      {"Equation\nset Capacity = x - 0.5", {":2: Equation/Capacity", "positive", "(0, 0)"}},
      {"Equation\nset Conductivity = 0", {":2: Equation/Conductivity", "positive", "the point ("}},
      {"Equation\nset Conductivity = u", {"Equation/Conductivity", "u = 0"}},
      {"Equation\nset Conductivity = 1, 2; 2, 1", {"not positive definite"}},
      {"Equation\nset Conductivity = 1, 0.1; 0, 1", {"not symmetric"}},
      {"Equation\nset Conductivity = 1,0,0; 0,1,0; 0,0,1", {"2 rows"}},
      {"Equation\nset Source = sqrt(x - 0.1)", {":2: Equation/Source", "NaN", "(0, 0)"}},
      {"Equation\nset Initial value = 1/(x - 0.25)", {"Initial value", "infinite", "(0.25, 0)"}},
      {"Equation\nset Exact solution = log(-x)", {"Exact solution", "the point ("}},
      {"Boundary top\nset Value = log(x)", {"Boundary top/Value", "(0, 1)"}},
      {"Boundary left\nset Flux = 20 - T", {"the solution is u"}},
      {"Mesh\nend\n$MeshFormat", {":3:", "Gmsh file"}},
      {"Boundary lefft\nset Value = 0", {":1: Boundary lefft", "did you mean left", "notch"}},
      {"Boundary left\nset Value = 0\nend\nsubsection Boundary 1\nset Flux = 1",
       {":4: Boundary 1", "Boundary left", ":1"}},
      {"Material steel\nset Source = 1", {"Material steel", "no physical groups"}},
      {"Output\nset Probes = 0.75, 0.25", {":2: Output/Probes", "(0.75, 0.25)", "outside"}},
      {"Output\nset Probes = 0.1, 0.2, 0.3", {"2 coordinates"}},
      {"Mesh\nset File = none.msh", {":2: Mesh/File", "none.msh"}},
      {"Solver\nset Operator = stencil\nend\nsubsection Equation\nset Conductivity = 1 + t*u",
       {":2: Solver/Operator"}},
      {"ODE\nset Variables = a, b\nset Slow = 1; 1/a", {":3: ODE/Slow", "for b", "infinite"}}};
  for (const auto &[text, parts] : cases) {
    const Result result = run_text("subsection " + text + "\nend\n");
    EXPECT_EQ(result.status, 2) << text;
    for (const std::string &part : parts)
      EXPECT_THAT(result.message, mentions("case.prm:", part));
    EXPECT_FALSE(std::filesystem::exists(result.scratch->path() / "out")) << text;
  }
}

} // namespace
} // namespace mrock::test
