#include "integrators/control/growth_watch.h"

#include "integrators/numerics/norms.h"

#include <utility>

namespace mrock {
namespace {

/// How many times a growth of 5% fits into this one.
double level(double growth)
{
  return std::floor(std::log(growth) / std::log(1.05));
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
  const bool is_suspect = !(explained > 0.02 * std::min(growth - 1, 0.05)) &&
                          !may_follow_data(system_, interval, force, force_);
  const bool was_suspect = std::exchange(is_suspect_, is_suspect);
  if (!is_suspect || !was_suspect)
    unexplained_growth_ = 1;
  return unexplained_growth_ > 10;
}

} // namespace mrock
