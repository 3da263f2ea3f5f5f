#include "output/progress.h"
#include "output/run_directory.h"
#include "support/errors.h"
#include "support/scratch.h"

#include <sys/resource.h>

#include <csignal>
#include <sstream>

namespace mrock {
namespace {

namespace fs = std::filesystem;
using test::error_of;
using test::mentions;

/// While this lives, no file can grow past the size, as on a full disk.
class FullDisk {
public:
  explicit FullDisk(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN))
  {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit limit{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  ~FullDisk()
  {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

private:
  void (*handler_)(int);
  rlimit before_{};
};

Checkpoint checkpoint_at(double time)
{
  return {.problem = {{"Equation/Source", "1"}},
          .state = {{{"time", time}, {"bound", HUGE_VAL}},
                    {{"state", FieldStream::of({0.1, 1e-300, -3})}}}};
}

TEST(Output, AFullDiskNamesTheFileAndLeavesTheEarlierOneWhole)
{
  const test::Scratch scratch;
  const fs::path path = scratch.write("a.json", "earlier");
  const std::string message = error_of<OutputError>([&] {
    const FullDisk full(100);
    write_atomically(path, {std::string(200, 'x')});
  });
  EXPECT_THAT(message, mentions("a.json", "cannot write"));
  EXPECT_EQ(scratch.read("a.json"), "earlier");
  EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path()), {}), 1);
}

TEST(Output, AFullDiskLeavesNoHalfRowInATable)
{
  const test::Scratch scratch;
  Table table(scratch.path() / "t.csv", {"a", "b"});
  const std::string message = error_of<OutputError>([&] {
    const FullDisk full(20);
    for (;;)
      table.add_row(std::array{0.25, 100.0});
  });
  EXPECT_THAT(message, mentions("t.csv"));
  EXPECT_EQ(scratch.read("t.csv"), "a,b\n0.25,100\n");
}

TEST(Output, ATableQuotesAwkwardNamesAndKeepsEveryDigit)
{
  const test::Scratch scratch;
  Table(scratch.path() / "t.csv", {"a, \"b\"", "é"}).add_row(std::array{0.1 + 0.2, 1e-60});
  EXPECT_EQ(scratch.read("t.csv"), "\"a, \"\"b\"\"\",é\n0.30000000000000004,1e-60\n");
}

TEST(Output, TheCollectionKeepsCloseTimesApartAndEscapesNames)
{
  EXPECT_THAT(vtk::collection({{8e6 + 0.1, "a&b\".vtu"}, {8e6 + 0.1 + 1e-7, "c.vtu"}}),
              mentions("\"8000000.1\"", "\"8000000.1000000", "a&#38;b&#34;.vtu"));
}

TEST(RunDirectory, ReplacesAnEarlierRunAndTouchesNothingElse)
{
  const test::Scratch scratch;
  const std::array ours{"summary.json",
                        "solution.pvd",
                        "checkpoint.mrock",
                        "solution/solution-00007.vtu",
                        "solution/solution-00007.2.vtu.part",
                        "solution/solution-00003.pvtu"};
  const std::array theirs{"notes.txt", "solution/mine.vtu", "solution/solution-1.vtu",
                          "solution/solution-00007-copy.vtu"};
  for (const char *name : ours)
    scratch.write(name, "x");
  RunDirectory(scratch.path() / "new").write_parameters("");
  fs::rename(scratch.path() / "new/parameters.prm", scratch.path() / "parameters.prm");
  for (const char *name : theirs)
    scratch.write(name, "x");
  RunDirectory(scratch.path()).start({{file_name::probes, {}}});
  for (const char *name : ours)
    EXPECT_FALSE(fs::exists(scratch.path() / name)) << name;
  for (const char *name : theirs)
    EXPECT_EQ(scratch.read(name), "x") << name;
}

TEST(RunDirectory, RefusesAUsersOwnFilesASecondRunAndABlockedPath)
{
  const test::Scratch scratch;
  for (const std::string name :
       {"parameters.prm", "solution.pvd", "steps.csv", "solution/solution-00042.vtu"}) {
    const test::Scratch own;
    own.write(name, "mine\n");
    EXPECT_THAT(error_of([&] { RunDirectory(own.path()); }), mentions(name, "no earlier run"));
  }
  scratch.write("own/parameters.prm", "");
  const RunDirectory first(scratch.path() / "busy");
  EXPECT_THAT(error_of<OutputError>([&] { RunDirectory(scratch.path() / "busy"); }),
              mentions("another run"));
  EXPECT_THAT(error_of<OutputError>([&] { RunDirectory(scratch.path() / "own/parameters.prm/x"); }),
              mentions("parameters.prm/x", "cannot write"));
}

TEST(Checkpoint, ComesBackExactlyAndNoticesAnyChangedOrMissingByte)
{
  std::string bytes;
  encode_checkpoint(checkpoint_at(0.1), [&](std::string_view more) { bytes += more; });
  const auto decode = [](const std::string &text) {
    return decode_checkpoint(std::make_shared<std::istringstream>(text), "c");
  };
  const Checkpoint back = decode(bytes);
  EXPECT_EQ(back.state.numbers, checkpoint_at(0.1).state.numbers);
  EXPECT_THAT(back.state.fields.at("state").values(), testing::ElementsAre(0.1, 1e-300, -3));
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    std::string changed = bytes;
    changed[i] ^= 4;
    EXPECT_THROW(decode(changed), DamagedCheckpoint) << i;
    EXPECT_THROW(decode(bytes.substr(0, i)), DamagedCheckpoint) << i;
  }
}

