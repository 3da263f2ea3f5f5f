#pragma once

#include "integrators/roles.h"
#include "physics/reactions/concentrations.h"
#include "physics/reactions/reaction_site.h"

#include <deque>

namespace mrock {

/// All sources and fluxes of several species that depend on the solution. They are evaluated
/// together, so that what they share is evaluated once, and so that their Jacobian is whole. All
/// processes must call the functions that return a finding.
class Reactions {
public:
  [[nodiscard]] static bool are_needed(const std::deque<Equation> &equations);

  /// Both must outlive this. It gives each equation a term that reports its part in the flows.
  Reactions(const Domain &domain, std::deque<Equation> &equations);
  Reactions(const Reactions &) = delete;

  /// Adds the rates to a stage, and returns the rate at which they supply all species.
  double add_to(double t, std::span<const double> u, const Stage &stage);

  /// Prepares the local averages of a step from u, which the equations have been told of. An a of
  /// zero ends them. See WholeForceRole::average_locally().
  void average(double a, const Range &step, std::span<const double> u);
  [[nodiscard]] bool is_averaged() const { return a_ > 0; }

  /// For a stage that has taken `force` already: makes it take the local average of that force plus
  /// the rates instead. Returns the rate at which this supplies all species.
  double add_averaged(double t, std::span<const double> u, std::span<const double> force,
                      const Stage &stage);

  /// Infinite if the rates are not valid there.
  [[nodiscard]] SideSpectra spectra(double t, std::span<const double> u);

  /// See ReactionSite.
  void for_each_entry(double t, std::span<const double> u, const ReactionSite::EntryVisitor &visit);

  /// For the flows at the end of a step of this length. `force` gives the rest of the force there.
  void prepare_heats(double t, std::span<const double> u, double length,
                     const std::function<std::span<const double>()> &force);

  /// Whether a source may grow with its own species.
  [[nodiscard]] bool may_amplify(std::size_t species) const;

  /// As in StateComponent.
  [[nodiscard]] bool is_product(std::size_t species) const;

  /// About this process alone; see Equation::find_fault().
  [[nodiscard]] std::string find_fault(double t, std::span<const double> u, bool is_thorough) const;

private:
  class Report;

  void add_terms(std::size_t species, const Concentrations &concentrations);
  void make_sites();
  [[nodiscard]] ReactionPoint point_at(double t, std::span<const double> u);
  [[nodiscard]] std::string find_fault(const RateTerm &term, double t, std::span<const double> u,
                                       std::span<const double> slacks) const;

  const Domain &domain_;
  std::deque<Equation> &equations_;
  std::vector<RateTerm> terms_;
  std::deque<ReactionSite> sites_;
  bool has_slopes_ = false;
  bool uses_time_ = false;
  double a_ = 0;
  std::vector<double> slopes_, trend_;
};

} // namespace mrock
