#pragma once

#include "physics/advection/edge_fluxes.h"
#include "physics/advection/limiter.h"
#include "physics/diffusion/diffusion.h"
#include "physics/terms/terms.h"

namespace mrock {

/// The term -c v . grad u, as fluxes along the edges: row i loses F_ij (u_ij - u_i) for each
/// neighbour. What one row loses of F_ij u_ij, the other gains. So the total is conserved wherever
/// div(c v) = 0.
///
/// u_ij is the mean of both ends up to a cell Peclet number of 1. From 2 on, where that would
/// wiggle, it comes from upwind, by a Limiter. If the equation stores heat, it is that which is
/// carried. All processes must call each function.
class Advection final : public ForceTerm {
public:
  [[nodiscard]] static bool is_needed(const Assignments &assignments, const LumpedData &data);

  /// All of these must outlive it.  Throws InputError.
  Advection(const TermSources &from, const Assignments &assignments, Diffusion &diffusion);

  void begin_step(double begin, double end, std::span<double> /*state*/) override
  {
    fluxes_.begin_step(begin, end);
  }
  double add_to(const ForcePoint &point, const Stage &stage) override;
  [[nodiscard]] std::string find_fault(double t) const override;

  /// Weighs the flow against diffusion at this point, for all that follows.
  void balance(const ForcePoint &point);

  /// What it adds to the radius of diffusion, and SideSpectra::drift.
  [[nodiscard]] double radius() const { return balance_.radius; }
  [[nodiscard]] double drift() const { return balance_.drift; }

  /// The rate at which the flow renews what a row holds.
  [[nodiscard]] double renewal(Index row) const { return balance_.renewals[row]; }

  /// Whether it only moves heat about, and through the boundary.
  [[nodiscard]] bool conserves() const { return conserves_; }

  /// Whether its fluxes at one time depend on the step that holds that time.
  [[nodiscard]] bool follows_the_steps() const { return fluxes_.follows_the_steps(); }

  /// Its derivative by what it carries, but for the limiter. That counts as the state.
  [[nodiscard]] EdgeWeights jacobian(const ForcePoint &point);

  /// Prepares add_heat(), and what is carried in through the faces of each label on this process.
  void prepare_report(const ForcePoint &point);
  void add_heat(const ForcePoint &point, const HeatQuery &query) const override;
  [[nodiscard]] const std::vector<double> &inflows() const { return inflows_; }

private:
  struct Balance {
    std::vector<double> central_shares; ///< with the ghosts
    std::vector<double> renewals;
    double radius = 0;
    double drift = 0;
    double upwind_share = 0; ///< the largest
    bool is_finite = true;
  };

  [[nodiscard]] bool has_constant_balance() const
  {
    return diffusion_.is_constant() && !fluxes_.changes() && !law_;
  }
  [[nodiscard]] Balance balance_at(const ForcePoint &point);
  void choose_carried_heat(const Assignments &assignments);

  /// Returns whether the flow has none, and gives a notice otherwise.
  bool check_divergence(double t);
  void balance_row(Index row, std::span<const double> fluxes, const EdgeWeights &diffusion,
                   double slope, Balance &balance) const;
  void find_heats(const ForcePoint &point);

  const Domain &domain_;
  LumpedData &data_;
  Diffusion &diffusion_;
  const Enthalpy &enthalpy_;
  Place place_;
  std::optional<HeatLaw> law_; ///< of the body that moves, if the equation has heat laws
  EdgeFluxes fluxes_;
  Limiter limiter_;
  bool conserves_ = true;

  std::optional<EdgeWeights> diffusion_edges_;
  Balance balance_;
  std::vector<double> carried_, heats_, inflows_;
};

} // namespace mrock