TEST(Checkpoint, ThatIsDamagedFallsBackToTheOneBeforeAndThenToAnError)
{
  const test::Scratch scratch;
  RunDirectory directory(scratch.path());
  directory.start({{file_name::probes, {}}});
  std::vector<std::string> notices;
  EXPECT_FALSE(find_checkpoint(scratch.path(), notices));
  for (const double time : {1, 2, 3})
    directory.write_checkpoint(checkpoint_at(time));
  EXPECT_EQ(find_checkpoint(scratch.path(), notices)->checkpoint.state.numbers["time"], 3);

  fs::resize_file(scratch.path() / file_name::checkpoint, 50);
  EXPECT_EQ(find_checkpoint(scratch.path(), notices)->checkpoint.state.numbers["time"], 2);
  EXPECT_THAT(notices, testing::ElementsAre(mentions("checkpoint.mrock is damaged")));
  fs::resize_file(scratch.path() / file_name::previous_checkpoint, 0);
  EXPECT_THAT(error_of([&] { find_checkpoint(scratch.path(), notices); }), mentions("--resume"));
}

TEST(RunDirectory, ListsManyFramesWithoutRewritingThem)
{
  const test::Scratch scratch;
  std::vector<vtk::Frame> frames;
  {
    RunDirectory directory(scratch.path());
    directory.start({{file_name::probes, {}}});
    for (int k = 0; k < 1000; ++k) {
      directory.add_frame(frames.emplace_back(vtk::Frame{0.1 * k, file_name::frame(k, ".vtu")}));
      if (k % 150 == 0)
        directory.write_checkpoint(checkpoint_at(k));
    }
    const FullDisk full(scratch.read(file_name::collection).size() + 10);
    EXPECT_THROW(directory.add_frame({100, "lost.vtu"}), OutputError);
  }
  EXPECT_EQ(scratch.read(file_name::collection), vtk::collection(frames) + std::string(10, ' '));
  EXPECT_LT(fs::file_size(scratch.path() / file_name::checkpoint), 1000);

  std::vector<std::string> notices;
  fs::resize_file(scratch.path() / file_name::checkpoint, 50);
  {
    const auto [earlier, file] = *find_checkpoint(scratch.path(), notices);
    EXPECT_EQ(vtk::collection(earlier.frames),
              vtk::collection({frames.begin(), frames.begin() + 751}));
    RunDirectory directory(scratch.path());
    directory.rewind(earlier, file, {{file_name::probes, {}}}, notices);
    for (int k = 0; k < 300; ++k)
      directory.add_frame({200.0 + k, "other.pvtu"});
    directory.write_checkpoint(checkpoint_at(500));
  }
  EXPECT_EQ(find_checkpoint(scratch.path(), notices)->checkpoint.frames.at(1050).time, 499);
  fs::remove(scratch.path() / file_name::filed_frames);
  EXPECT_THAT(error_of([&] { find_checkpoint(scratch.path(), notices); }),
              mentions("earlier frames"));
}

TEST(Progress, ShowsTheShareThatIsDoneAndTheTimeLeft)
{
  std::ostringstream terminal;
  Progress(&terminal, 1, 5).update(2, 17);
  EXPECT_THAT(terminal.str(), mentions(" 25%", "step 17", " left"));

  std::ostringstream early;
  Progress(&early, 1, 5).update(1.001, 3);
  EXPECT_THAT(early.str(), mentions("step 3"));
  EXPECT_THAT(early.str(), testing::Not(mentions("left")));
}

} // namespace
} // namespace mrock
