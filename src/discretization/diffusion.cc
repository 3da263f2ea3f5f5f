#include "discretization/diffusion.h"

#include "discretization/cell_loops.h"

namespace mrock {

template <int dim>
Diffusion<dim>::Diffusion(const Domain<dim> &domain, const Assignments &assignments,
                          std::vector<double> inverse_mass, OperatorKind kind)
    : domain_(domain), inverse_mass_(std::move(inverse_mass)),
      conductivity_(domain.mesh, assignments),
      changes_(conductivity_uses(assignments, var::t, var::u)),
      is_nonlinear_(conductivity_uses(assignments, var::u, var::u)),
      point_(domain.mesh.points.size(), 0.0)
{
  if (kind == OperatorKind::stencil)
    build_stencil();
}

template <int dim>
void Diffusion<dim>::build_stencil()
{
  const EdgeWeights edges = assemble_edges(domain_.mesh, conductivity_, inverse_mass_);
  EdgeWeights interior;
  for (Index row = 0; row < edges.rows(); ++row) {
    for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p)
      if (edges.columns[p] < domain_.owned)
        interior.add(edges.columns[p], edges.weights[p]);
      else
        border_.edges.add(edges.columns[p] - domain_.owned, edges.weights[p]);
    interior.end_row();
    row_lengths_.push_back(interior.length(row));
    if (interior.length(row) < edges.length(row)) {
      border_.rows.push_back(row);
      border_.edges.end_row();
    }
  }
  stencil_.emplace(interior);
}

template <int dim>
void Diffusion<dim>::set_point(double t, std::span<const double> u)
{
  time_ = t;
  if (!changes_)
    return;
  if (is_nonlinear_)
    domain_.exchange.extend(u, point_);
  conductivity_.update(t, point_);
  bounds_.clear();
}

template <int dim>
void Diffusion<dim>::stage(const Stage &stage, std::span<const DenseTerm> terms)
{
  if (stencil_) {
    domain_.exchange.start(stage.current);
    stencil_->stage(stage, terms);
    add_border(stage, domain_.exchange.finish());
    return;
  }
  domain_.exchange.extend(stage.current, extended_);
  apply_cells(domain_.mesh, conductivity_, extended_, flow_);
  for (Index i = 0; i < domain_.owned; ++i)
    flow_[i] *= inverse_mass_[i];
  for (const DenseTerm &term : terms)
    for (Index i = 0; i < domain_.owned; ++i)
      flow_[i] += term.factor * term.values[i];
  stage.update(flow_);
}

template <int dim>
void Diffusion<dim>::add_border(const Stage &stage, std::span<const double> ghosts) const
{
  const auto &[rows, edges] = border_;
  for (Index i = 0; i < rows.size(); ++i) {
    double force = 0;
    for (std::size_t p = edges.starts[i]; p < edges.starts[i + 1]; ++p)
      force += edges.weights[p] * (ghosts[edges.columns[p]] - stage.current[rows[i]]);
    stage.next[rows[i]] += stage.step * force;
  }
}

template <int dim>
const std::vector<double> &Diffusion<dim>::bounds()
{
  if (bounds_.empty())
    bounds_ = row_bounds(domain_.mesh, conductivity_, inverse_mass_);
  return bounds_;
}

template <int dim>
std::vector<double> Diffusion<dim>::nonlinear_bounds(double size) const
{
  if (!is_nonlinear_)
    return {};
  const double shift = 1e-7 * (size > 0 ? size : 1);
  std::vector<double> shifted = point_;
  for (double &value : shifted)
    value += shift;
  Conductivity<dim> nearby = conductivity_;
  nearby.update(time_, shifted);
  std::vector<double> bounds =
      change_bounds(domain_.mesh, conductivity_, nearby, point_, inverse_mass_);
  for (double &bound : bounds)
    bound =
        std::isfinite(bound) ? bound / shift : 0; // u may lie at the edge of the formula's domain
  return bounds;
}

template <int dim>
std::string Diffusion<dim>::find_fault() const
{
  return conductivity_.find_fault(time_, point_);
}

template class Diffusion<2>;
template class Diffusion<3>;

} // namespace mrock
