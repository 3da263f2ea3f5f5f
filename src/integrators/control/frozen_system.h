#pragma once

#include "integrators/split_system.h"
#include <algorithm>

namespace mrock {

/// A system with its data as they are at one time, for ever. It has no fast part.
class FrozenSystem final : public SplitSystem {
public:
  /// The system must outlive this.
  FrozenSystem(SplitSystem &system, double t) : system_(system), t_(t) {}

  void stage(double /*t*/, const Stage &stage) override { system_.stage(t_, frozen(stage)); }
  void stages(const StageSequence &sequence) override
  {
    StageSequence own = sequence;
    std::ranges::fill(own.times, t_);
    std::ranges::transform(own.stages, own.stages.begin(), frozen);
    system_.stages(own);
  }
  void begin_step(double /*begin*/, double /*end*/, std::span<double> y) override
  {
    system_.begin_step(t_, t_, y);
  }
  void end_step(double /*begin*/, double /*end*/, std::span<const double> start,
                std::span<double> y, std::span<double> error) override
  {
    system_.end_step(t_, t_, start, y, error);
  }
  [[nodiscard]] std::optional<bool> may_amplify() const override { return system_.may_amplify(); }
  [[nodiscard]] std::vector<StateComponent> state_components() const override
  {
    return system_.state_components();
  }
  void average_locally(double a, std::span<const double> y) override
  {
    system_.average_locally(a, y);
  }
  std::string diagnose(double /*t*/, std::span<const double> y) override
  {
    return system_.diagnose(t_, y);
  }

  [[nodiscard]] std::span<const Index> fast_support() const override { return {}; }
  void begin_inner_solves(double /*t*/, std::span<const double> /*y*/) override {}
  void inner_stage(std::span<const double> /*drive*/, const Stage & /*stage*/) override {}

  [[nodiscard]] bool has_implicit_solves() const override { return true; }
  bool linearise(double /*t*/, std::span<const double> y, double a, bool must) override
  {
    return system_.linearise(t_, y, a, must);
  }
  double solve_whole(const LinearSolve &task, std::span<double> v) override
  {
    return system_.solve_whole(task, v);
  }
  bool restrain_update(double a, std::span<const double> y, std::span<double> update) override
  {
    return system_.restrain_update(a, y, update);
  }
  void aim_at_prescribed(double a, std::span<double> known) const override
  {
    system_.aim_at_prescribed(a, known);
  }
  [[nodiscard]] bool favours_lasting_solves(double a) override
  {
    return system_.favours_lasting_solves(a);
  }
  [[nodiscard]] bool has_jumps() const override { return system_.has_jumps(); }

  SpectralRadii spectral_radii(double /*t*/, std::span<const double> y) override
  {
    return system_.spectral_radii(t_, y);
  }
  [[nodiscard]] SideSpectra side_spectra() const override { return system_.side_spectra(); }
  [[nodiscard]] bool has_constant_radii() const override { return system_.has_constant_radii(); }

  [[nodiscard]] double sum(double local) const override { return system_.sum(local); }
  [[nodiscard]] double max(double local) const override { return system_.max(local); }
  [[nodiscard]] std::span<const double> weights() const override { return system_.weights(); }

private:
  static Stage frozen(Stage stage)
  {
    stage.advance = 0;
    return stage;
  }

  SplitSystem &system_;
  double t_;
};

} // namespace mrock
