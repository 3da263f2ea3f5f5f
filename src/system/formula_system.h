#pragma once

#include "formulas/block_program.h"
#include "formulas/enclosure.h"
#include "integrators/ode_system.h"
#include "model/settings.h"

namespace mrock {

/// A split system of ODEs from formulas. Since it can see into them, it copes with their kinks,
/// jumps and limited domains, as the terms in u on a mesh do.
class FormulaSystem final : public OdeSystem {
public:
  /// The settings must outlive this. Throws InputError if the force is not valid at the start.
  FormulaSystem(const OdeSettings &settings, const IntegratorSettings &time);

  void stage(double t, const Stage &stage) override;
  void inner_stage(std::span<const double> drive, const Stage &stage) override;
  void end_step(double begin, double end, std::span<const double> start, std::span<double> y,
                std::span<double> error) override;
  void accept_step(const AcceptedStep &step) override;
  SpectralRadii spectral_radii(double t, std::span<const double> y) override;
  [[nodiscard]] std::optional<bool> may_amplify() const override { return true; }
  [[nodiscard]] bool has_jumps() const override { return !switched_.empty(); }
  std::string diagnose(double t, std::span<const double> y) override;
  void archive(const Archive &archive) override;

  [[nodiscard]] Range values_so_far(std::size_t unknown) const
  {
    return {lowest_[unknown], highest_[unknown]};
  }

private:
  void differentiate(double t, std::span<const double> y, double a, Matrix &jacobian) override;
  void compile_slopes();

  /// A component of the fast or the slow part that depends on the unknowns.
  struct Component {
    Index row;
    Encloser force; ///< continued beyond its domain
  };

  /// An unknown whose own force jumps with it.
  struct Switched {
    Index row;
    Expression force, branch;
  };

  [[nodiscard]] bool is_defined_nearby(const Expression &formula,
                                       std::vector<double> variables) const;

  const OdeSettings &settings_;
  std::vector<Component> components_;
  std::vector<Switched> switched_;
  bool has_limited_domain_ = false;
  double slack_share_;
  std::vector<double> largest_; ///< of each unknown so far
  std::vector<double> lowest_, highest_;
  std::optional<BlockProgram> slopes_; ///< made when they are first needed
  std::vector<std::array<Index, 2>> places_of_slopes_;
  std::vector<Index> pinned_; ///< to a threshold, in the latest stage
};

} // namespace mrock
