#include "physics/diffusion/soluble_diffusion.h"

namespace mrock {

SolubleDiffusion::SolubleDiffusion(const Domain &domain, const Assignments &assignments,
                                   const Solubility &whole, std::vector<double> inverse_mass)
    : Diffusion(domain, assignments, std::move(inverse_mass)), solubility_(whole, domain)
{}

void SolubleDiffusion::set_species(std::span<const double> all)
{
  Diffusion::set_species(all);
  species_.assign(all.begin(), all.end());
}

std::vector<double> SolubleDiffusion::potential(double t, std::span<const double> u) const
{
  std::vector<double> values = solubility_.means(t, species_);
  std::ranges::transform(u, values, values.begin(), std::divides());
  return values;
}

void SolubleDiffusion::begin_step(const Range &times, std::span<const double> u)
{
  Diffusion::begin_step(times, potential(times.low, u));
}

void SolubleDiffusion::stage(double t, std::span<const double> u, const Stage &stage,
                             std::span<const DenseTerm> terms)
{
  Diffusion::stage(t, potential(t, u), stage, terms);
}

void SolubleDiffusion::freeze(double t, std::span<const double> u, Freezing purpose)
{
  purpose_ = purpose;
  scales_ = potential(t, std::vector(u.size(), 1.0));
  Diffusion::freeze(t, potential(t, u), purpose);
}

// For the radii, half of the scaling stands on either side, which keeps the spectrum.
void SolubleDiffusion::frozen_stage(const Stage &stage, std::span<const DenseTerm> terms)
{
  const bool is_halved = purpose_ == Freezing::for_radii;
  const auto scale = [&](double value, double own) {
    return value * (is_halved ? std::sqrt(own) : own);
  };
  std::vector<double> operand(scales_.size());
  std::ranges::transform(stage.argument(), scales_, operand.begin(), scale);
  if (!is_halved)
    return Diffusion::frozen_stage(stage.acting_on(operand), terms);
  MROCK_ASSERT(terms.empty(), "radii are those of the operator alone");
  std::vector<double> force(operand.size());
  Diffusion::frozen_stage(Stage::evaluation(operand, force), {});
  std::ranges::transform(force, scales_, force.begin(), scale);
  stage.update(force);
}

const std::vector<double> &SolubleDiffusion::bounds()
{
  scaled_bounds_.resize(scales_.size());
  std::ranges::transform(Diffusion::bounds(), scales_, scaled_bounds_.begin(), std::multiplies());
  return scaled_bounds_;
}

std::string SolubleDiffusion::find_fault(double t, std::span<const double> u, double slack,
                                         bool is_thorough)
{
  const std::string own = solubility_.find_fault(t, species_);
  const std::vector<double> means = solubility_.means(t, species_);
  const std::string other = Diffusion::find_fault(
      t, potential(t, u), means.empty() ? 0 : slack / std::ranges::min(means), is_thorough);
  return own.empty() ? other : own;
}

std::array<std::vector<double>, 3> SolubleDiffusion::fluxes(double t, std::span<const double> u)
{
  return Diffusion::fluxes(t, potential(t, u));
}

} // namespace mrock
