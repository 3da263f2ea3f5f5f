#include "system/split/fast_part.h"

#include "kernels/vectors.h"

namespace mrock {

FastPart::FastPart(Operators &operators, const Mask &mask, const RowFlags &admitted)
    : patch_(operators.domain(), mask, &admitted,
             [whole = operators.equations().front().diffusion().stencil()](std::span<Index> rows) {
               if (whole != nullptr)
                 group_by_length(rows, [&](Index row) { return whole->row_length(row); });
             }),
      is_constant_(std::ranges::all_of(operators.equations(), &Equation::is_linear)),
      linearisation_(operators, patch_), solvers_(operators.equations().size())
{
  for (const Equation &equation : operators.equations()) {
    for (const Index row : patch_.rows)
      support_.push_back(masses_.size() * operators.domain().owned + row);
    gather(equation.data().mass.active(), patch_.chosen_rows(), masses_.emplace_back());
    masses_.back().resize(patch_.rows.size(), 0.0);
  }
}

void FastPart::freeze(double t, std::span<const double> u, double size, Freezing purpose)
{
  if (is_constant_)
    return;
  gather(u, support_, u_);
  linearisation_.freeze(t, u_, size, purpose);
}

void FastPart::prepare_solves(double t, std::span<const double> u, double size)
{
  if (is_constant_)
    return;
  point_of_solves_ = {t, {}, size};
  gather(u, support_, point_of_solves_.u);
  are_solvers_current_ = false;
}

void FastPart::update_solvers()
{
  if (!is_constant_)
    linearisation_.freeze(point_of_solves_.t, point_of_solves_.u, point_of_solves_.size);
  for (std::size_t c = 0; c < solvers_.size(); ++c) {
    if (Diffusion &diffusion = linearisation_.diffusion(c);
        !solvers_[c] || !diffusion.is_constant())
      solvers_[c].emplace(diffusion.frozen_edges(), masses_[c], patch_.domain.processes,
                          patch_.domain.exchange);
    solvers_[c]->set_slopes(linearisation_.slopes(c));
  }
}

void FastPart::solve(double a, std::span<double> v)
{
  if (!std::exchange(are_solvers_current_, true))
    update_solvers();
  for (std::size_t c = 0; c < solvers_.size(); ++c)
    solvers_[c]->solve({a * linearisation_.factor(c)},
                       v.subspan(c * patch_.rows.size(), patch_.rows.size()));
}

} // namespace mrock
