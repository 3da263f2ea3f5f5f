#pragma once

#include "physics/equation/equation.h"
#include "physics/reactions/rate.h"
#include "physics/terms/profile.h"

#include <deque>
#include <optional>

namespace mrock {

/// Rates of the form g(x, t) - beta(x) u, such as a film, as the stages of a linear system take
/// them. Reactions owns this, and still serves all other questions on those rates.
class AffineRates {
public:
  /// Nothing, unless all rates of this equation have that form, and beta is small enough beside
  /// diffusion to need no local average. Collective.
  static std::optional<AffineRates> of(const std::deque<Rate> &rates, Equation &equation);

  [[nodiscard]] double largest_loss() const { return largest_loss_; }

  /// Adds beta to the sweep, and the terms of g that change with t. Returns what those supply.
  HeatSupply list(double t, Sweep &sweep) const;

  /// What -beta u supplies on this process. It reads u only where beta is listed.
  [[nodiscard]] HeatSupply supplied_by_losses(std::span<const double> u) const;

private:
  struct Gain {
    Expression factor; ///< in t
    Profile profile = {};
    double by_sources = 0;
  };

  std::vector<Gain> gains_;
  std::vector<Index> rows_;
  std::vector<double> to_free_rows_, by_sources_; ///< the heat lost at those, for a unit of u
  Profile losses_;
  double largest_loss_ = 0;
};

} // namespace mrock
