#pragma once

#include "physics/diffusion/diffusion.h"
#include "physics/materials/solubility.h"

namespace mrock {

/// For a species with a solubility. It is the operator by cells, acting on the potential.
class SolubleDiffusion final : public Diffusion {
public:
  /// The solubility is that on the whole domain, and must outlive this.
  SolubleDiffusion(const Domain &domain, const Assignments &assignments, const Solubility &whole,
                   std::vector<double> inverse_mass);

  void set_species(std::span<const double> all) override;
  void begin_step(const Range &times, std::span<const double> u) override;

  /// Its stages read u, and not the increments.
  void set_origin(std::span<const double> /*origin*/) override {}
  void stage(double t, std::span<const double> u, const Stage &stage,
             std::span<const DenseTerm> terms) override;
  void freeze(double t, std::span<const double> u, Freezing purpose) override;
  void frozen_stage(const Stage &stage, std::span<const DenseTerm> terms) override;
  [[nodiscard]] const std::vector<double> &bounds() override;
  [[nodiscard]] std::span<const double> frozen_scales() const override { return scales_; }
  [[nodiscard]] std::string find_fault(double t, std::span<const double> u, double slack,
                                       bool is_thorough) override;
  [[nodiscard]] std::array<std::vector<double>, 3> fluxes(double t,
                                                          std::span<const double> u) override;

private:
  [[nodiscard]] std::vector<double> potential(double t, std::span<const double> u) const;

  Solubility solubility_;
  std::vector<double> species_;
  Freezing purpose_ = Freezing::for_stages;
  std::vector<double> scales_, scaled_bounds_;
};

} // namespace mrock
