#include "physics/diffusion/diffusion.h"

#include "base/assertions.h"
#include "base/value_range.h"
#include "physics/diffusion/cell_loops.h"
#include "space/assembly/choice.h"

namespace mrock {

Diffusion::Diffusion(const Domain &domain, const Assignments &assignments,
                     std::vector<double> inverse_mass)
    : domain_(domain), inverse_mass_(std::move(inverse_mass)), conductivity_(domain, assignments),
      changes_(assignments.conductivity_uses(var::t, var::u)),
      is_nonlinear_(assignments.conductivity_uses(var::u, var::u)),
      is_soluble_(assignments.solubility.front() != nullptr),
      box_(is_nonlinear_ ? domain.bounding_box() : VariableBox())
{
  MROCK_ASSERT(inverse_mass_.size() == domain.owned, "each row has a mass");
}

void Diffusion::begin_step(const Range &times, std::span<const double> u)
{
  if (!is_nonlinear_)
    return;
  const Range values = domain_.processes.hull(range_of(u));
  box_[var::t] = times;
  box_[var::u] = values + Range(-1, 1) * values.width(); // the stages go beyond these values
  if (std::isfinite(box_[var::u].width()))
    conductivity_.expect(box_);
}

void Diffusion::set_origin(std::span<const double> origin)
{
  origin_.clear();
  if (!origin.empty())
    domain_.exchange.extend(origin, origin_);
}

void Diffusion::stage(double t, std::span<const double> u, const Stage &stage,
                      std::span<const DenseTerm> terms)
{
  domain_.exchange.extend(u, values_);
  if (!origin_.empty())
    domain_.exchange.extend(stage.argument(), increments_);
  const std::span<const double> held = origin_.empty() ? values_ : increments_;
  if (is_nonlinear_) {
    conductivity_.take_means(t, values_);
    apply_means(domain_, conductivity_, origin_, held, flow_);
  } else {
    Diffusion::freeze(t, u, Freezing::for_stages);
    apply_frozen(domain_, conductivity_, held, flow_);
    if (!origin_.empty()) {
      apply_frozen(domain_, conductivity_, origin_, values_);
      std::transform(flow_.begin(), flow_.end(), values_.begin(), flow_.begin(), std::plus());
    }
  }
  finish(stage, terms);
}

void Diffusion::freeze(double t, std::span<const double> u, Freezing /*purpose*/)
{
  if (!changes_)
    return;
  if (is_nonlinear_)
    domain_.exchange.extend(u, values_);
  conductivity_.freeze(t, values_);
  bounds_.clear();
}

void Diffusion::frozen_stage(const Stage &stage, std::span<const DenseTerm> terms)
{
  domain_.exchange.extend(stage.argument(), increments_);
  apply_frozen(domain_, conductivity_, increments_, flow_);
  finish(stage, terms);
}

void Diffusion::finish(const Stage &stage, std::span<const DenseTerm> terms)
{
  for (Index i = 0; i < domain_.owned; ++i)
    flow_[i] *= inverse_mass_[i];
  for (const DenseTerm &term : terms)
    for (Index i = 0; i < domain_.owned; ++i)
      flow_[i] += term.factor * term.values[i];
  stage.update(flow_);
}

// Bounds and edges may be needed after each step, so they come from the tuned loop.
const Assembler &Diffusion::direct_assembler()
{
  if (!assembler_)
    assembler_ = make_assembler(Assembly::direct, domain_);
  return *assembler_;
}

const std::vector<double> &Diffusion::bounds()
{
  if (bounds_.empty())
    bounds_ = row_bounds(direct_assembler(), std::cref(conductivity_), inverse_mass_);
  return bounds_;
}

EdgeWeights Diffusion::frozen_edges()
{
  return assemble_edges(direct_assembler(), std::cref(conductivity_), inverse_mass_);
}

bool Diffusion::has_negative_weight(Index row) const
{
  std::vector<double> bump(domain_.vertices(), 0.0);
  std::vector<double> flow;
  bump[row] = 1;
  apply_frozen(domain_, conductivity_, bump, flow); // K is symmetric
  const double own = std::exchange(flow[row], 0);
  return inverse_mass_[row] > 0 && *std::min_element(flow.begin(), flow.end()) < 1e-12 * own;
}

std::string Diffusion::find_fault(double t, std::span<const double> u, double slack,
                                  bool /*is_thorough*/)
{
  domain_.exchange.extend(u, values_);
  return conductivity_.find_fault(t, values_, slack);
}

std::string Diffusion::complain_if_zero(double t, std::span<const double> u)
{
  Diffusion::freeze(t, u, Freezing::for_stages);
  domain_.exchange.extend(u, values_);
  return conductivity_.complain_if_zero(t, values_);
}

std::array<std::vector<double>, 3> Diffusion::fluxes(double t, std::span<const double> u)
{
  Diffusion::begin_step(t, u);
  domain_.exchange.extend(u, values_);
  std::array<std::vector<double>, 3> fluxes =
      fluxes_at_vertices(domain_, conductivity_, t, values_);
  for (std::vector<double> &component : fluxes)
    component.resize(domain_.owned);
  return fluxes;
}

StencilDiffusion::StencilDiffusion(const Domain &domain, const Assembler &assembler,
                                   const Assignments &assignments, std::vector<double> inverse_mass)
    : Diffusion(domain, assignments, std::move(inverse_mass)),
      stencil_(assemble_edges(assembler, std::cref(conductivity()), this->inverse_mass()),
               domain.exchange)
{
  MROCK_ASSERT(is_constant(), "the weights of a stencil are constant");
}

void NoDiffusion::frozen_stage(const Stage &stage, std::span<const DenseTerm> terms)
{
  for (std::size_t i = 0; i < stage.next.size(); ++i)
    stage.next[i] = stage.extrapolation(i);
  for (const DenseTerm &term : terms)
    for (std::size_t i = 0; i < stage.next.size(); ++i)
      stage.next[i] += stage.step * term.factor * term.values[i];
}

double typical_bound_of(std::span<const double> bounds, const Communicator &processes)
{
  std::array<double, 2> sums{}; // of the exponents, and of their number
  for (const double bound : bounds)
    if (bound > 0)
      sums = {sums[0] + std::logb(bound * (1 + 1e-9)), sums[1] + 1};
  processes.sum(sums);
  return sums[1] > 0 ? std::exp2(sums[0] / sums[1] + 0.5) : 0;
}

} // namespace mrock
