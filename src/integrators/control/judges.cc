#include "integrators/control/judges.h"

namespace mrock {
namespace {

/// A step with a larger estimate may have been unstable, and says nothing about its averaging.
constexpr double largest_telling_error = 100;

} // namespace

// Too long an eta can spoil the scheme's estimate as well. The bound on eta must hear of such a
// step, or the step size would shrink, grow back and meet the same eta again. So this judge comes
// first, and leaves the verdict on that step to the next.
Verdict AveragingJudge::judge(Trial &trial)
{
  StepReport &report = trial.report;
  if (!run_.settings.control_averaging || !is_multirate(trial.plan.method) ||
      !(report.error < largest_telling_error))
    return {};
  report.averaging_error = controls_[trial.plan.is_first_order ? 0 : 1].estimate(
      trial.plan, trial.interval, run_.radii.present().fast, trial.tolerance);
  publish_bounds();
  const bool objects =
      report.error <= 1 && report.averaging_error > AveragingControl::largest_accepted_error;
  return {objects ? Verdict::repeat : Verdict::advance};
}

void AveragingJudge::accept(const StepPlan &plan)
{
  for (const bool is_first_order : {true, false})
    if (!is_multirate(plan.method) || plan.is_first_order != is_first_order)
      controls_[is_first_order ? 0 : 1].relax();
  publish_bounds();
}

void AveragingJudge::forget()
{
  for (AveragingControl &control : controls_)
    control.forget();
}

void AveragingJudge::archive(const Archive &archive)
{
  controls_[0].archive(archive["first_order_averaging"]);
  controls_[1].archive(archive["averaging"]);
  publish_bounds();
}

void AveragingJudge::publish_bounds()
{
  run_.max_eta = {controls_[0].max_eta(), controls_[1].max_eta()};
}

Verdict ErrorJudge::judge(Trial &trial)
{
  return {trial.report.error > 1 ? Verdict::shorten : Verdict::advance, trial.report.error};
}

Verdict DataJudge::judge(Trial &trial)
{
  if (!trial.is_finite())
    trial.radii = undefined_radii;
  else if (run_.system.has_constant_radii())
    trial.radii = run_.radii.present();
  else
    trial.radii = run_.system.spectral_radii(trial.interval.at(1), run_.result.y);
  trial.side = run_.system.side_spectra();
  return {is_defined(trial.radii) ? Verdict::advance : Verdict::shorten};
}

// A long implicit step damps a mode that grows. So it may land on an unstable root, as that beyond
// a trap that is full, and its estimate would never leave it. Growth that sets in must be resolved.
Verdict StabilityJudge::judge(Trial &trial)
{
  constexpr double sudden_rise = 2;
  if (const double folds = trial.interval.length() * trial.side.runaway;
      trial.plan.is_implicit() && folds > 1 &&
      trial.side.runaway > sudden_rise * run_.planner.side.runaway)
    return {run_.settings.step_size ? Verdict::stop : Verdict::shorten,
            std::min(4 * folds, error_of_a_divergence)};
  if (is_stable(trial.plan, trial.interval.length(), trial.radii, trial.side))
    return {};
  run_.radii.expect(trial.radii);
  for (const auto member : SideSpectra::members) {
    double &expected = run_.planner.side.*member;
    const double seen = RadiusForecast::margin_for_a_repeat * trial.side.*member;
    const double limit =
        RadiusForecast::largest_believed_growth * std::max(expected, 1 / trial.interval.length());
    expected = std::max(expected, std::min(seen, limit));
  }
  return {Verdict::repeat};
}

Verdict GrowthJudge::judge(Trial &trial)
{
  const bool is_unstable =
      !trial.plan.is_implicit() &&
      watch.is_unstable(trial.interval, run_.y, run_.result.y, trial.extent.magnitude());
  return {is_unstable ? Verdict::stop : Verdict::advance};
}

} // namespace mrock
