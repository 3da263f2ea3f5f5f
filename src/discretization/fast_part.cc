#include "discretization/fast_part.h"

#include "mesh/numbering.h"

namespace mrock {

template <int dim>
FastPart<dim>::FastPart(const Domain<dim> &domain, const Assignments &assignments,
                        const LumpedData &data, const Mask &mask, const Diffusion<dim> &whole)
    : rows_(list_rows(domain, mask, whole)), patch_(domain.patch(rows_.support, rows_.fast)),
      diffusion_(patch_, assignments, inverse_mass(data), whole.kind()),
      reactions_(data, support().first(rows_.fast)),
      is_constant_(reactions_.empty() && !conductivity_uses(assignments, var::t, var::u))
{}

template <int dim>
typename FastPart<dim>::Rows FastPart<dim>::list_rows(const Domain<dim> &domain, const Mask &mask,
                                                      const Diffusion<dim> &whole)
{
  const std::vector<double> is_near = domain.spread(mask);
  Rows rows;
  for (Index i = 0; i < domain.owned; ++i)
    if (is_near[i] != 0)
      rows.support.push_back(i);
  const auto slow = std::stable_partition(rows.support.begin(), rows.support.end(),
                                          [&](Index i) { return mask[i] != 0; });
  rows.fast = slow - rows.support.begin();
  group_by_length({rows.support.data(), rows.fast},
                  [&](Index row) { return whole.row_length(row); });
  return rows;
}

template <int dim>
std::vector<double> FastPart<dim>::inverse_mass(const LumpedData &data) const
{
  std::vector<double> values;
  gather(data.inverse_mass, support().first(rows_.fast), values);
  values.resize(support().size(), 0.0);
  return values;
}

template <int dim>
void FastPart<dim>::set_point(double t, std::span<const double> u, double size)
{
  if (is_constant_)
    return;
  gather(u, support(), point_);
  diffusion_.set_point(t, point_);
  if (!reactions_.empty())
    reactions_.differentiate(t, point_, size, slopes_);
}

template <int dim>
void FastPart<dim>::stage(const Stage &stage, std::span<const DenseTerm> terms)
{
  diffusion_.stage(stage, terms);
  for (std::size_t i = 0; i < slopes_.size(); ++i)
    stage.next[i] += stage.step * slopes_[i] * stage.current[i];
}

template class FastPart<2>;
template class FastPart<3>;

} // namespace mrock
