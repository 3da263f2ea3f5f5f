#pragma once

#include "integrators/roles.h"
#include "system/stages/stencil_stages.h"

#include <deque>

namespace mrock {

/// What the LinearStages of a step are taken with.
struct LinearForce {
  const StencilStages &stages;
  std::span<const double> at_origin; ///< f_0
  const std::vector<Sweep> &data;    ///< at the time of each stage
  std::span<const Index> fast_support;
  const Communicator &processes;
  std::span<double>
      mean_increment; ///< gets the mean of scale_j D_j over the step, where the data list losses
};

/// Takes LinearStages in one precision. Its vectors last from step to step.
template <typename Real>
class Increments {
public:
  void take(const LinearStages &step, const LinearForce &force);

private:
  [[nodiscard]] std::vector<BasicSweep<Real>> sweeps_for(const LinearStages &step,
                                                         const LinearForce &force);
  [[nodiscard]] std::vector<BasicStage<Real>> stages_for(const LinearStages &step);

  /// Gives each sweep the losses, with its weight in their mean.
  void add_losses(const LinearStages &step, const Sweep &data,
                  std::vector<BasicSweep<Real>> &sweeps);

  /// The values in this precision, and their unit.
  [[nodiscard]] BasicDenseTerm<Real> rounded(std::span<const double> values, std::size_t slot);

  double unit_ = 1; ///< of the increments, so that those of a problem cannot overflow a float
  std::deque<std::vector<Real>> increments_, profiles_;
  std::vector<Real> integral_;
  std::vector<double> extrapolation_, fast_force_;
};

} // namespace mrock
