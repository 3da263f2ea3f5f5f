#include "system/split/fast_part.h"

#include "mesh/numbering.h"
#include "space/assembly/choice.h"

namespace mrock {

FastPart::FastPart(const Domain &domain, const MeshForce &force, const Mask &mask,
                   const Mask &admitted, Assembly assembly)
    : patch_(domain, mask, &admitted,
             [whole = force.equations().front().diffusion().stencil()](std::span<Index> rows) {
               if (whole != nullptr)
                 group_by_length(rows, [&](Index row) { return whole->row_length(row); });
             }),
      is_constant_(std::ranges::all_of(force.equations(), &Equation::is_linear))
{
  const OperatorKind kind = force.equations().front().diffusion_maker().kind();
  const auto assembler =
      make_assembler(kind == OperatorKind::stencil ? assembly : Assembly::direct, patch_.domain);
  const std::span<const Index> fast_rows = patch_.chosen_rows();
  for (const Equation &equation : force.equations()) {
    for (const Index row : patch_.rows)
      support_.push_back(jacobians_.size() * domain.owned + row);
    std::vector<double> inverse_mass;
    gather(equation.data().inverse_mass, fast_rows, inverse_mass);
    inverse_mass.resize(patch_.rows.size(), 0.0);
    gather(equation.data().mass, patch_.rows, masses_.emplace_back());
    for (std::size_t i = 0; i < inverse_mass.size(); ++i)
      masses_.back()[i] *= inverse_mass[i] > 0 ? 1 : 0;
    solvers_.emplace_back();
    diffusions_.push_back(
        equation.diffusion_maker()(patch_.domain, *assembler, std::move(inverse_mass)));
    jacobians_.emplace_back(equation, *diffusions_.back(), fast_rows);
  }
}

void FastPart::freeze(double t, std::span<const double> u, double size, Freezing purpose)
{
  if (is_constant_)
    return;
  point_ = {t, std::move(point_.u), size};
  gather(u, support_, point_.u);
  freeze(point_, purpose);
}

void FastPart::freeze(const Linearisation &point, Freezing purpose)
{
  for (const auto &diffusion : diffusions_)
    diffusion->set_species(point.u);
  for (std::size_t c = 0; c < jacobians_.size(); ++c)
    jacobians_[c].freeze(point.t,
                         std::span(point.u).subspan(c * patch_.rows.size(), patch_.rows.size()),
                         point.size, purpose);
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
    freeze(point_of_solves_, Freezing::for_stages);
  for (std::size_t c = 0; c < solvers_.size(); ++c) {
    if (!solvers_[c] || !diffusions_[c]->is_constant())
      solvers_[c].emplace(diffusions_[c]->frozen_edges(), masses_[c], patch_.domain.processes,
                          patch_.domain.exchange);
    solvers_[c]->set_slopes(jacobians_[c].slopes());
  }
}

void FastPart::solve(double a, std::span<double> v)
{
  if (!std::exchange(are_solvers_current_, true))
    update_solvers();
  for (std::size_t c = 0; c < solvers_.size(); ++c)
    solvers_[c]->solve(a * jacobians_[c].factor(),
                       v.subspan(c * patch_.rows.size(), patch_.rows.size()));
}

void FastPart::stage(const Stage &stage, std::span<const double> drive)
{
  const std::size_t rows = patch_.rows.size();
  for (std::size_t c = 0; c < jacobians_.size(); ++c)
    jacobians_[c].stage(stage.part(c * rows, rows),
                        drive.empty() ? drive : drive.subspan(c * rows, rows));
}

} // namespace mrock
