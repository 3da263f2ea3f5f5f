#include "discretization/fast_part.h"

#include "discretization/assembly/choice.h"
#include "mesh/numbering.h"

namespace mrock {

template <int dim>
FastPart<dim>::FastPart(const Domain<dim> &domain, const MeshForce<dim> &force, const Mask &mask,
                        const Mask &admitted, Assembly assembly)
    : rows_(list_rows(domain, mask, admitted, force.equations().front().diffusion().stencil())),
      patch_(domain.patch(rows_.all, std::move(rows_.cells))), is_constant_(force.is_linear())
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
    gather(equation.data().mass, rows_.all, masses_.emplace_back());
    for (std::size_t i = 0; i < inverse_mass.size(); ++i)
      masses_.back()[i] *= inverse_mass[i] > 0 ? 1 : 0;
    solvers_.emplace_back();
    diffusions_.emplace_back(patch_, *assembler, equation.assignments(), std::move(inverse_mass),
                             equation.diffusion().kind());
    jacobians_.emplace_back(equation, diffusions_.back(), fast_rows);
  }
}

template <int dim>
typename FastPart<dim>::Rows FastPart<dim>::list_rows(const Domain<dim> &domain, const Mask &mask,
                                                      const Mask &admitted,
                                                      const DistributedStencil *whole)
{
  std::vector<double> is_fast;
  std::vector<double> is_admitted;
  domain.exchange.extend(mask, is_fast);
  domain.exchange.extend(admitted, is_admitted);
  Rows rows;
  std::vector<bool> is_near(is_fast.size(), false);
  for (const Cell<dim> &cell : domain.mesh.cells) {
    const auto &corners = cell.vertices;
    if (std::none_of(corners.begin(), corners.end(), [&](Index i) { return is_fast[i] != 0; }) ||
        std::any_of(corners.begin(), corners.end(), [&](Index i) { return is_admitted[i] == 0; }))
      continue;
    for (const Index i : corners)
      is_near[i] = true;
    if (std::any_of(corners.begin(), corners.end(),
                    [&](Index i) { return i < domain.owned && mask[i] != 0; }))
      rows.cells.push_back(cell);
  }
  for (Index i = 0; i < domain.owned; ++i)
    if (is_near[i] || mask[i] != 0)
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
  point_ = {t, std::move(point_.u), size};
  gather(u, support_, point_.u);
  freeze(point_);
}

template <int dim>
void FastPart<dim>::freeze(const Linearisation &point)
{
  for (std::size_t c = 0; c < jacobians_.size(); ++c)
    jacobians_[c].freeze(point.t, std::span(point.u).subspan(c * patch_.owned, patch_.owned),
                         point.size);
}

template <int dim>
void FastPart<dim>::prepare_solves(double t, std::span<const double> u, double size)
{
  if (is_constant_)
    return;
  point_of_solves_ = {t, {}, size};
  gather(u, support_, point_of_solves_.u);
  are_solvers_current_ = false;
}

template <int dim>
void FastPart<dim>::update_solvers()
{
  if (!is_constant_)
    freeze(point_of_solves_);
  for (std::size_t c = 0; c < solvers_.size(); ++c) {
    if (!solvers_[c] || !diffusions_[c].is_constant())
      solvers_[c].emplace(diffusions_[c].frozen_edges(), masses_[c], patch_.processes,
                          patch_.exchange);
    solvers_[c]->set_slopes(jacobians_[c].slopes());
  }
}

template <int dim>
void FastPart<dim>::solve(double a, std::span<double> v)
{
  if (!std::exchange(are_solvers_current_, true))
    update_solvers();
  for (std::size_t c = 0; c < solvers_.size(); ++c)
    solvers_[c]->solve(a * jacobians_[c].factor(), v.subspan(c * patch_.owned, patch_.owned));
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
