#include "system/stages/increments.h"

#include "base/assertions.h"
#include "kernels/vectors.h"

namespace mrock {
namespace {

/// A power of two, so that scaling by it rounds nothing.
double unit_for(double size)
{
  return std::isnormal(size) ? std::exp2(std::logb(size)) : 1;
}

} // namespace

template <typename Real>
BasicDenseTerm<Real> Increments<Real>::rounded(std::span<const double> values, std::size_t slot)
{
  if constexpr (std::is_same_v<Real, double>) {
    return {values.data(), 1};
  } else {
    profiles_.resize(std::max(profiles_.size(), slot + 1));
    profiles_[slot].resize(values.size());
    const double largest = largest_magnitude(values);
    const double unit = unit_for(largest);
    scale(values, 1 / unit, std::span(profiles_[slot]));
    return {profiles_[slot].data(), largest == 0 ? 0 : unit};
  }
}

template <typename Real>
std::vector<BasicSweep<Real>> Increments<Real>::sweeps_for(const LinearStages &step,
                                                           const LinearForce &force)
{
  const std::size_t rows = force.at_origin.size();
  const Sweep &first = force.data.front();
  std::vector sweeps(step.stages.size(), BasicSweep<Real>{{rounded(force.at_origin, 0)}});
  double largest_force = sweeps[0].dense[0].factor;

  // Lists a profile in each stage, if its factor changes in the step.
  const auto add_changes = [&](const auto &factor_of, const auto &prepare, const auto &list) {
    if (std::all_of(force.data.begin(), force.data.end(),
                    [&](const Sweep &data) { return factor_of(data) == factor_of(first); }))
      return;
    const double size = prepare();
    for (std::size_t j = 0; j < sweeps.size(); ++j) {
      const double change = (factor_of(force.data[j]) - factor_of(first)) / step.stages[j].scale;
      largest_force = std::max(largest_force, std::abs(change) * size);
      list(sweeps[j], change);
    }
  };
  for (std::size_t p = 0; p < first.dense.size(); ++p) {
    BasicDenseTerm<Real> term;
    add_changes([&](const Sweep &data) { return data.dense[p].factor; },
                [&] {
                  return (term = rounded({first.dense[p].values, rows}, p + 1)).factor;
                },
                [&](auto &sweep, double change) {
                  sweep.dense.push_back({term.values, change * term.factor});
                });
  }
  for (std::size_t p = 0; p < first.sparse.size(); ++p) {
    const ScaledProfile &profile = first.sparse[p];
    add_changes([&](const Sweep &data) { return data.sparse[p].factor; },
                [&] { return largest_magnitude(profile.values); },
                [&](auto &sweep, double change) {
                  sweep.sparse.push_back({profile.rows, profile.values, change});
                });
  }

  if constexpr (std::is_same_v<Real, float>)
    unit_ = unit_for(force.processes.max(largest_force) * step.stages.back().step);
  for (BasicSweep<Real> &sweep : sweeps) {
    for (auto &term : sweep.dense)
      term.factor /= unit_;
    for (auto &term : sweep.sparse)
      term.factor /= unit_;
  }
  return sweeps;
}

template <typename Real>
void Increments<Real>::add_losses(const LinearStages &step, const Sweep &data,
                                  std::vector<BasicSweep<Real>> &sweeps)
{
  const auto [values, unit] = rounded(data.losses.values, data.dense.size() + 1);
  integral_.assign(step.origin.size(), 0);
  double total = 0;
  double carried = 1; // as in Recurrence::weights()
  for (std::size_t j = sweeps.size(); j-- > 0; carried = 1 + step.stages[j].kappa * carried) {
    sweeps[j].losses = {data.losses.rows,
                        {values, data.losses.values.size()},
                        unit,
                        integral_,
                        step.stages[j].step * carried};
    total += sweeps[j].losses.weight;
  }
  for (BasicSweep<Real> &sweep : sweeps)
    sweep.losses.weight /= total;
}

// A stage overwrites the last but one, unless that is a result.
template <typename Real>
std::vector<BasicStage<Real>> Increments<Real>::stages_for(const LinearStages &step)
{
  std::size_t used = 0;
  const auto new_vector = [&] {
    increments_.resize(std::max(increments_.size(), ++used));
    increments_[used - 1].resize(step.origin.size());
    return std::span(increments_[used - 1]);
  };
  std::span<Real> current = new_vector();
  std::fill(current.begin(), current.end(), Real{0});
  std::span<Real> previous = current;
  std::vector<BasicStage<Real>> stages;
  for (std::size_t j = 0; j < step.stages.size(); ++j) {
    const bool is_kept =
        j == 0 || std::any_of(step.results.begin(), step.results.end(),
                              [&](const auto &result) { return result.stage + 2 == j; });
    const std::span<Real> next = is_kept ? new_vector() : previous;
    stages.push_back({current, previous, next, step.stages[j].kappa, step.stages[j].step});
    previous = std::exchange(current, next);
  }
  return stages;
}

template <typename Real>
void Increments<Real>::take(const LinearStages &step, const LinearForce &force)
{
  MROCK_ASSERT(force.data.size() == step.stages.size(), "each stage has its data");
  std::vector<BasicSweep<Real>> sweeps = sweeps_for(step, force);
  if (!force.mean_increment.empty())
    add_losses(step, force.data.front(), sweeps);
  const std::vector<BasicStage<Real>> stages = stages_for(step);

  // A fused stage never stores its force, so that is read back from the update.
  const std::span<const Index> support =
      step.average ? force.fast_support : std::span<const Index>();
  extrapolation_.resize(support.size());
  fast_force_.resize(support.size());
  const auto before = [&](std::size_t j) {
    for (std::size_t i = 0; i < support.size(); ++i)
      extrapolation_[i] = stages[j].extrapolation(support[i]);
  };
  const auto after = [&](std::size_t j) {
    if (!step.average)
      return;
    const std::span<Real> next = stages[j].next;
    const double to_force = unit_ / stages[j].step;
    for (std::size_t i = 0; i < support.size(); ++i)
      fast_force_[i] = (next[support[i]] - extrapolation_[i]) * to_force;
    step.average(j, fast_force_);
    const double to_change = stages[j].step / unit_;
    for (std::size_t i = 0; i < support.size(); ++i)
      next[support[i]] = static_cast<Real>(extrapolation_[i] + to_change * fast_force_[i]);
  };
  force.stages.take(stages, sweeps, before, after);
  if (!force.mean_increment.empty())
    scale(std::span<const Real>(integral_), unit_, force.mean_increment);

  for (const LinearStages::Result &result : step.results)
    scale(std::span<const Real>(stages[result.stage].next), result.scale * unit_, result.values);
}

template class Increments<double>;
template class Increments<float>;

} // namespace mrock
