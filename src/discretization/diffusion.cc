#include "discretization/diffusion.h"

#include "base/assertions.h"
#include "discretization/assembly/direct_assembler.h"
#include "discretization/cell_loops.h"

namespace mrock {

template <int dim>
Diffusion<dim>::Diffusion(const Domain<dim> &domain, const Assembler &assembler,
                          const Assignments &assignments, std::vector<double> inverse_mass,
                          OperatorKind kind)
    : domain_(domain), inverse_mass_(std::move(inverse_mass)),
      conductivity_(domain.mesh, assignments),
      changes_(conductivity_uses(assignments, var::t, var::u)),
      is_nonlinear_(conductivity_uses(assignments, var::u, var::u)),
      box_(is_nonlinear_ ? domain.bounding_box() : Box())
{
  MROCK_ASSERT(inverse_mass_.size() == domain.owned, "each row has a mass");
  MROCK_ASSERT(kind == OperatorKind::cells || !changes_, "the weights of a stencil are constant");
  if (kind == OperatorKind::stencil)
    stencil_.emplace(assemble_edges(assembler, std::cref(conductivity_), inverse_mass_),
                     domain.exchange);
}

template <int dim>
void Diffusion<dim>::begin_step(const Range &times, std::span<const double> u)
{
  if (!is_nonlinear_)
    return;
  Range values = Range::nothing();
  for (const double value : u)
    values.include(value);
  values = domain_.processes.hull(values);
  box_[var::t] = times;
  box_[var::u] = values + Range(-1, 1) * values.width(); // the stages go beyond these values
  if (std::isfinite(box_[var::u].width()))
    conductivity_.expect(box_);
}

template <int dim>
void Diffusion<dim>::stage(double t, std::span<const double> u, std::span<const double> origin,
                           const Stage &stage, std::span<const DenseTerm> terms)
{
  if (stencil_) {
    MROCK_ASSERT(origin.empty(), "the caller adds a constant operator's product with the origin");
    flow_.resize(u.size());
    stencil_->stage(Stage::evaluation(u, flow_), terms);
    stage.update(flow_);
    return;
  }
  domain_.exchange.extend(u, values_);
  origin_.clear();
  if (!origin.empty()) {
    domain_.exchange.extend(origin, origin_);
    domain_.exchange.extend(stage.current, increments_);
  }
  const std::span<const double> held = origin.empty() ? values_ : increments_;
  if (is_nonlinear_) {
    conductivity_.take_means(t, values_);
    apply_means(domain_.mesh, conductivity_, origin_, held, flow_);
  } else {
    freeze(t, u);
    apply_frozen(domain_.mesh, conductivity_, held, flow_);
    if (!origin.empty()) {
      apply_frozen(domain_.mesh, conductivity_, origin_, values_);
      std::transform(flow_.begin(), flow_.end(), values_.begin(), flow_.begin(), std::plus());
    }
  }
  finish_by_cells(stage, terms);
}

template <int dim>
void Diffusion<dim>::freeze(double t, std::span<const double> u)
{
  if (!changes_)
    return;
  if (is_nonlinear_)
    domain_.exchange.extend(u, values_);
  conductivity_.freeze(t, values_);
  bounds_.clear();
}

template <int dim>
void Diffusion<dim>::frozen_stage(const Stage &stage, std::span<const DenseTerm> terms)
{
  if (stencil_)
    return stencil_->stage(stage, terms);
  domain_.exchange.extend(stage.current, increments_);
  apply_frozen(domain_.mesh, conductivity_, increments_, flow_);
  finish_by_cells(stage, terms);
}

template <int dim>
void Diffusion<dim>::finish_by_cells(const Stage &stage, std::span<const DenseTerm> terms)
{
  for (Index i = 0; i < domain_.owned; ++i)
    flow_[i] *= inverse_mass_[i];
  for (const DenseTerm &term : terms)
    for (Index i = 0; i < domain_.owned; ++i)
      flow_[i] += term.factor * term.values[i];
  stage.update(flow_);
}

// They may be needed after each step, so they come from the tuned loop.
template <int dim>
const std::vector<double> &Diffusion<dim>::bounds()
{
  if (bounds_.empty())
    bounds_ =
        row_bounds(DirectAssembler<dim>(domain_.mesh), std::cref(conductivity_), inverse_mass_);
  return bounds_;
}

template <int dim>
EdgeWeights Diffusion<dim>::frozen_edges() const
{
  return assemble_edges(DirectAssembler<dim>(domain_.mesh), std::cref(conductivity_),
                        inverse_mass_);
}

template <int dim>
bool Diffusion<dim>::has_negative_weight(Index row) const
{
  if (stencil_)
    return stencil_->has_negative_weight(row);
  std::vector<double> bump(domain_.mesh.points.size(), 0.0);
  std::vector<double> flow;
  bump[row] = 1;
  apply_frozen(domain_.mesh, conductivity_, bump, flow); // K is symmetric
  const double own = std::exchange(flow[row], 0);
  return inverse_mass_[row] > 0 && *std::min_element(flow.begin(), flow.end()) < 1e-12 * own;
}

template <int dim>
bool Diffusion<dim>::may_have_negative_weights() const
{
  for (Index row = 0; stencil_ && row < domain_.owned; ++row)
    if (stencil_->has_negative_weight(row))
      return true;
  return !stencil_;
}

template <int dim>
std::string Diffusion<dim>::find_fault(double t, std::span<const double> u, double slack)
{
  domain_.exchange.extend(u, values_);
  return conductivity_.find_fault(t, values_, slack);
}

template <int dim>
std::string Diffusion<dim>::complain_if_zero(double t, std::span<const double> u)
{
  freeze(t, u);
  domain_.exchange.extend(u, values_);
  return conductivity_.complain_if_zero(t, values_);
}

template class Diffusion<2>;
template class Diffusion<3>;

} // namespace mrock
