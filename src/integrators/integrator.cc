#include "integrators/integrator.h"

#include "integrators/averaging_control.h"
#include "integrators/failure.h"
#include "integrators/growth_watch.h"
#include "integrators/norms.h"
#include "integrators/schedule.h"
#include "integrators/signal_watch.h"
#include "integrators/starting.h"
#include "integrators/step_controller.h"

namespace mrock {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// The automatic maximum step is this fraction of the run, so that no broad pulse is stepped over.
constexpr double default_max_step = 1.0 / 20;
constexpr unsigned max_rejections_in_a_row = 60;
constexpr unsigned rejections_before_a_guess = 2;
constexpr unsigned max_repeats_of_a_fixed_step = 12;
constexpr std::size_t attempts_before_a_verdict = 20'000;
constexpr std::size_t attempts_between_forecasts = 10;

/// A step with a larger estimate may have been unstable, and says nothing about its averaging.
constexpr double largest_telling_error = 100;

bool is_defined(const SpectralRadii &radii)
{
  return std::isfinite(radii.slow + radii.fast + radii.whole);
}

} // namespace

class Integrator::Implementation {
public:
  Implementation(SplitSystem &system, const IntegratorSettings &settings, std::vector<double> y)
      : system_(system), settings_(settings), schedule_(settings), planner_(system, settings),
        stepper_(system), scale_(settings), averaging_(system, stepper_), watch_(system),
        signals_(settings), t_(settings.start_time), y_(std::move(y))
  {
    const Interval first = window();
    system_.begin_step(first.at(0), first.at(1), y_);
  }

  StepReport attempt_step(double pause)
  {
    if (finished())
      throw std::logic_error("the integrator is already at the end time");
    if (std::exchange(needs_restart_, false))
      restart();
    planner_.settle_averaging(window(), y_);
    return settings_.step_size ? attempt_fixed_step() : attempt_adaptive_step(pause);
  }

  [[nodiscard]] bool finished() const { return t_ >= settings_.end_time; }
  [[nodiscard]] double time() const { return t_; }
  [[nodiscard]] std::span<const double> state() const { return y_; }

  [[nodiscard]] Statistics statistics() const
  {
    Statistics all = statistics_;
    all.slow_evaluations = stepper_.evaluations().slow;
    all.fast_evaluations = stepper_.evaluations().fast;
    all.radius_evaluations = planner_.radius_evaluations();
    all.averaging = planner_.averaging();
    all.largest_relative_error = largest_error_ > 0 ? largest_error_ / scale_.largest_so_far() : 0;
    return all;
  }

  void archive(const Archive &archive)
  {
    archive("time", t_);
    archive("state", y_);
    archive("size", size_);
    archive("relative_growth", relative_growth_);
    archive("largest_error", largest_error_);
    archive("needs_restart", needs_restart_);
    archive("wants_forecast", wants_forecast_);
    archive("next_forecast", next_forecast_);
    archive("largest_straying", statistics_.largest_straying);
    archive("steps", statistics_.steps);
    archive("rejected_steps", statistics_.rejected_steps);
    archive("multirate_steps", statistics_.multirate_steps);
    archive("max_outer_stages", statistics_.max_outer_stages);
    archive("max_inner_stages", statistics_.max_inner_stages);
    archive("slow_evaluations", stepper_.evaluations().slow);
    archive("fast_evaluations", stepper_.evaluations().fast);
    statistics_.largest_radii.archive(archive["largest_radii"]);
    planner_.archive(archive["planner"]);
    scale_.archive(archive["scale"]);
    controller_.archive(archive["controller"]);
    averaging_.archive(archive["averaging"]);
    watch_.archive(archive["watch"]);
    system_.archive(archive["system"]);
    if (archive.is_loading() && !settings_.step_size && controller_.proposal() <= short_step())
      needs_restart_ = true; // the steps were fixed until now, or had failed
  }

private:
  /// A step that has been taken, and not yet judged.
  struct Trial {
    Interval interval;
    StepPlan plan;
    double size = 0; ///< of its result; infinite if that is not finite
    Tolerance tolerance;
    StepReport report;
  };

  [[nodiscard]] double duration() const { return settings_.end_time - settings_.start_time; }
  [[nodiscard]] std::size_t attempts() const
  {
    return statistics_.steps + statistics_.rejected_steps;
  }

  [[nodiscard]] double max_step() const
  {
    return settings_.step_size.value_or(
        settings_.max_step_size.value_or(std::max(default_max_step * duration(), short_step())));
  }

