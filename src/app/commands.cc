#include "app/commands.h"

#include "app/interruption.h"
#include "app/recorder.h"
#include "input/settings.h"
#include "output/progress.h"
#include "simulation/advice.h"
#include "simulation/mesh_control.h"
#include "simulation/summary.h"
#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace mrock {

namespace {

/// An ODE is not shared out, so it is left to the first process.
bool is_idle(const Settings &settings)
{
  return std::holds_alternative<OdeSettings>(settings.problem) && !Communicator::world().is_first();
}

void say(std::ostream *stream, const std::string &text)
{
  if (stream != nullptr)
    *stream << text << std::flush;
}

void show_news(Notices &notices, const Console &console)
{
  for (const std::string &notice : notices.take_news())
    say(console.notices, "notice: " + notice + "\n");
}

/// Steps to the end, or until it is interrupted.
void advance(Simulation &simulation, Recorder &recorder, const Console &console)
{
  // mpirun always shows a terminal to its first rank, even if its own output goes to a file.
  Progress progress(console.is_terminal ? console.out : nullptr, simulation.time(),
                    simulation.settings().integrator.end_time,
                    Communicator::world().count() > 1 ? Progress::Style::lines
                                                      : Progress::Style::in_place);
  while (!simulation.finished()) {
    recorder.record_step();
    progress.update(simulation.time(), simulation.integrator().statistics().steps);
    if (!simulation.finished() && simulation.processes().any(Interruption::is_requested())) {
      recorder.write_checkpoint();
      throw IntegrationError(fmt::format("the run was interrupted at t = {:.10g}\nIt has written a "
                                         "checkpoint. Repeat the command with --resume to go on.",
                                         simulation.time()));
    }
  }
}

std::string closing_words(const Summary &summary, const Simulation &simulation)
{
  const auto number = [&](const char *key) { return summary.at(key).get<double>(); };
  std::string text = fmt::format(
      "Reached t = {:.10g} in {} steps ({} rejected), with {} slow and {} fast evaluations, in "
      "{:.3g} s\n",
      number("final_time"), number("steps"), number("rejected_steps"), number("slow_evaluations"),
      number("fast_evaluations"), summary["seconds"]["total"].get<double>());
  if (const Summary &steps = summary["steps_by_method"];
      simulation.settings().integrator.hands_over && steps.contains("implicit"))
    text += fmt::format("mROCK2 handed over to implicit steps for {} of them, to save time. "
                        "Method = mrock2 prevents that.\n",
                        steps["implicit"].get<std::size_t>());
  if (summary.contains("l2_error"))
    text += fmt::format("Errors: L2 {:.4g}, H1 {:.4g}, maximum {:.4g}\n", number("l2_error"),
                        number("h1_error"), number("max_error"));
  if (MeshControl *const control = simulation.mesh_control())
    text += control->describe_results();
  const std::filesystem::path &directory = simulation.settings().output.directory;
  if (simulation.problem().has_frames())
    return text + "Open in ParaView: " + (directory / file_name::collection).string() + "\n";
  return text + "The solution is in " + (directory / file_name::probes).string() + "\n";
}

} // namespace

void check(const Parameters &parameters, const std::string &name, const Console &console)
{
  Settings settings = read_settings(parameters, name);
  if (is_idle(settings))
    return;
  Simulation simulation(std::move(settings), Communicator::world(), true);
  show_news(simulation.notices(), console);

  Problem &problem = simulation.problem();
  const IntegratorSettings &time = simulation.settings().integrator;
  const SpectralRadii radii =
      as_reported(problem.system().spectral_radii(time.start_time, simulation.integrator().state()),
                  time.method);
  say(console.out,
      problem.describe() + fmt::format("Spectral radii at the start: slow {:.4g}, fast {:.4g}\n{}"
                                       "The input is valid.\n",
                                       radii.slow, radii.fast, predicted_times(problem, time)));
}

Summary simulate(const Parameters &parameters, const std::string &name, const Console &console,
                 bool resumes)
{
  const Stopwatch clock;
  Settings settings = read_settings(parameters, name);
  if (is_idle(settings))
    return {};
  Simulation simulation(std::move(settings), Communicator::world());
  const IntegratorSettings &time = simulation.settings().integrator;
  Notices &notices = simulation.notices();
  say(console.out, simulation.problem().describe());
  if (!resumes)
    notices.give(advice_on_the_method(simulation.problem(), time));
  const double setup = clock.seconds();

  // The search for a steady state is a single step, with nothing to resume from.
  std::optional<Interruption> interruption;
  if (time.method != Method::steady)
    interruption.emplace();
  Recorder recorder(simulation, parameters);
  if (resumes && recorder.resume()) {
    say(console.out, fmt::format("Resuming at t = {:.10g}\n", simulation.time()));
  } else {
    if (resumes)
      notices.give("There is no checkpoint yet, so the run starts from the beginning.");
    recorder.start();
  }
  show_news(notices, console);

  try {
    advance(simulation, recorder, console);
  } catch (const IntegrationError &) {
    simulation.conclude();
    show_news(notices, console);
    throw;
  }
  Summary summary = summarise(simulation, setup, clock);
  recorder.write_summary(summary.dump(2));
  simulation.conclude();
  show_news(notices, console);
  say(console.out, closing_words(summary, simulation));
  return summary;
}

} // namespace mrock
