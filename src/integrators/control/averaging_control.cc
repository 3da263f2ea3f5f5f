#include "integrators/control/averaging_control.h"

#include "integrators/numerics/norms.h"
#include "integrators/steppers/rkc.h"

namespace mrock {
namespace {

/// The bound on eta aims at this share of the tolerance, well below the error that is rejected.
constexpr double target_error = 0.6;

/// Measurements are at least this far apart, unless a step is about to be rejected. So they take a
/// small share of the work, with few stages in a step as with many.
constexpr unsigned stages_between_measurements = 100;
constexpr unsigned steps_between_measurements = 8;

/// One estimate says little about a very different eta. On the ladder, this is two rungs.
constexpr double least_factor_on_eta = 0.1;
constexpr double largest_factor_on_eta = 1.5;
constexpr double largest_factor_on_the_ladder = 4;

/// The lag is the solution of e' = J_F e + d after this many eta. Slower modes have hardly any
/// defect, which is of second order in eta lambda.
constexpr double settling_time = 50;

/// Strong enough to leave less than a tenth of any stiff mode.
constexpr double settling_damping = 5;

} // namespace

double AveragingControl::estimate(const StepPlan &plan, const Interval &interval,
                                  double fast_radius, const Tolerances &tolerance)
{
  const double tau = interval.length();
  const auto support = system_.fast_support();
  const auto &y = step_.y;
  defect_.resize(support.size());
  for (std::size_t i = 0; i < support.size(); ++i)
    defect_[i] = step_.defect[i] / tau;
  const double defect_size = max_norm(system_, support.size(), [&](std::size_t i) {
    return defect_[i] / tolerance.allowed(support[i], y[support[i]]);
  });

  const auto predict = [&] {
    return defect_size *
           std::max(lag_per_defect_, tau * drift_per_defect_ / std::sqrt(tolerance.relative()));
  };
  stages_until_measurement_ -= std::min(plan.s, stages_until_measurement_);
  if (defect_size > 0 && (stages_until_measurement_ == 0 || predict() > largest_accepted_error))
    measure(plan, interval, fast_radius, tolerance, defect_size);
  const double error = predict();

  // The error is of second order in eta, or of first order in the stiffest modes.
  const double factor = std::sqrt(target_error / error);
  if (plan.is_on_ladder) { // its eta halves or doubles, so the bound has to as well
    max_eta_ = plan.eta;
    if (error > 1)
      max_eta_ *= std::max(factor, least_factor_on_eta);
    else if (error < target_error / 4)
      max_eta_ *= std::min(factor, largest_factor_on_the_ladder);
  } else if (factor < 1) {
    max_eta_ = plan.nominal_eta * std::max(factor, least_factor_on_eta);
  } else {
    max_eta_ = std::max(plan.nominal_eta * std::min(factor, largest_factor_on_eta),
                        std::min(plan.nominal_eta * factor, max_eta_ * largest_factor_on_eta));
  }
  return error;
}

void AveragingControl::settle(const StepPlan &plan, double fast_radius)
{
  fast_response_.assign(defect_.size(), 0.0);
  if (plan.is_direct) { // one implicit step, of a length that takes few factorizations
    constexpr double rung = 16;
    const double duration =
        std::pow(rung, std::ceil(std::log(settling_time * plan.eta) / std::log(rung)));
    for (std::size_t i = 0; i < lag_.size(); ++i)
      lag_[i] = duration * defect_[i];
    system_.solve_fast(duration, lag_);
    evaluations_.fast += plan.m;
    return;
  }
  const double duration = settling_time * plan.nominal_eta;
  const double stages = std::ceil(std::sqrt(duration * fast_radius / 0.6)) + 1; // l_s > 0.6 s^2
  const Recurrence settling = rkc_recurrence(static_cast<unsigned>(stages), settling_damping);
  runner_.run(settling, duration, fast_response_, lag_,
              [&](double, const Stage &stage) { system_.inner_stage(defect_, stage); });
  evaluations_.fast += settling.stages.size();
}

void AveragingControl::measure(const StepPlan &plan, const Interval &interval, double fast_radius,
                               const Tolerances &tolerance, double defect_size)
{
  const double t = interval.at(1);
  const auto support = system_.fast_support();
  const auto &y = step_.y;
  force_.resize(y.size());
  shifted_force_.resize(y.size());
  lag_.resize(support.size());

  evaluate_force(system_, t, y, force_, evaluations_);
  system_.begin_inner_solves(t, y);
  settle(plan, fast_radius);

  // J_S e is f(y + e) - f(y) without J_F e.
  std::fill(defect_.begin(), defect_.end(), 0.0);
  system_.inner_stage(defect_, Stage::evaluation(lag_, fast_response_));
  evaluations_.fast += 1;
  shifted_ = y;
  for (std::size_t i = 0; i < support.size(); ++i) {
    shifted_[support[i]] += lag_[i];
    force_[support[i]] += fast_response_[i];
  }
  evaluate_force(system_, t, shifted_, shifted_force_, evaluations_);

  const double lag = max_norm(system_, support.size(), [&](std::size_t i) {
    return lag_[i] / tolerance.allowed(support[i], y[support[i]]);
  });
  const double drift = weighted_sum(system_, y.size(), [&](std::size_t i) {
    return std::abs(shifted_force_[i] - force_[i]) / tolerance.allowed(i, y[i]);
  });
  const double total_weight = weighted_sum(system_, y.size(), [](std::size_t) { return 1.0; });
  lag_per_defect_ = lag / defect_size;
  drift_per_defect_ = std::isnan(drift) ? lag_per_defect_ : drift / total_weight / defect_size;
  stages_until_measurement_ =
      std::max(stages_between_measurements, steps_between_measurements * plan.s);
}

} // namespace mrock