  /// A step that rounding leaves its size, however late the run starts.
  [[nodiscard]] double short_step() const { return 1e-14 * std::abs(t_); }

  /// The longest step that could come next.
  [[nodiscard]] Interval window() const
  {
    return {t_, std::min(t_ + max_step(), schedule_.next_stop(t_))};
  }

  /// At the start and after a stop time, nothing that is known of the data holds any more.
  void restart()
  {
    const Interval next = window();
    system_.begin_step(next.at(0), next.at(1), y_);
    size_ = max_norm(system_, y_);
    scale_.record(size_);
    const SpectralRadii radii = std::isinf(size_) ? SpectralRadii{.slow = not_a_number}
                                                  : system_.spectral_radii(next.at(0), y_);
    if (!is_defined(radii))
      throw failure::invalid_data(t_, system_.diagnose(next.at(0), y_));
    planner_.reset(radii);
    record(radii);
    if (settings_.step_size)
      return;
    forecast();
    controller_.restart(std::max(short_step(), first_step_size(system_, stepper_, radii.whole, next,
                                                               y_, scale_.tolerance(t_, 0))));
  }

  void forecast()
  {
    if (settings_.absolute_tolerance)
      return;
    Interval ahead = window();
    ahead.end = std::min(ahead.end, t_ + default_max_step * duration());
    const double size = forecast_size(system_, stepper_, planner_, ahead, y_, scale_.size(t_));
    if (size > scale_.size(t_))
      scale_.forecast(size, ahead.end);
    next_forecast_ = attempts() + attempts_between_forecasts;
  }

  Trial take_step(double end)
  {
    const Interval interval{t_, end};
    const StepPlan plan = planner_.plan(interval.length());
    stepper_.step(plan, interval, y_);
    statistics_.max_outer_stages = std::max(statistics_.max_outer_stages, plan.s);
    statistics_.max_inner_stages = std::max(statistics_.max_inner_stages, plan.m);

    const auto &result = stepper_.result();
    const auto error = stepper_.error();
    const double size = max_norm(system_, result);
    const Tolerance tolerance = scale_.tolerance(t_, size);
    const double error_norm = max_norm(system_, y_.size(), [&](std::size_t i) {
      return error[i] / tolerance.allowed(std::max(std::abs(y_[i]), std::abs(result[i])));
    });
    return {interval, plan, size, tolerance,
            StepReport{.time = end,
                       .step_size = interval.length(),
                       .s = plan.s,
                       .m = plan.m,
                       .eta = plan.eta,
                       .error = std::isinf(size) ? infinity : error_norm}};
  }

  /// The radii at the end of a trial, which its stages must cover as well.
  SpectralRadii radii_after(const Trial &trial)
  {
    if (std::isinf(trial.size))
      return {not_a_number, not_a_number, not_a_number};
    if (system_.has_constant_radii())
      return planner_.radii();
    return system_.spectral_radii(trial.interval.at(1), stepper_.result());
  }

  StepReport attempt_fixed_step()
  {
    const double end = schedule_.end_of_fixed_step(t_, *settings_.step_size);
    if (end - t_ > planner_.largest_step())
      planner_.discount_trend();
    if (end - t_ > planner_.largest_step() * (1 + 1e-9))
      throw failure::beyond_stage_limit(t_, settings_, planner_.largest_step());

    const Trial trial = take_step(end);
    const SpectralRadii radii = radii_after(trial);
    if (is_defined(radii) && is_stable(trial.plan, trial.interval.length(), radii)) {
      if (watch_.is_unstable(trial.interval, y_, stepper_.result(), trial.size))
        throw unstable(trial);
      largest_error_ = std::max(largest_error_, max_norm(system_, stepper_.error()));
      statistics_.largest_straying =
          std::max(statistics_.largest_straying, signals_.straying(trial.interval));
      return accept(trial, radii);
    }

    // The step keeps its size, and is repeated with more stages if that may help.
    if (!is_defined(radii))
      throw_if_force_is_invalid(trial.interval);
    planner_.expect(radii);
    const bool is_hopeless = !is_defined(radii) && end - t_ > planner_.largest_step();
    if (system_.has_constant_radii() || is_hopeless || rejections_ >= max_repeats_of_a_fixed_step) {
      if (std::isfinite(trial.size))
        throw_if_data_are_invalid(trial.interval, stepper_.result());
      throw unstable(trial);
    }
    return reject(trial);
  }

