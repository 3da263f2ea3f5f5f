#include "integrators/control/diagnosis.h"
#include "integrators/control/pace.h"
#include "integrators/control/starting.h"
#include "integrators/control/step_controller.h"

namespace mrock {
namespace {

/// Rejected steps mostly end a run by shrinking to the rounding of the time. This limit is for
/// those that are repeated at one size, and for those at t = 0.
constexpr unsigned max_rejections_in_a_row = 60;

/// Steps that keep the estimated error near the tolerance. The controller proposes a size,
/// which the settings, the stage cap, the stop times and the signals may each shorten.
class AdaptivePace final : public Pace {
public:
  explicit AdaptivePace(Run &run)
      : run_(run), averaging_(run), error_(run), data_(run), stability_(run), forecast_(run),
        progress_(run)
  {}

  void restart() override
  {
    forecast_.renew();

    controller_.restart(std::max(run_.short_step(), first_step_size(run_)));
  }

  [[nodiscard]] bool needs_restart(bool is_sound) const override
  {
    return controller_.proposal() <= (is_sound ? 0 : run_.short_step()); // fixed steps leave zero
  }

  void forget_rejections() override { rejections_ = 0; }

  void forget_history() override
  {
    forget_rejections();
    averaging_.forget();
    forecast_.forget();
    progress_.forget();
  }

  Interval propose(double latest_end, double wanted_time) override
  {
    run_.follow_with_origin(controller_.proposal());
    forecast_.renew_if_outgrown();
    controller_.rescale(run_.choose_method(controller_.proposal()));
    wanted_ = std::min({controller_.proposal(), run_.max_step(), run_.max_stable_step()});
    progress_.throw_if_too_slow(wanted_);
    if (!run_.choice.is_implicit() && !has_dense_output(run_.settings.method))
      latest_end = std::min(latest_end, wanted_time);
    const double end = end_of_step(latest_end - run_.origin);
    return run_.stable_part(
        run_.signals.resolving_part(run_.step_to(end), wanted_, run_.statistics.largest_straying));
  }

  std::vector<Judge *> judges() override { return {&averaging_, &error_, &data_, &stability_}; }

  void accept(const Trial &trial) override
  {
    rejections_ = 0;
    run_.choice.accept(trial.interval.length(), std::min(wanted_, preferred_));
    forecast_.observe(trial);
    progress_.accept(trial);
    averaging_.accept(trial.plan);
    controller_.set_order(run_.steppers.latest().estimate_order());
    controller_.accept(trial.interval.length(), trial.report.error);
  }

  void reject(const Trial &trial, const Verdict &verdict) override
  {
    forecast_.observe(trial);
    controller_.set_order(run_.steppers.latest().estimate_order());
    if (!run_.result.has_converged) {
      run_.choice.fall_back();
      controller_.reject(trial.interval.length(), error_of_a_divergence);
    } else if (verdict.action == Verdict::shorten) {
      forecast_.guess_from(trial, verdict.excess, rejections_);
      controller_.reject(trial.interval.length(), verdict.excess);
    }
    if (++rejections_ > max_rejections_in_a_row ||
        progress_.is_hopeless(controller_.proposal(), trial))
      progress_.give_up(trial);
  }

  void archive(const Archive &archive) override
  {
    forecast_.archive(archive);
    progress_.archive(archive);
    controller_.archive(archive["controller"]);
    averaging_.archive(archive);
    archive("rejections_in_a_row", rejections_);
  }

private:
  /// Equal steps reach the next stop, unless the stepper prefers a certain size.
  [[nodiscard]] double end_of_step(double latest_end)
  {
    const Schedule &schedule = run_.schedule;
    const std::optional<double> preferred =
        run_.steppers.of_kind(run_.choice.is_implicit()).preferred_step(wanted_, run_.max_step());
    preferred_ = preferred.value_or(wanted_);
    if (!preferred)
      return schedule.end_of_adaptive_step(run_.t, wanted_, latest_end);
    const double goal = schedule.end_of_adaptive_step(run_.t, HUGE_VAL, latest_end);
    if (goal - run_.t > 2 * *preferred)
      return run_.t + *preferred;
    return schedule.end_of_adaptive_step(run_.t, *preferred, latest_end);
  }

  Run &run_;
  AveragingJudge averaging_;
  ErrorJudge error_;
  DataJudge data_;
  StabilityJudge stability_;
  ScaleForecast forecast_;
  ProgressWatch progress_;
  StepController controller_;
  double wanted_ = 0;       ///< of the latest step
  double preferred_ = 0;    ///< by its stepper
  unsigned rejections_ = 0; ///< in a row
};

} // namespace

std::unique_ptr<Pace> make_adaptive_pace(Run &run)
{
  return std::make_unique<AdaptivePace>(run);
}

} // namespace mrock
