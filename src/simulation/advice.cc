#include "simulation/advice.h"

#include "integrators/numerics/schedule.h"
#include "integrators/steppers/method.h"

#include <fmt/format.h>
#include <numeric>

namespace mrock {
namespace {

constexpr double seconds_worth_advice = 3;

/// A stretch of the run, in which the steps are about equal.
struct Stretch {
  double length;
  double since_stop; ///< the time scale of the relaxation
  double resolved;   ///< the longest step that the data allow
};

class RunModel {
public:
  RunModel(Problem &problem, const IntegratorSettings &settings)
      : problem_(problem), settings_(settings),
        longest_(settings.max_step_size.value_or(default_max_step *
                                                 (settings.end_time - settings.start_time)))
  {
    // The first few stop times stand for all.
    constexpr int most_stops = 6;
    const Schedule schedule(settings, 0);
    double t = settings.start_time;
    for (int stops = 0; stops < most_stops && t < settings.end_time; ++stops) {
      add_stretches(t, schedule.next_stop(t));
      t = schedule.next_stop(t);
    }
    const double last_stop = last_stop_before_the_end(schedule, t);
    repeats_ =
        t > settings.start_time ? (last_stop - settings.start_time) / (t - settings.start_time) : 1;
    repeated_ = stretches_.size();
    if (last_stop < settings.end_time)
      add_stretches(last_stop, settings.end_time);
  }

  [[nodiscard]] double seconds(Method method)
  {
    std::vector<double> each =
        method == Method::automatic ? by_stretch(Method::mrkc2) : by_stretch(method);
    if (method == Method::automatic) {
      const std::vector<double> implicit = by_stretch(Method::implicit);
      std::transform(each.begin(), each.end(), implicit.begin(), each.begin(),
                     [](double a, double b) { return std::min(a, b); });
    }
    return repeats_ * std::reduce(each.begin(), each.begin() + repeated_) +
           std::reduce(each.begin() + repeated_, each.end());
  }

private:
  [[nodiscard]] double last_stop_before_the_end(const Schedule &schedule, double t) const
  {
    while (schedule.next_stop(t) < settings_.end_time)
      t = schedule.next_stop(t);
    return t;
  }

  void add_stretches(double begin, double end)
  {
    const double first =
        std::clamp(30 * problem_.typical_time(), 1e-12 * (end - begin), end - begin);
    double elapsed = 0;
    while (elapsed < end - begin) {
      const double length = std::min(
          {elapsed + first, std::max(longest_, (end - begin) / 20), end - begin - elapsed});
      double resolved = std::min(longest_, end - begin - elapsed);
      const double t = begin + elapsed;
      for (int k = 0;
           k < 12 && !settings_.step_size && settings_.resolves && resolved > length / 1000 &&
           !settings_.resolves(t + 1e-6 * resolved, t + (1 - 1e-6) * resolved,
                               settings_.relative_tolerance);
           ++k)
        resolved /= 2;
      stretches_.push_back({length, elapsed + length / 2 + first, resolved});
      elapsed += length;
    }
  }

  const std::vector<double> &by_stretch(Method method)
  {
    std::vector<double> &seconds = known_[method];
    if (!seconds.empty())
      return seconds;
    const auto step_seconds = problem_.step_seconds(method);
    const auto change = [&](Method of) { return natural_change(of, settings_.relative_tolerance); };
    for (const auto &[length, since_stop, resolved] : stretches_) {
      const double by_data =
          resolved < longest_
              ? resolved * std::min(1.0, 1.5 * change(method) / change(Method::implicit))
              : longest_;
      const double tau =
          settings_.step_size.value_or(std::min(by_data, 2 * change(method) * since_stop));
      seconds.push_back(length / tau * step_seconds(tau));
    }
    return seconds;
  }

  Problem &problem_;
  const IntegratorSettings &settings_;
  double longest_;
  std::vector<Stretch> stretches_;
  std::size_t repeated_ = 0; ///< the stretches that stand for more
  double repeats_ = 1;
  std::map<Method, std::vector<double>> known_;
};

std::string duration_text(double seconds)
{
  for (const auto &[unit, name] : {std::pair(86'400.0, "days"), {3600.0, "hours"}, {60.0, "min"}})
    if (seconds >= 1.5 * unit)
      return fmt::format("{:.0f} {}", seconds / unit, name);
  return seconds >= 1 ? fmt::format("{:.0f} s", seconds) : fmt::format("{:.1g} s", seconds);
}

bool has_model(const Problem &problem, const IntegratorSettings &settings)
{
  return problem.typical_time() > 0 && settings.method != Method::steady;
}

} // namespace

std::string predicted_times(Problem &problem, const IntegratorSettings &settings)
{
  if (!has_model(problem, settings))
    return {};
  RunModel model(problem, settings);
  std::string text = "Predicted time on one core, roughly:";
  for (const Method method : {Method::rock2, Method::mrock2, Method::rkc2, Method::mrkc2,
                              Method::implicit, Method::automatic})
    text +=
        fmt::format(" {} {}{}", method_names[static_cast<int>(method)],
                    duration_text(model.seconds(method)), method == Method::automatic ? "\n" : ",");
  return text;
}

std::vector<std::string> advice_on_the_method(Problem &problem, const IntegratorSettings &settings)
{
  if (!has_model(problem, settings) || settings.method == Method::automatic ||
      (settings.hands_over && !settings.step_size))
    return {};
  RunModel model(problem, settings);
  const double own = model.seconds(settings.method);
  if (own < seconds_worth_advice || own < 2 * model.seconds(Method::automatic))
    return {};
  return {fmt::format("Solver/Method = auto would be faster. On one core it is predicted to take "
                      "about {}, and this run about {}.",
                      duration_text(model.seconds(Method::automatic)), duration_text(own))};
}

} // namespace mrock
