#include "output/run_directory.h"
#include "support/errors.h"
#include "support/meshes.h"
#include "support/scratch.h"

#include <sys/syscall.h>
#include <unistd.h>

namespace {

/// The start of the names of the files that cannot be closed, or null.
const char *doomed_name = nullptr;

bool is_doomed(int descriptor)
{
  std::error_code ignored;
  return doomed_name != nullptr &&
         std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor), ignored)
             .filename()
             .string()
             .starts_with(doomed_name);
}

} // namespace

/// Takes the place of the C library's function. A doomed file loses its data, as on a network file
/// system that finds the quota used up only now.
extern "C" int close(int fd)
{
  const bool fails = is_doomed(fd) && ftruncate(fd, 1) == 0;
  const auto result = static_cast<int>(syscall(SYS_close, fd));
  if (!fails)
    return result;
  errno = EDQUOT;
  return -1;
}

namespace mrock {
namespace {

namespace fs = std::filesystem;
using test::mentions;

/// The message of what the action throws while files of that name cannot be closed.
template <typename Action>
std::string error_at_close(const char *name, const Action &action)
{
  doomed_name = name;
  std::string message = test::error_of<OutputError>(action);
  doomed_name = nullptr;
  return message;
}

class FailedClose : public testing::Test {
protected:
  FailedClose() { directory.start({{file_name::probes, {}}}); }

  test::Scratch scratch;
  RunDirectory directory{scratch.path()};
};

TEST_F(FailedClose, IsAnErrorAndLeavesTheEarlierFileWhole)
{
  const Mesh<2> mesh = test::rough_mesh<2>(2, 1);
  const vtk::GridWriter writer(mesh, mesh.points.size());
  const std::map<std::string, std::function<void()>> writes{
      {"frame.vtu", [&] { writer.write(scratch.path() / "frame.vtu", {}); }},
      {file_name::collection,
       [&] {
         directory.add_frame({0, "frame.vtu"});
       }},
      {file_name::parameters, [&] { directory.write_parameters(""); }},
      {file_name::summary, [&] { directory.write_summary("{}"); }}};
  for (const auto &[name, write] : writes) {
    scratch.write(name, "earlier");
    EXPECT_THAT(error_at_close(name.c_str(), write), mentions(name, "cannot write", "quota"));
    EXPECT_EQ(scratch.read(name), "earlier");
    EXPECT_FALSE(fs::exists(scratch.path() / (name + unfinished_suffix)));
  }
}

TEST_F(FailedClose, OfACheckpointLeavesTheOneBeforeToResumeFrom)
{
  directory.write_checkpoint({.state = {{{"time", 1}}}});
  const auto write = [&] { directory.write_checkpoint({.state = {{{"time", 2}}}}); };
  EXPECT_THAT(error_at_close(file_name::checkpoint, write), mentions(file_name::checkpoint));
  std::vector<std::string> notices;
  EXPECT_EQ(find_checkpoint(scratch.path(), notices)->checkpoint.state.numbers["time"], 1);
  EXPECT_THAT(notices, testing::IsEmpty());
}

TEST_F(FailedClose, OfATableLeavesNoSummary)
{
  for (const char *name : {file_name::steps, file_name::probes}) {
    directory.start({{file_name::probes, {}}});
    EXPECT_THAT(error_at_close(name, [&] { directory.write_summary("{}"); }), mentions(name));
    EXPECT_FALSE(fs::exists(scratch.path() / file_name::summary));
  }
}

} // namespace
} // namespace mrock
