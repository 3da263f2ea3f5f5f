#pragma once

#include "parallel/communicator.h"

#include <functional>
#include <span>

namespace mrock {

/// Solves (L - N) x = v, for a matrix L that can be solved with and a dense one N that can only be
/// applied. It takes the generalised conjugate residuals, with L as the preconditioner. Trilinos
/// has such methods, but to load and start it takes longer than most of these runs do. Collective.
struct CoupledIteration {
  std::function<void(std::span<double>)> solve; ///< with L, in place
  std::function<void(std::span<const double>, std::span<double>)>
      subtract_coupling;           ///< N times the first
  std::span<const double> weights; ///< of the norm
  Communicator processes;

  /// Replaces v by x, once the residual has fallen to this share. Returns the residual.
  [[nodiscard]] std::vector<double> run(double reduction, std::span<double> v) const;
};

} // namespace mrock