  /// What a shorter step leaves unresolved counts for less, so even a jump is crossed in the end.
  [[nodiscard]] double end_of_resolving_step(double wanted, double pause) const
  {
    const double instant = 1e-10 * duration();
    const double allowed = std::max(std::max(settings_.relative_tolerance, 1e-8) * wanted, instant);
    // The first stage reads data such as 1/sqrt(t) next to their pole, and only a far shorter step
    // makes that harmless.
    const double shortest =
        std::max((t_ == settings_.start_time ? 1e-50 : 1) * instant, short_step());
    Interval step{t_, schedule_.end_of_adaptive_step(t_, wanted, pause)};
    while (step.length() > 2 * shortest && signals_.straying(step) * step.length() > allowed)
      step.end = t_ + step.length() / 2;
    return step.end;
  }

  StepReport attempt_adaptive_step(double pause)
  {
    if (wants_forecast_ && attempts() >= next_forecast_)
      forecast();
    planner_.limit_eta(averaging_.max_eta());
    const double wanted = std::min({controller_.proposal(), max_step(), planner_.largest_step()});
    throw_if_too_slow(wanted);

    Trial trial = take_step(end_of_resolving_step(wanted, pause));
    const double tau = trial.interval.length();
    const double growth = std::isfinite(trial.size) ? (trial.size - size_) / tau : 0;
    wants_forecast_ = growth * window().length() > 4 * scale_.size(t_);

    // Too long an eta can spoil ROCK2's estimate as well. The bound on eta must hear of such a
    // step, or the step size would shrink, grow back and meet the same eta again.
    if (settings_.control_averaging && is_multirate(trial.plan.method) &&
        trial.report.error < largest_telling_error)
      trial.report.averaging_error =
          averaging_.estimate(trial.plan, trial.interval, planner_.radii().fast, trial.tolerance);
    if (trial.report.error > 1)
      return reject_and_shrink(trial, trial.report.error);
    if (trial.report.averaging_error > AveragingControl::largest_accepted_error)
      return reject(trial);

    const SpectralRadii radii = radii_after(trial);
    if (!is_defined(radii))
      return reject_and_shrink(trial, infinity);
    if (!is_stable(trial.plan, tau, radii)) {
      planner_.expect(radii);
      return reject(trial);
    }
    if (!is_multirate(trial.plan.method))
      averaging_.relax();
    controller_.accept(tau, trial.report.error);
    relative_growth_ = size_ > 0 ? growth / size_ : 0;
    return accept(trial, radii);
  }

  StepReport accept(const Trial &trial, const SpectralRadii &radii)
  {
    y_.swap(stepper_.result());
    t_ = trial.interval.end;
    size_ = trial.size;
    scale_.record(size_);
    planner_.advance(radii);
    record(radii);
    if (system_.revise_split()) {
      planner_.reset(system_.spectral_radii(trial.interval.at(1), y_));
      planner_.forget_averaging();
    }
    needs_restart_ = schedule_.is_stop(t_);
    rejections_ = 0;
    ++statistics_.steps;
    statistics_.multirate_steps += is_multirate(trial.plan.method) ? 1 : 0;
    StepReport report = trial.report;
    report.accepted = true;
    return report;
  }

  StepReport reject(const Trial &trial)
  {
    ++statistics_.rejected_steps;
    if (++rejections_ > max_rejections_in_a_row)
      give_up(trial);
    return trial.report;
  }

  StepReport reject_and_shrink(const Trial &trial, double error)
  {
    // A solution like t^p has the same relative error at any step size. If no forecast has found
    // its size, take that of a step which is short enough by now to be stable.
    if (rejections_ >= rejections_before_a_guess && trial.size > 100 * scale_.size(t_) &&
        error * settings_.relative_tolerance < 10)
      scale_.forecast(trial.size, trial.interval.end);
    controller_.reject(trial.interval.length(), error);
    if (!Schedule::is_before(t_, t_ + controller_.proposal()))
      give_up(trial);
    return reject(trial);
  }

  void record(const SpectralRadii &radii)
  {
    SpectralRadii &largest = statistics_.largest_radii;
    largest = {std::max(largest.slow, radii.slow), std::max(largest.fast, radii.fast),
               std::max(largest.whole, radii.whole)};
  }

