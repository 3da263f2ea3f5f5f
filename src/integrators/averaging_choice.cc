#include "integrators/averaging_choice.h"

#include "integrators/averaged_force.h"
#include "integrators/spectral_radius.h"

namespace mrock {
namespace {

constexpr unsigned fewest_iterations = 30;

} // namespace

void AveragingChoice::settle(StageRule stages, const SpectralRadii &radii, const Interval &interval,
                             std::span<double> y)
{
  const double ratio = radii.fast > 0 ? radii.slow / radii.fast : 0;
  if (!is_automatic_ || (ratio <= 2 * checked_ratio_ && checked_ratio_ <= 2 * ratio))
    return;
  checked_ratio_ = ratio;

  // The longest eta is the least stable one. With it, tau rho <= l_s reads eta rho <= 2.8.
  stages.averaging = Averaging::relaxed;
  stages.max_eta = StageRule().max_eta;
  StepPlan plan{.method = stages.method, .eta = stages.largest_eta(interval.length(), radii)};
  plan.m = stages.inner_stages(plan.eta, radii.fast);

  system_.begin_step(interval.at(0), interval.at(1), y);
  AveragedForce averaged(system_);
  const VectorMap force = [&](std::span<const double> argument, std::span<double> result) {
    averaged.begin_step(plan);
    averaged.stages({{interval.at(0)}, {Stage::evaluation(argument, result)}});
    ++evaluations_;
  };
  std::vector<double> direction(y.size(), 0.0); // the modes to fear live near the fast rows
  for (const Index i : system_.fast_support())
    direction[i] = rough_value(i);
  const double radius =
      PowerIteration(std::move(direction)).estimate(system_, force, y, fewest_iterations);
  rule_ = plan.eta * radius <= stages.eta_factor() ? Averaging::relaxed : Averaging::standard;
}

void AveragingChoice::archive(const Archive &archive)
{
  archive("check_evaluations", evaluations_);
  bool is_relaxed = rule_ == Averaging::relaxed;
  archive("is_relaxed", is_relaxed);
  archive("checked_ratio", checked_ratio_);
  if (is_automatic_) // a rule that the settings name is kept, whatever the snapshot had
    rule_ = is_relaxed ? Averaging::relaxed : Averaging::standard;
}

} // namespace mrock
