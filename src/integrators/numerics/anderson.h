#pragma once

#include "integrators/roles.h"

#include <deque>

namespace mrock {

/// Anderson's acceleration of an iteration x += g(x). It learns from the latest updates what an
/// approximate Jacobian leaves out, such as the slope of a conductivity.
///
/// It keeps copies of the latest few updates. Call forget() whenever g changes, and advance() once
/// for each iteration, on all processes.
class Anderson {
public:
  explicit Anderson(const ReductionRole &processes) : processes_(processes) {}

  void forget()
  {
    updates_.clear();
    images_.clear();
  }

  /// Moves x on, given its plain update. Updates are measured with these weights.
  void advance(std::span<double> x, std::span<const double> update,
               std::span<const double> weights);

private:
  const ReductionRole &processes_;
  std::deque<std::vector<double>> updates_, images_; ///< g and x + g, the latest first
};

} // namespace mrock
