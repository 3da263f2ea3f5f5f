#include "support/errors.h"
#include "support/run.h"

namespace mrock::test {
namespace {

namespace fs = std::filesystem;

const Changes nonlinear{"Mesh/Cells per side=16",
                        "Equation/Conductivity=1 + u^2",
                        "Equation/Source=30*sin(9*t + x)",
                        "Boundary left/Flux=-1e8*t^4*u",
                        "Boundary top/Value=t",
                        "Output/Probes=0.2, 0.3",
                        "Time/End time=0.2",
                        "Output/Interval=0.05",
                        "Output/Checkpoint interval=0.13"};

const Changes moving{"Mesh/Tolerance=0.05", "Equation/Conductivity=0.05",
                     "Equation/Source=10*exp(-((x - 0.2)^2 + (y - t)^2)/0.005)",
                     "Output/Checkpoint interval=0.62"};

Result resume(const Result &earlier, const Changes &changes = {})
{
  return run_program({earlier.scratch->path() / "out/parameters.prm", "--resume"}, changes,
                     earlier.scratch);
}

/// All that a run leaves, but for its timings.
std::map<std::string, std::string> files_of(const Result &result)
{
  std::map<std::string, std::string> files;
  for (const auto &entry : fs::recursive_directory_iterator(result.scratch->path() / "out"))
    if (const std::string name = fs::relative(entry, result.scratch->path() / "out");
        entry.is_regular_file())
      files[name] = result.file(name).substr(0, result.file(name).find("\"seconds\""));
  return files;
}

TEST(Resume, FromTheCheckpointBeforeADamagedOneRepeatsTheRunBitForBit)
{
  for (const Result &unbroken :
       {run(nonlinear), run(nonlinear + Changes{"Time/Step size=0.004"}),
        run(nonlinear + Changes{"Solver/Method=implicit"}),
        run(nonlinear + Changes{"Solver/Method=implicit", "Equation/Conductivity=1",
                                "Time/Step size=0.004",
                                "Equation/Source=1 - 5*exp(-10*(x - t)^2)*u"}),
        run(nonlinear + Changes{"Solver/Method=implicit", "Solver/Linear solver=amg",
                                "Mesh/Cells per side=24", "Time/Relative tolerance=1e-2"}),
        run({"Mesh/Cells per side=32", "Equation/Source=x", "Solver/Method=auto",
             "Time/End time=100", "Output/Checkpoint interval=60"}),
        run(nonlinear + Changes{"Solver/Method=mrkc2", "Solver/Inner solver=direct"}),
        run(nonlinear + Changes{"Solver/Method=mrkc2",
                                "Equation/Conductivity=1 + 1e3*(x + y < 0.2)",
                                "Boundary left/Flux=t"}),
        run(nonlinear + Changes{"Output/Mesh error=true"}),
        run(nonlinear + Changes{"Equation/Added when=y > 0.8 - 3*t", "Equation/Added value=2",
                                "Equation/Removed when=x > 0.9 && u < 0.5 && t > 0.1",
                                "Equation/Conductivity=1 + (peak > 1)",
                                "Output/Cooling range=1.5, 1", "Output/Pool=1"}),
        run(moving + Changes{"Output/Arrays=peak", "Output/Threshold=0.1"}),
        run(moving + Changes{"Output/Interval=0.017", "Equation/Capacity=1 + u",
                             "Equation/Initial value=x*(0.9 - x)"}),
        run_example("lshape", {"Time/End time=0.02", "Output/Checkpoint interval=0.013"}),
        run_example("robertson",
                    {"Output/Checkpoint interval=60", "Time/Relative tolerance=1e-3"})}) {
    ASSERT_EQ(unbroken.message, "");
    const auto expected = files_of(unbroken);
    fs::resize_file(unbroken.scratch->path() / "out/checkpoint.mrock", 100);
    EXPECT_THAT(resume(unbroken).output, mentions("damaged", "Resuming at"));
    auto files = files_of(unbroken);
    EXPECT_EQ(files.size(), expected.size());
    for (const auto &[name, content] : expected)
      EXPECT_TRUE(files[name] == content) << name;
  }
}

TEST(Resume, GoesOnToALaterEndTime)
{
  const Result longer = resume(run(nonlinear), {"Time/End time=0.3"});
  const Result direct = run(nonlinear + Changes{"Time/End time=0.3"});
  EXPECT_LT(relative_difference(longer.state(), direct.state()), 1e-4);
  EXPECT_EQ(longer.file("solution.pvd"), direct.file("solution.pvd"));
  EXPECT_EQ(longer.table("probes.csv").size(), longer["steps"] + 1);
}

TEST(Resume, GoesOnAfterAFailureWithoutALostFrameAndWithAConstantThatOnlyTheTimeUses)
{
  const Result failed = run({"Constants=T=1, a=2, T0=a", "Time/End time=T", "Equation/Source=T0*x",
                             "Time/Maximum steps=30"});
  EXPECT_EQ(failed.status, 1);
  fs::remove(failed.scratch->path() / "out/solution/solution-00000.vtu");
  EXPECT_THAT(resume(failed, {"Constants=a=3"}).message, mentions("the constant a"));
  const Result resumed = resume(failed, {"Constants=T=2", "Time/Maximum steps=1000"});
  EXPECT_EQ(resumed["final_time"], 2);
  EXPECT_THAT(resumed.output, mentions("Resuming at", "1 of the earlier frames"));
  EXPECT_THAT(resumed.file("solution.pvd"), testing::Not(mentions("00000.vtu")));
}

TEST(Resume, RefusesADifferentProblemByNameAndChangesNothing)
{
  const Result earlier = run({"Equation/Source=1"});
  const auto before = files_of(earlier);
  for (const std::string change :
       {"Equation/Source=2", "Mesh/Cells per side=4", "Boundary top/Value=0", "Output/Probes=0, 0",
        "Time/End time=0.5"}) {
    const Result result = resume(earlier, {change});
    EXPECT_EQ(result.status, 2);
    EXPECT_THAT(result.message, mentions(change.substr(0, change.find('='))));
  }
  EXPECT_TRUE(files_of(earlier) == before);
}

TEST(Resume, OpensACheckpointOfFormatVersionOne)
{
  const auto scratch = std::make_shared<Scratch>();
  const fs::path stored = MROCK_SOURCE_DIR "/tests/app/checkpoint-v1";
  fs::copy(stored / "out", scratch->path() / "out");
  const Changes later{"Time/End time=0.2", "Solver/Quadrature=vertices"}; // as it was sampled then
  const Result resumed = run_program({stored / "case.prm", "--resume"}, later, scratch);
  EXPECT_THAT(resumed.output, mentions("Resuming at t = 0.1\n"));
  EXPECT_LT(relative_difference(resumed.state(), run_program({stored / "case.prm"}, later).state()),
            1e-3);
}

TEST(Resume, OpensACheckpointOfFormatVersionTwoWithItsMesh)
{
  const auto scratch = std::make_shared<Scratch>();
  const fs::path stored = MROCK_SOURCE_DIR "/tests/app/checkpoint-v2";
  fs::copy(stored / "out", scratch->path() / "out");
  const Result resumed =
      run_program({stored / "case.prm", "--resume"}, {"Time/End time=0.004"}, scratch);
  EXPECT_THAT(resumed.output, mentions("Resuming at t = 0.002\n"));
  EXPECT_LT(resumed["max_error"], 0.01);
}

} // namespace
} // namespace mrock::test