  void throw_if_data_are_invalid(const Interval &interval, std::span<const double> y)
  {
    for (const double c : {0.0, 0.5, 1.0})
      if (const std::string diagnosis = system_.diagnose(interval.at(c), y); !diagnosis.empty())
        throw failure::invalid_data(t_, diagnosis);
  }

  /// At the accepted state, a force that is not finite cannot be the fault of the step.
  void throw_if_force_is_invalid(const Interval &interval)
  {
    throw_if_data_are_invalid(interval, y_);
    std::vector<double> force(y_.size());
    for (const double c : {0.0, 0.5, 1.0}) {
      system_.stage(interval.at(c), Stage::evaluation(y_, force));
      if (std::isinf(max_norm(system_, force)))
        throw failure::invalid_data(t_, "");
    }
  }

  void throw_if_blowing_up() const
  {
    if (size_ >= scale_.largest_so_far() && relative_growth_ * duration() > 1e4)
      throw failure::blow_up(t_, size_);
  }

  /// Besides counting, this looks ahead: steps that the stage cap holds down do not grow again,
  /// and nor do those of a run that keeps having them rejected.
  void throw_if_too_slow(double tau) const
  {
    const auto limit = static_cast<double>(settings_.max_steps);
    const bool is_capped = system_.has_constant_radii() && !settings_.outer_stages &&
                           settings_.end_time - t_ > limit * planner_.largest_step();
    const double progress = (t_ - settings_.start_time) / duration();
    const bool chatters = attempts() >= attempts_before_a_verdict &&
                          8 * statistics_.rejected_steps > attempts() &&
                          static_cast<double>(attempts()) > progress * limit;
    const bool is_stuck = !Schedule::is_before(t_, t_ + tau);
    if (is_stuck || attempts() >= settings_.max_steps)
      throw_if_blowing_up();
    if (is_capped || chatters || is_stuck || attempts() >= settings_.max_steps)
      throw failure::too_many_steps(t_, tau, settings_.max_steps);
  }

  [[noreturn]] void give_up(const Trial &trial)
  {
    throw_if_blowing_up();
    throw_if_force_is_invalid(trial.interval);
    if (std::isinf(trial.size))
      throw failure::invalid_data(t_, "");
    throw_if_data_are_invalid(trial.interval, stepper_.result());
    throw failure::endless_rejection(t_, trial.interval.length());
  }

  [[nodiscard]] IntegrationError unstable(const Trial &trial) const
  {
    const bool is_relaxed =
        is_multirate(trial.plan.method) && planner_.averaging() == Averaging::relaxed;
    return failure::unstable_fixed_step(t_, trial.interval.length(), is_relaxed);
  }

  SplitSystem &system_;
  IntegratorSettings settings_;
  Schedule schedule_;
  Planner planner_;
  Stepper stepper_;
  ErrorScale scale_;
  StepController controller_;
  AveragingControl averaging_;
  GrowthWatch watch_;
  SignalWatch signals_;

  double t_;
  std::vector<double> y_;
  double size_ = 0;            ///< the largest |y|
  double relative_growth_ = 0; ///< of that size, per unit of time, in the last accepted step
  double largest_error_ = 0;
  bool needs_restart_ = true;
  bool wants_forecast_ = false;
  std::size_t next_forecast_ = 0;
  unsigned rejections_ = 0; ///< in a row
  Statistics statistics_;
};

Integrator::Integrator(SplitSystem &system, const IntegratorSettings &settings,
                       std::vector<double> initial_state)
{
  if (const auto fault = find_fault(settings))
    throw std::invalid_argument(fault->name + ": " + fault->reason);
  implementation_ = std::make_unique<Implementation>(system, settings, std::move(initial_state));
}

Integrator::~Integrator() = default;

StepReport Integrator::attempt_step(double pause)
{
  return implementation_->attempt_step(pause);
}

void Integrator::run()
{
  while (!finished())
    attempt_step();
}

bool Integrator::finished() const
{
  return implementation_->finished();
}

double Integrator::time() const
{
  return implementation_->time();
}

std::span<const double> Integrator::state() const
{
  return implementation_->state();
}

Statistics Integrator::statistics() const
{
  return implementation_->statistics();
}

Snapshot Integrator::snapshot() const
{
  Snapshot snapshot;
  implementation_->archive({snapshot, Archive::Direction::save});
  return snapshot;
}

void Integrator::restore(Snapshot snapshot)
{
  implementation_->archive({snapshot, Archive::Direction::load});
}

} // namespace mrock
