#pragma once

#include "base/snapshot.h"

namespace mrock {

/// The step size controller with memory, of Watts and Gustafsson:
///
///   tau_new = 0.8 tau_n err_{n+1}^{-1/p} min(1, (tau_n / tau_{n-1}) (err_n / err_{n+1})^{1/p}),
///
/// where err is in units of the tolerance, and goes with tau^p. The memory is not used after a
/// rejection.
///
/// The adaptive pace owns it. After a restart(), each attempt ends with set_order(), and then with
/// accept() or reject().
class StepController {
public:
  /// Sets p, for the estimates that follow.
  void set_order(unsigned p) { p_ = p; }

  /// The size that the next step should have. Zero until the first restart().
  [[nodiscard]] double proposal() const { return proposal_; }

  /// Forgets all earlier steps, and their order.
  void restart(double first_step);

  /// For a change to another scheme, whose steps are longer by this factor.
  void rescale(double factor)
  {
    proposal_ *= factor;
    previous_step_ = factor == 1 ? previous_step_ : 0;
  }

  /// Take note of a step, which may have been shorter than proposed.
  void accept(double tau, double error);
  void reject(double tau, double error);

  void archive(const Archive &archive)
  {
    archive("proposal", proposal_);
    archive("previous_step", previous_step_);
    archive("previous_error", previous_error_);
    archive("rejected", rejected_);
  }

private:
  [[nodiscard]] double root(double x) const;

  unsigned p_ = 2;
  double proposal_ = 0;
  double previous_step_ = 0; ///< zero if there is no memory
  double previous_error_ = 0;
  bool rejected_ = false;
};

} // namespace mrock
