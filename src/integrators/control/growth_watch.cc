#include "integrators/control/growth_watch.h"

#include "integrators/numerics/norms.h"

#include <utility>

namespace mrock {
namespace {

/// The force is evaluated only each time that the solution has grown by this factor.
constexpr double growth_between_checks = 1.05;

/// A step is suspect if its force explains less than this share of its growth. A true solution
/// comes near one, so that leaves a wide margin for the error of a long step.
constexpr double least_explained_share = 0.02;

/// Suspect steps in a row are unstable once they have grown by this factor.
constexpr double unstable_growth = 10;

/// How many times growth_between_checks fits into this one.
double level(double growth)
{
  return std::floor(std::log(growth) / std::log(growth_between_checks));
}

/// Leaves f(t, y) in `force`, and returns its size. This serves a test of stability, like a
/// spectral radius, so it is not counted as stepping.
double force_size(SplitSystem &system, double t, std::span<const double> y,
                  std::vector<double> &force)
{
  force.resize(y.size());
  system.stage(t, Stage::evaluation(y, force));
  return max_norm(system, force);
}

/// A stable solution of a stiff problem may follow growing data from beyond them, where its force
/// points back. That force is weaker than the pull of the data on y = 0. But while the data rise
/// steeply, the error of a step can dwarf them.
bool may_follow_data(SplitSystem &system, const Interval &interval, double force,
                     std::vector<double> &scratch)
{
  const std::vector<double> zero(scratch.size(), 0.0);
  const double pull = force_size(system, interval.at(1), zero, scratch);
  const bool is_rising = pull > 1.05 * force_size(system, interval.at(0), zero, scratch);
  return std::isfinite(pull) && force < (is_rising ? 1000 : 1) * pull;
}

} // namespace

bool GrowthWatch::is_unstable(const Interval &interval, std::span<const double> y,
                              std::span<const double> result, double size)
{
  const double scale = 1 / size;
  const auto product = [&](std::span<const double> a, std::span<const double> b) {
    return weighted_sum(system_, a.size(),
                        [&](std::size_t i) { return (a[i] * scale) * (b[i] * scale); });
  };
  const double square = product(result, result);
  const double growth = std::sqrt(square / product(y, y));

  // Growth adds up over the steps, however slow it is, and is looked into at every 5%.
  const double before = unexplained_growth_;
  unexplained_growth_ *= growth;
  if (!(unexplained_growth_ > 1) || std::isinf(unexplained_growth_)) {
    forget();
    return false;
  }
  if (level(unexplained_growth_) <= level(before))
    return false;

  const double force = force_size(system_, interval.at(1), result, force_);
  const double explained = interval.length() * product(result, force_) / square;
  const bool is_suspect = !(explained > least_explained_share * std::min(growth - 1, 0.05)) &&
                          !may_follow_data(system_, interval, force, force_);
  const bool was_suspect = std::exchange(is_suspect_, is_suspect);
  if (!is_suspect || !was_suspect)
    unexplained_growth_ = 1;
  return unexplained_growth_ > unstable_growth;
}

} // namespace mrock
