#pragma once

#include "base/stage.h"

#include <array>
#include <utility>
#include <vector>

namespace mrock {

/// A Runge-Kutta method in the three-term form that RKC and ROCK2 share:
///
///   k_j = k_{j-1} + kappa_j (k_{j-1} - k_{j-2}) + tau mu_j f(k_{j-1}),   j = 1, ..., s,
///
/// with k_0 = y_n, kappa_1 = 0 and y_{n+1} = k_s.
struct Recurrence {
  struct Coefficients {
    double mu;
    double kappa;
  };
  std::vector<Coefficients> stages;

  /// |R(z)| <= 1 for z in [-stability_length, 0].
  double stability_length = 0;

  /// The stability polynomial R(z).
  [[nodiscard]] double amplification(double z) const;

  /// The weight of the force of each stage in the result, for a step of length one.
  [[nodiscard]] std::vector<double> weights() const;

  /// R'(0) and R''(0).
  [[nodiscard]] std::array<double, 2> derivatives_at_zero() const;
};

/// A method for a linear system, in the form of LinearStages: its stages are y + scale_j D_j, where
/// D follows a recurrence from zero.
struct ScaledRecurrence {
  Recurrence recurrence;
  std::vector<double> scales;    ///< of D_0 to D_s
  std::vector<double> fractions; ///< the times of those stages

  /// The weight of the force of each stage in the result, for a step of this length.
  [[nodiscard]] std::vector<double> weights(double tau) const;
};

/// Runs recurrences, and owns the two vectors between which their stages alternate. Stages that
/// have been queued point into those, and must be taken before the next run().
class RecurrenceRunner {
public:
  /// Takes a step of length tau from `start` to `result`. `take_stage(c, stage)` completes or
  /// queues one stage, whose force is due at the fraction c of the step.
  template <typename TakeStage>
  void run(const Recurrence &recurrence, double tau, std::span<const double> start,
           std::span<double> result, const TakeStage &take_stage)
  {
    for (auto &buffer : buffers_)
      buffer.resize(start.size());
    current_ = previous_ = start;
    double c = 0;
    double c_previous = 0;
    for (std::size_t j = 0; j < recurrence.stages.size(); ++j) {
      const auto [mu, kappa] = recurrence.stages[j];
      const bool is_last = j + 1 == recurrence.stages.size();
      const std::span<double> next = is_last ? result : std::span(buffers_[j % 2]);
      take_stage(c, Stage{current_, previous_, next, kappa, tau * mu});
      if (is_last)
        return;
      previous_ = std::exchange(current_, next);
      c_previous = std::exchange(c, c + kappa * (c - c_previous) + mu);
    }
  }

  /// k_{s-1} and k_{s-2} of the latest run.
  [[nodiscard]] std::span<const double> last_but_one() const { return current_; }
  [[nodiscard]] std::span<const double> last_but_two() const { return previous_; }

private:
  std::array<std::vector<double>, 2> buffers_;
  std::span<const double> current_;
  std::span<const double> previous_;
};

} // namespace mrock
