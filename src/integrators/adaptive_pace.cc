#include "integrators/diagnosis.h"
#include "integrators/pace.h"
#include "integrators/signal_watch.h"
#include "integrators/starting.h"
#include "integrators/step_controller.h"

namespace mrock {
namespace {

constexpr unsigned max_rejections_in_a_row = 60;

/// Steps that keep the estimated error near the tolerance.
class AdaptivePace final : public Pace {
public:
  explicit AdaptivePace(Run &run)
      : run_(run), averaging_(run), error_(run), data_(run), stability_(run), forecast_(run),
        progress_(run), signals_(run.settings),
        controller_(definition(run.settings.method).scheme.estimate_order())
  {}

  void restart() override
  {
    forecast_.renew();
    controller_.restart(std::max(run_.short_step(), first_step_size(run_)));
  }

  [[nodiscard]] bool needs_restart() const override
  {
    return controller_.proposal() <= run_.short_step(); // the steps were fixed, or have failed
  }

  Interval propose(double latest_end) override
  {
    forecast_.renew_if_outgrown();
    const double wanted =
        std::min({controller_.proposal(), run_.max_step(), run_.max_stable_step()});
    progress_.throw_if_too_slow(wanted);
    const double end = run_.schedule.end_of_adaptive_step(run_.t, wanted, latest_end);
    return run_.stable_part(
        signals_.resolving_part(run_.step_to(end), wanted, run_.statistics.largest_straying));
  }

  std::vector<Judge *> judges() override { return {&averaging_, &error_, &data_, &stability_}; }

  void accept(const Trial &trial) override
  {
    rejections_ = 0;
    forecast_.observe(trial);
    progress_.accept(trial);
    averaging_.accept(trial.plan);
    controller_.accept(trial.interval.length(), trial.report.error);
  }

  void reject(const Trial &trial, const Verdict &verdict) override
  {
    forecast_.observe(trial);
    if (verdict.action == Verdict::shorten) {
      forecast_.guess_from(trial, verdict.excess, rejections_);
      controller_.reject(trial.interval.length(), verdict.excess);
    }
    if (++rejections_ > max_rejections_in_a_row ||
        !Schedule::is_before(run_.t, run_.t + controller_.proposal()))
      progress_.give_up(trial);
  }

  void archive(const Archive &archive) override
  {
    forecast_.archive(archive);
    progress_.archive(archive);
    controller_.archive(archive["controller"]);
    averaging_.archive(archive);
  }

private:
  Run &run_;
  AveragingJudge averaging_;
  ErrorJudge error_;
  DataJudge data_;
  StabilityJudge stability_;
  ScaleForecast forecast_;
  ProgressWatch progress_;
  SignalWatch signals_;
  StepController controller_;
  unsigned rejections_ = 0; ///< in a row
};

} // namespace

std::unique_ptr<Pace> make_adaptive_pace(Run &run)
{
  return std::make_unique<AdaptivePace>(run);
}

} // namespace mrock
