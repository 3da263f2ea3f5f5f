#pragma once

#include "integrators/control/run.h"

/// Finds out why a run cannot go on. Each function throws the IntegrationError that names the
/// cause.
namespace mrock {

/// If the system knows of data that are not valid at y, at some time in the interval.
void throw_if_data_are_invalid(Run &run, const Interval &interval, std::span<const double> y);

/// If the force is not finite at the accepted state, which cannot be the fault of a step.
void throw_if_force_is_invalid(Run &run, const Interval &interval);

/// Tells when adaptive steps will not reach the end, and whether the solution blows up.
/// The adaptive pace owns it. It must see each accepted trial before the run moves on.
class ProgressWatch {
public:
  explicit ProgressWatch(Run &run) : run_(run) {}

  void accept(const Trial &trial);
  void forget() { relative_growth_ = 0; }

  /// Whether steps of this size lead nowhere. Those that the clock cannot resolve are worth taking
  /// only if the system itself is that fast, as in an ignition, and not up to a fault in the data.
  [[nodiscard]] bool is_hopeless(double tau, const Trial &rejected) const;

  /// Besides counting, this looks ahead: steps that the stage cap holds down do not grow again,
  /// and nor do those of a run that keeps having them rejected.
  void throw_if_too_slow(double tau) const;

  /// For a trial that has been rejected for the last time.
  [[noreturn]] void give_up(const Trial &trial) const;

  void archive(const Archive &archive) { archive("relative_growth", relative_growth_); }

private:
  void throw_if_blowing_up() const;

  Run &run_;
  double relative_growth_ = 0; ///< of the largest |y|, per unit of time, in the last accepted step
};

} // namespace mrock
