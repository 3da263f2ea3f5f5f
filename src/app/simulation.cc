#include "app/simulation.h"

#include "app/interruption.h"
#include "app/recorder.h"
#include "formulas/event_watch.h"
#include "kernels/flush_to_zero.h"
#include "kernels/threads.h"
#include "simulation/advice.h"
#include "simulation/notices.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <utility>

namespace mrock {
namespace {

/// A problem, ready to run. An ODE is not shared out, so it is left to the first process.
struct Setup {
  Settings settings;
  Communicator processes = Communicator::world();
  std::unique_ptr<Problem> problem;
  std::optional<EventWatch> events;

  Setup(const Parameters &parameters, const std::string &name, bool is_checked)
      : settings(read_settings(parameters, name))
  {
    if (const auto *diffusion = std::get_if<DiffusionSettings>(&settings.problem)) {
      problem = make_problem(*diffusion, settings.integrator, processes, is_checked);
    } else if (std::exchange(processes, {}).is_first()) {
      problem = make_problem(std::get<OdeSettings>(settings.problem), settings.integrator);
    }
    if (problem)
      watch_events();
  }
  Setup(const Setup &) = delete;

  void watch_events()
  {
    IntegratorSettings &time = settings.integrator;
    VariableBox whole = problem->space();
    whole[var::t] = {time.start_time, time.end_time};
    const DrivingData data = driving_data(settings);
    events.emplace(data.expressions, data.time, whole);
    time.resolves = std::bind_front(&EventWatch::resolves, &*events);
  }
};

void say(std::ostream *stream, const std::string &text)
{
  if (stream != nullptr)
    *stream << text << std::flush;
}

struct Seconds {
  double setup = 0;
  double stepping = 0;
  Stopwatch total;
};

/// Steps to the end. A run that fails leaves its last good state as a frame and a checkpoint.
void advance(Integrator &integrator, Recorder &recorder, const Setup &setup, const Console &console,
             Seconds &seconds)
{
  // mpirun always shows a terminal to its first rank, even if its own output goes to a file.
  Progress progress(console.is_terminal ? console.out : nullptr, integrator.time(),
                    setup.settings.integrator.end_time,
                    Communicator::world().count() > 1 ? Progress::Style::lines
                                                      : Progress::Style::in_place);
  while (!integrator.finished()) {
    StepReport step;
    try {
      const Stopwatch clock;
      const FlushToZero flush;
      step = integrator.attempt_step(recorder.next_pause());
      seconds.stepping += clock.seconds();
    } catch (const IntegrationError &) {
      recorder.write_last_good_state();
      throw;
    }
    recorder.record(step);

    progress.update(integrator.time(), integrator.statistics().steps);
    if (!integrator.finished() && setup.processes.max(Interruption::is_requested() ? 1 : 0) > 0) {
      recorder.write_checkpoint();
      throw IntegrationError(fmt::format("the run was interrupted at t = {:.10g}\nIt has written a "
                                         "checkpoint. Repeat the command with --resume to go on.",
                                         integrator.time()));
    }
  }
}

/// A run with no fast part has one radius, which is reported as both.
SpectralRadii as_reported(SpectralRadii radii, Method method)
{
  return is_multirate(method) ? radii : SpectralRadii{radii.whole, radii.whole, radii.whole};
}

Summary summarise(const Integrator &integrator, const Setup &setup, const Seconds &seconds)
{
  const Statistics work = integrator.statistics();
  const Method method = setup.settings.integrator.method;
  const SpectralRadii radii = as_reported(work.largest_radii, method);
  Summary summary{{"method", method_names[static_cast<int>(method)]},
                  {"final_time", integrator.time()},
                  {"steps", work.steps},
                  {"rejected_steps", work.rejected_steps},
                  {"multirate_steps", work.multirate_steps},
                  {"slow_evaluations", work.slow_evaluations},
                  {"fast_evaluations", work.fast_evaluations},
                  {"radius_evaluations", work.radius_evaluations},
                  {"rho_slow", radii.slow},
                  {"rho_fast", radii.fast},
                  {"max_outer_stages", work.max_outer_stages},
                  {"max_inner_stages", work.max_inner_stages},
                  {"averaging", averaging_names[static_cast<int>(work.averaging)]},
                  {"processes", setup.processes.count()},
                  {"threads", Threads::count()},
                  {"linear_iterations", work.linear_iterations},
                  {"steps_by_method", Summary::object()},
                  {"single_precision_steps", work.single_precision_steps}};
  for (std::size_t k = 0; k < method_names.size(); ++k)
    if (work.steps_by_method[k] > 0)
      summary["steps_by_method"][method_names[k]] = work.steps_by_method[k];
  setup.problem->add_results(summary, integrator.time(), integrator.state());
  const double total = seconds.total.seconds();
  summary["seconds"] = {{"setup", seconds.setup},
                        {"stepping", seconds.stepping},
                        {"output", total - seconds.setup - seconds.stepping},
                        {"total", total}};
  return summary;
}

std::string closing_words(const Summary &summary, const Setup &setup)
{
  const auto number = [&](const char *key) { return summary.at(key).get<double>(); };
  std::string text = fmt::format(
      "Reached t = {:.10g} in {} steps ({} rejected), with {} slow and {} fast evaluations, in "
      "{:.3g} s\n",
      number("final_time"), number("steps"), number("rejected_steps"), number("slow_evaluations"),
      number("fast_evaluations"), summary["seconds"]["total"].get<double>());
  if (summary.contains("l2_error"))
    text += fmt::format("Errors: L2 {:.4g}, H1 {:.4g}, maximum {:.4g}\n", number("l2_error"),
                        number("h1_error"), number("max_error"));
  const std::filesystem::path &directory = setup.settings.output.directory;
  if (setup.problem->has_frames())
    return text + "Open in ParaView: " + (directory / file_name::collection).string() + "\n";
  return text + "The solution is in " + (directory / file_name::probes).string() + "\n";
}

} // namespace

void check(const Parameters &parameters, const std::string &name, const Console &console)
{
  Setup setup(parameters, name, true);
  if (!setup.problem)
    return;
  Notices notices(console.notices);
  notices.give(setup.problem->notices);
  notices.give(setup.problem->findings());
  const IntegratorSettings &time = setup.settings.integrator;
  const SpectralRadii radii =
      setup.problem->system().spectral_radii(time.start_time, setup.problem->initial_state());
  const SpectralRadii shown = as_reported(radii, time.method);
  say(console.out, setup.problem->describe() +
                       fmt::format("Spectral radii at the start: slow {:.4g}, fast {:.4g}\n{}"
                                   "The input is valid.\n",
                                   shown.slow, shown.fast, predicted_times(*setup.problem, time)));
}

Summary simulate(const Parameters &parameters, const std::string &name, const Console &console,
                 bool resumes)
{
  Seconds seconds;
  Setup setup(parameters, name, false);
  if (!setup.problem)
    return {};
  Problem &problem = *setup.problem;
  Integrator integrator(problem.system(), setup.settings.integrator, problem.initial_state());
  say(console.out, problem.describe());
  if (!resumes)
    for (std::string &advice : advice_on_the_method(problem, setup.settings.integrator))
      problem.notices.push_back(std::move(advice));
  seconds.setup = seconds.total.seconds();

  // The search for a steady state is a single step, with nothing to resume from.
  std::optional<Interruption> interruption;
  if (setup.settings.integrator.method != Method::steady)
    interruption.emplace();
  Recorder recorder(setup.settings, parameters, problem, integrator, setup.processes);
  if (resumes && recorder.resume(problem.notices)) {
    say(console.out, fmt::format("Resuming at t = {:.10g}\n", integrator.time()));
  } else {
    if (resumes)
      problem.notices.emplace_back(
          "There is no checkpoint yet, so the run starts from the beginning.");
    recorder.start();
  }
  Notices notices(console.notices);
  notices.give(problem.notices);
  notices.give(problem.findings());
  try {
    advance(integrator, recorder, setup, console, seconds);
  } catch (const IntegrationError &) {
    notices.give(problem.findings());
    throw;
  }

  Summary summary = summarise(integrator, setup, seconds);
  recorder.write_summary(summary.dump(2));
  notices.give(problem.findings());
  notices.give(doubts_about({setup.settings.integrator, integrator.statistics(),
                             summary.value("heat_balance", 0.0), setup.events->has_given_up()}));
  say(console.out, closing_words(summary, setup));
  return summary;
}

} // namespace mrock
