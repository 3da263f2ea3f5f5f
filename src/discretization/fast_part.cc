#include "discretization/fast_part.h"

#include "discretization/assembly/choice.h"
#include "mesh/numbering.h"

namespace mrock {

template <int dim>
FastPart<dim>::FastPart(const Domain<dim> &domain, const MeshForce<dim> &force, const Mask &mask,
                        Assembly assembly)
    : rows_(list_rows(domain, mask, force.equations().front().diffusion().stencil())),
      patch_(domain.patch(rows_.all, rows_.fast)), is_constant_(force.is_linear())
{
  const OperatorKind kind = force.equations().front().diffusion().kind();
  const auto assembler =
      make_assembler(kind == OperatorKind::stencil ? assembly : Assembly::direct, patch_.mesh);
  const auto fast_rows = std::span(rows_.all).first(rows_.fast);
  for (const Equation<dim> &equation : force.equations()) {
    for (const Index row : rows_.all)
      support_.push_back(jacobians_.size() * domain.owned + row);
    std::vector<double> inverse_mass;
    gather(equation.data().inverse_mass, fast_rows, inverse_mass);
    inverse_mass.resize(rows_.all.size(), 0.0);
    diffusions_.emplace_back(patch_, *assembler, equation.assignments(), std::move(inverse_mass),
                             equation.diffusion().kind());
    jacobians_.emplace_back(equation, diffusions_.back(), fast_rows);
  }
}

template <int dim>
typename FastPart<dim>::Rows FastPart<dim>::list_rows(const Domain<dim> &domain, const Mask &mask,
                                                      const DistributedStencil *whole)
{
  const std::vector<double> is_near = domain.spread(mask);
  Rows rows;
  for (Index i = 0; i < domain.owned; ++i)
    if (is_near[i] != 0)
      rows.all.push_back(i);
  const auto slow = std::stable_partition(rows.all.begin(), rows.all.end(),
                                          [&](Index i) { return mask[i] != 0; });
  rows.fast = slow - rows.all.begin();
  if (whole != nullptr)
    group_by_length({rows.all.data(), rows.fast},
                    [&](Index row) { return whole->row_length(row); });
  return rows;
}

template <int dim>
void FastPart<dim>::freeze(double t, std::span<const double> u, double size)
{
  if (is_constant_)
    return;
  gather(u, support_, point_);
  for (std::size_t c = 0; c < jacobians_.size(); ++c)
    jacobians_[c].freeze(t, std::span(point_).subspan(c * patch_.owned, patch_.owned), size);
}

template <int dim>
void FastPart<dim>::stage(const Stage &stage, std::span<const double> drive)
{
  const std::size_t rows = patch_.owned;
  for (std::size_t c = 0; c < jacobians_.size(); ++c)
    jacobians_[c].stage(stage.part(c * rows, rows),
                        drive.empty() ? drive : drive.subspan(c * rows, rows));
}

template class FastPart<2>;
template class FastPart<3>;

} // namespace mrock
