#include "integrators/control/averaging_choice.h"

#include "integrators/numerics/norms.h"
#include "integrators/numerics/spectral_radius.h"
#include "integrators/steppers/averaged_force.h"

namespace mrock {

// With a split by cells, K <= margin rho_S phi^{-1} M holds for the phi of a direct solve. That is
// 1 / (1 + z) with a = 1 / rho_S, and (1 + 2 z) / (1 + z)^2 with twice that.
RadiusBound hoped_for_bound(bool is_direct, bool is_first_order)
{
  if (is_direct)
    return is_first_order ? RadiusBound{2, 1} : RadiusBound{4.5, 1.125};
  return is_first_order ? RadiusBound{2, 1} : RadiusBound{2.8, 1};
}

AveragingChoice::AveragingChoice(SplitSystem &system, const IntegratorSettings &settings)
    : system_(system), settings_(settings), is_published_(averages_as_published(settings)),
      rule_(settings.averaging == Averaging::relaxed ? Averaging::relaxed : Averaging::standard)
{}

bool AveragingChoice::measures() const
{
  return !is_published_ && system_.has_constant_radii() &&
         (system_.is_row_split() || (system_.is_cell_split() && !is_direct()));
}

StageRule AveragingChoice::rule_of_order(bool is_first_order) const
{
  StageRule rule{explicit_method(settings_.method), rule_, settings_.outer_stages,
                 settings_.max_stages};
  rule.is_first_order = is_first_order;
  rule.has_ladder = !is_published_ && is_upset_by_switches(settings_);
  if (!is_direct() && !measures())
    return rule;

  // A solve takes the Jacobian of the start of the step. It must allow for the growth of that
  // Jacobian, and for the mask D.
  constexpr double unmeasured_margin = 1.35;
  const double known = system_.has_constant_radii() ? 1 : unmeasured_margin;
  const double excess = std::max(margins_[is_first_order ? 0 : 1], known);
  const RadiusBound hoped = hoped_for_bound(is_direct(), is_first_order);
  rule.known_bound = {excess * hoped.eta_factor, excess * hoped.margin};
  rule.direct_solve_cost = is_direct() ? system_.direct_solve_cost() : std::nullopt;
  return rule;
}

std::vector<StageRule> AveragingChoice::rules(const SpectralRadii &radii, const Interval &interval,
                                              std::span<double> y)
{
  const bool has_own_bounds = is_direct() || measures();
  if (has_own_bounds)
    rule_ = Averaging::relaxed;
  else if (settings_.averaging == Averaging::automatic && system_.is_row_split())
    try_relaxed_rule(radii, interval, y);
  else if (settings_.averaging == Averaging::automatic)
    rule_ = Averaging::standard;

  // Only the control of its error can tell whether the first order will do.
  const bool offers_first_order =
      !is_published_ && !settings_.step_size && (has_own_bounds || system_.is_cell_split());
  if (offers_first_order)
    return {rule_of_order(true), rule_of_order(false)};
  return {rule_of_order(false)};
}

bool AveragingChoice::confirm(const StepPlan &plan, const SpectralRadii &radii,
                              const Interval &interval, std::span<double> y)
{
  double &margin = margins_[plan.is_first_order ? 0 : 1];
  if (!is_multirate(plan.method) || !measures() || margin > 0)
    return true;

  // The longest eta is the least stable one.
  const StageRule rule = rule_of_order(plan.is_first_order);
  const StepPlan longest = rule.averaging_plan(
      rule.largest_eta(settings_.end_time - settings_.start_time, radii), radii);
  system_.begin_step(interval.at(0), interval.at(1), y);
  const double radius = measured_radius(longest, interval.at(0), y, radii.slow);
  margin = std::max(longest.nominal_eta * radius / rule.bound().eta_factor, 1.0);
  return margin == 1;
}

// The averaged operator S A has the spectrum of A S. That is self-adjoint for the mask D. With a
// split by cells it is so in the metric S.
double AveragingChoice::measured_radius(const StepPlan &plan, double t, std::span<const double> y,
                                        double slow_radius)
{
  const std::span<const Index> support = system_.fast_support();
  AveragedForce averaged(system_);
  averaged.begin_step(plan);
  std::vector<double> packed;
  const VectorMap average = [&](std::span<const double> v, std::span<double> image) {
    gather(v, support, packed);
    averaged.average(t, y, packed);
    std::copy(v.begin(), v.end(), image.begin());
    for (std::size_t k = 0; k < support.size(); ++k)
      image[support[k]] = packed[k];
  };

  // A v is a difference of forces, for a multiple of v that is large beside the data.
  std::vector<double> argument(y.size(), 0.0);
  std::vector<double> data(y.size());
  system_.stage(t, Stage::evaluation(argument, data));
  const double multiple =
      1 + 1e3 * max_norm(system_, data) * std::min(plan.eta, 1 / slow_radius) *
              std::sqrt(weighted_sum(system_, y.size(), [](std::size_t) { return 1.0; }));
  const VectorMap product = [&](std::span<const double> v, std::span<double> image) {
    for (std::size_t i = 0; i < v.size(); ++i)
      argument[i] = multiple * v[i];
    system_.stage(t, Stage::evaluation(argument, image));
    for (std::size_t i = 0; i < v.size(); ++i)
      image[i] = (image[i] - data[i]) * (1 / multiple);
    ++evaluations_;
  };

  // The modes to fear live near the fast rows, and those of the rest are below rho_S.
  std::vector<double> rough(y.size(), 0.0);
  std::vector<double> start(y.size());
  std::vector<double> averaged_v(y.size());
  for (const Index i : support)
    rough[i] = rough_value(system_.number_of(i));
  average(rough, averaged_v);
  product(averaged_v, start); // which is zero in any prescribed row

  // Lanczos' method approaches the radius from below. The factor covers what these steps leave.
  constexpr unsigned steps = 24;
  constexpr double safety = 1.04;
  const VectorMap both = [&](std::span<const double> v, std::span<double> image) {
    average(v, averaged_v);
    product(averaged_v, image);
  };
  const std::vector<double> ones(system_.weights().empty() ? y.size() : 0, 1.0);
  const std::span<const double> weights = ones.empty() ? system_.weights() : ones;
  return safety * (system_.is_cell_split()
                       ? lanczos_radius(system_, weights, product, std::move(start), steps,
                                        HUGE_VAL, average)
                       : lanczos_radius(system_, weights, both, std::move(start), steps));
}

void AveragingChoice::try_relaxed_rule(const SpectralRadii &radii, const Interval &interval,
                                       std::span<double> y)
{
  constexpr unsigned fewest_iterations = 30; // a weak instability takes long to stand out
  const double ratio = radii.fast > 0 ? radii.slow / radii.fast : 0;
  if (ratio <= 2 * checked_ratio_ && checked_ratio_ <= 2 * ratio)
    return;
  checked_ratio_ = ratio;

  // The longest eta is the least stable one. With it, tau rho <= l_s reads eta rho <= 2.8.
  rule_ = Averaging::relaxed;
  const StageRule relaxed = rule_of_order(false);
  const StepPlan plan =
      relaxed.averaging_plan(relaxed.largest_eta(interval.length(), radii), radii);

  system_.begin_step(interval.at(0), interval.at(1), y);
  AveragedForce averaged(system_);
  averaged.begin_step(plan);
  const VectorMap force = [&](std::span<const double> argument, std::span<double> result) {
    averaged.stages({{interval.at(0)}, {Stage::evaluation(argument, result)}});
    ++evaluations_;
  };
  std::vector<double> direction(y.size(), 0.0); // the modes to fear live near the fast rows
  for (const Index i : system_.fast_support())
    direction[i] = rough_value(system_.number_of(i));
  const double radius =
      PowerIteration(std::move(direction)).estimate(system_, force, y, fewest_iterations);
  rule_ =
      plan.eta * radius <= relaxed.bound().eta_factor ? Averaging::relaxed : Averaging::standard;
}

void AveragingChoice::forget()
{
  checked_ratio_ = -1;
  margins_ = {};
}

void AveragingChoice::archive(const Archive &archive)
{
  archive("check_evaluations", evaluations_);
  archive("checked_ratio", checked_ratio_);
  archive("first_margin", margins_[0]);
  archive("second_margin", margins_[1]);
  bool is_relaxed = rule_ == Averaging::relaxed;
  archive("is_relaxed", is_relaxed);
  if (settings_.averaging == Averaging::automatic) // a rule that the settings name is kept
    rule_ = is_relaxed ? Averaging::relaxed : Averaging::standard;
}

} // namespace mrock
