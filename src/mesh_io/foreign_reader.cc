#include "mesh_io/foreign_reader.h"

#include "base/input_error.h"
#include "base/limits.h"
#include "base/program_folder.h"
#include "base/text.h"

#include <fmt/format.h>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstring>
#include <fstream>
#include <memory>
#include <set>
#include <sstream>

namespace mrock {
namespace {

struct Conversion {
  int status = 0; ///< as waitpid() gives it
  std::string mesh, messages;
};

std::string read_to_the_end(int descriptor)
{
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  while (true) {
    const ssize_t count = ::read(descriptor, buffer.data(), buffer.size());
    if (count == 0 || (count < 0 && errno != EINTR))
      return bytes;
    bytes.append(buffer.data(), std::max<ssize_t>(count, 0));
  }
}

/// Beside an installed program, or else in the checkout that it was built from.
std::filesystem::path converter(const Origin &origin)
{
  std::error_code ignored;

  for (const std::filesystem::path &package :
       {program_folder() / MROCK_DATA_FROM_PROGRAMS / "python/mrock",
        program_folder(),
        {MROCK_CHECKOUT "/python/mrock"}})
    if (std::filesystem::exists(package / "importers/__main__.py", ignored))
      return package / "importers";
  throw InputError(origin, "this format needs mrock's folder python/mrock/importers, which is "
                           "missing\nInstall mrock again, or save the mesh in Gmsh's format.");
}

Conversion convert(const std::filesystem::path &path, const Origin &origin)
{
  const char *const own_python = std::getenv("MROCK_PYTHON");
  constexpr std::size_t bytes_of_a_cell = 600; // in the converter
  std::vector<std::string> words{
      own_python != nullptr ? own_python : MROCK_PYTHON,
      "-I",
      "-B",
      converter(origin),
      std::filesystem::absolute(path),
      std::to_string(std::min(limits::cells, limits::memory_bytes() / bytes_of_a_cell))};
  std::vector<char *> arguments(words.size() + 1, nullptr);
  std::ranges::transform(words, arguments.begin(), [](std::string &word) { return word.data(); });

  const std::unique_ptr<std::FILE, int (*)(std::FILE *)> messages(std::tmpfile(), std::fclose);
  std::array<int, 2> ends{};
  if (!messages || pipe2(ends.data(), O_CLOEXEC) != 0)
    throw InputError(origin, fmt::format("it cannot be converted: {}", std::strerror(errno)));
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, fileno(messages.get()), STDERR_FILENO);
  pid_t child = 0;
  const int failure =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  Conversion result{.mesh = read_to_the_end(ends[0])};
  close(ends[0]);
  if (failure != 0)
    throw InputError(origin,
                     fmt::format("this format needs Python, and {} does not start: {}\nInstall "
                                 "python3-meshio, or set MROCK_PYTHON to the Python of a virtual "
                                 "environment with meshio.",
                                 words[0], std::strerror(failure)));
  while (waitpid(child, &result.status, 0) < 0 && errno == EINTR) {
  }
  lseek(fileno(messages.get()), 0, SEEK_SET);
  result.messages = read_to_the_end(fileno(messages.get()));
  return result;
}

} // namespace

bool is_foreign_mesh(const std::filesystem::path &path)
{
  static const std::set<std::string> extensions{".inp", ".e",    ".exo",  ".ex2",  ".g",
                                                ".gen", ".exii", ".med",  ".rmed", ".vtk",
                                                ".vtu", ".mesh", ".meshb"};
  if (!extensions.contains(fold(path.extension().string())))
    return false;
  std::string start(200, ' '); // a Gmsh file is one whatever its name
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return narrow_text(start).find("$MeshFormat") == std::string::npos;
}

ImportedMesh read_foreign_mesh(const std::filesystem::path &path)
{
  const Origin origin{path.string()};
  auto [status, mesh, messages] = convert(path, origin);
  if (WIFSIGNALED(status))
    throw InputError(origin,
                     fmt::format("it is damaged, or too large for the memory: its reader has "
                                 "ended with the signal {}",
                                 WTERMSIG(status)));
  if (WEXITSTATUS(status) != 0)
    throw InputError(origin,
                     messages.empty() ? "its reader has failed" : std::string(trim(messages)));

  ImportedMesh imported = parse_gmsh(std::move(mesh), path.string());
  constexpr std::string_view prefix = "notice: ";
  std::istringstream lines(messages);
  for (std::string line; std::getline(lines, line);)
    if (line.starts_with(prefix))
      imported.notices.push_back(line.substr(prefix.size()));
  return imported;
}

} // namespace mrock
