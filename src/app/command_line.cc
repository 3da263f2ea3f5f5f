#include "app/command_line.h"

#include "base/limits.h"
#include "input/parameter_printer.h"
#include "input/parameter_reader.h"
#include "kernels/threads.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace mrock {
namespace {

struct Options {
  std::filesystem::path file;
  std::vector<std::string> assignments;
  std::string output;
  unsigned threads = 0;
  bool checks = false;
  bool is_quiet = false;
  bool resumes = false;
  bool prints_parameters = false;
  bool prints_reference = false;
};

void declare(CLI::App &app, Options &options)
{
  app.add_option("file", options.file, "The parameter file")->type_name("FILE.prm");
  app.add_option("--set", options.assignments, "Replace an entry, as \"Time/End time=2\"")
      ->allow_extra_args(false)
      ->type_name("ENTRY=VALUE");
  app.add_option("--output", options.output, "Write into this directory")->type_name("DIR");
  app.add_option("--threads", options.threads,
                 "The default is OMP_NUM_THREADS, or else all cores, or one under MPI")
      ->check(CLI::Range(1U, Threads::most))
      ->type_name("N");
  app.add_flag("--quiet", options.is_quiet, "Print only notices and errors");
  app.add_flag("--resume", options.resumes, "Go on from the latest checkpoint");
  app.add_flag("--check", options.checks,
               "Read all input, and print the mesh, its names, the split and the predicted gain");
  app.add_flag("--print-parameters", options.prints_parameters,
               "Print every parameter with its description, as a valid file");
  app.add_flag("--print-reference", options.prints_reference, "Print the parameters as Markdown");
  app.set_version_flag("--version", "mrock " MROCK_VERSION);
  app.footer("The exit status is 0 for success, 2 for bad input and 1 for a run that failed.");
}

void obey(const Options &options, Console console, std::ostream &out)
{
  if (options.prints_reference) {
    out << print_parameter_reference();
    return;
  }
  if (options.file.empty() && !options.prints_parameters)
    throw InputError({}, "no parameter file is given\nTry mrock --help.");
  Parameters parameters = options.file.empty() ? Parameters() : read_parameters(options.file);
  for (const std::string &assignment : options.assignments)
    parameters.assign(assignment);
  if (!options.prints_parameters && parameters.is_blank())
    throw InputError({options.file.string()}, "this parameter file sets nothing\nCopy an example, "
                                              "or start from mrock --print-parameters.");
  if (!options.output.empty())
    parameters.open("Output").find("Directory").value =
        options.output == "auto" ? "./auto" : options.output;

  const Threads threads(options.threads > 0 ? options.threads
                                            : Threads::by_default(Communicator::world().count()));
  if (options.is_quiet)
    console.out = nullptr;
  if (options.prints_parameters)
    out << print_parameters(parameters);
  else if (options.checks)
    check(parameters, options.file.stem(), console);
  else
    simulate(parameters, options.file.stem(), console, options.resumes);
}

} // namespace

Outcome run_command_line(std::vector<std::string> arguments, Console console)
{
  CLI::App app("Solves diffusion problems on locally refined meshes with mROCK2.", "mrock");
  Options options;
  declare(app, options);
  std::ostream nowhere(nullptr);
  std::ostream &out = console.out != nullptr ? *console.out : nowhere;
  try {
    std::reverse(arguments.begin(), arguments.end()); // as CLI11 takes them
    app.parse(arguments);
    obey(options, console, out);
    return {};
  } catch (const CLI::Success &request) { // for help or the version
    return {app.exit(request, out, out)};
  } catch (const CLI::ParseError &error) {
    return {2, error.what() + std::string("\nTry mrock --help.")};
  } catch (const InputError &error) {
    return {2, error.what()};
  } catch (const std::bad_alloc &) {
    return {1,
            fmt::format("the run needs more memory than the limit here, {:.3g} GB\nTake a coarser "
                        "mesh, or a larger machine.",
                        1e-9 * limits::memory_bytes())};
  } catch (const std::exception &error) {
    return {1, error.what()};
  }
}

} // namespace mrock
