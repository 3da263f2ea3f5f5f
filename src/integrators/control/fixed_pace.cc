#include "integrators/control/diagnosis.h"
#include "integrators/control/failure.h"
#include "integrators/control/pace.h"
#include "integrators/numerics/norms.h"

namespace mrock {
namespace {

/// Each repeat expects radii up to eight times as large, so more would not help.
constexpr unsigned max_repeats = 12;

/// Steps of the size in the settings. One that fails is repeated with more stages, if that may
/// help. Nothing controls their error, so its signs are kept for the statistics.
class FixedPace final : public Pace {
public:
  explicit FixedPace(Run &run) : run_(run), data_(run), stability_(run), growth_(run) {}

  void forget_rejections() override { repeats_ = 0; }

  void forget_history() override
  {
    forget_rejections();
    growth_.watch.forget();
  }

  Interval propose(double /*latest_end*/, double /*wanted_time*/) override
  {
    const Interval step =
        run_.step_to(run_.schedule.end_of_fixed_step(run_.t, *run_.settings.step_size));
    run_.choose_method(HUGE_VAL);
    if (step.length() > run_.max_stable_step())
      run_.radii.discount_trend();
    if (!run_.choice.is_implicit() && run_.planner.is_held_by_complex_eigenvalues(step.length()))
      throw failure::beyond_complex_limit(run_.clock_time(), step.length(), run_.max_stable_step());
    if (run_.stable_part(step).end != step.end)
      throw failure::beyond_stage_limit(run_.clock_time(), run_.settings, run_.max_stable_step());
    return step;
  }

  std::vector<Judge *> judges() override { return {&data_, &stability_, &growth_}; }

  void accept(const Trial &trial) override
  {
    repeats_ = 0;
    run_.choice.accept(trial.interval.length(), 0);
    largest_error_ = std::max(largest_error_, max_norm(run_.system, run_.result.error));
    const double magnitude = std::max(run_.scale.largest_so_far(), trial.extent.magnitude());
    Statistics &statistics = run_.statistics;
    statistics.largest_relative_error = largest_error_ > 0 ? largest_error_ / magnitude : 0;
    statistics.largest_straying =
        std::max(statistics.largest_straying, run_.signals.deviation(trial.interval));
  }

  void reject(const Trial &trial, const Verdict &verdict) override
  {
    if (!run_.result.has_converged) {
      if (run_.choice.fall_back())
        return;
      throw_if_force_is_invalid(run_, trial.interval);
      throw failure::no_convergence(run_.clock_time(), trial.interval.length());
    }
    if (verdict.action == Verdict::stop)
      throw unstable(trial);
    const bool is_undefined = verdict.action == Verdict::shorten;
    if (is_undefined) {
      throw_if_force_is_invalid(run_, trial.interval);
      run_.radii.expect(undefined_radii);
    }
    const bool is_hopeless = is_undefined && trial.interval.length() > run_.max_stable_step();
    if (run_.system.has_constant_radii() || is_hopeless || repeats_++ >= max_repeats) {
      if (trial.is_finite())
        throw_if_data_are_invalid(run_, trial.interval, run_.result.y);
      throw unstable(trial);
    }
  }

  void archive(const Archive &archive) override
  {
    archive("largest_error", largest_error_);
    archive("largest_relative_error", run_.statistics.largest_relative_error);
    archive("repeats", repeats_);
    growth_.watch.archive(archive["watch"]);
  }

private:
  [[nodiscard]] IntegrationError unstable(const Trial &trial) const
  {
    const bool is_relaxed =
        is_multirate(trial.plan.method) && run_.averaging.rule() == Averaging::relaxed;
    return failure::unstable_fixed_step(run_.clock_time(), trial.interval.length(), is_relaxed);
  }

  Run &run_;
  DataJudge data_;
  StabilityJudge stability_;
  GrowthJudge growth_;
  double largest_error_ = 0;
  unsigned repeats_ = 0; ///< of the present step
};

} // namespace

std::unique_ptr<Pace> make_fixed_pace(Run &run)
{
  return std::make_unique<FixedPace>(run);
}

} // namespace mrock
