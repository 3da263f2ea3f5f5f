#include "system/split/fast_part.h"

#include "kernels/vectors.h"
#include "mesh/numbering.h"
#include <numeric>

namespace mrock {

FastPart::FastPart(Operators &operators, const Mask &mask, const RowFlags &admitted)
    : operators_(operators),
      patch_(operators.domain(), mask, &admitted,
             [whole = operators.equations().front().diffusion().stencil()](std::span<Index> rows) {
               if (whole != nullptr)
                 group_by_length(rows, [&](Index row) { return whole->row_length(row); });
             }),
      is_constant_(std::ranges::all_of(operators.equations(), &Equation::is_linear)),
      linearisation_(operators, patch_), edges_(operators.equations().size()),
      solvers_(edges_.size())
{
  for (std::size_t c = 0; c < solvers_.size(); ++c)
    for (const Index row : patch_.rows)
      support_.push_back(c * operators.domain().owned + row);
  if (Reactions *reactions = operators.reactions()) {
    reactions->set_fast_rows(patch_.chosen_rows());
    is_constant_ &= !reactions->may_pin();
  }
}

void FastPart::begin_step(double t, std::span<const double> u, bool has_direct_solves)
{
  are_solvers_current_ &= is_constant_ && !has_reactions_;
  has_reactions_ = averages_locally_ = false;
  if (has_direct_solves && !is_constant_) {
    time_of_solves_ = t;
    gather(u, support_, u_of_solves_);
  }
}

void FastPart::include_reactions(double t, std::span<const double> u, double a)
{
  if (!reactions_)
    reactions_.emplace(operators_, patch_);
  reactions_->freeze(t, u);
  has_reactions_ = true;
  averages_locally_ = a > 0;
  are_solvers_current_ = false;
  operators_.reactions()->average_fast_rows(a);
  if (averages_locally_)
    reactions_->prepare_average(a);
}

void FastPart::freeze(double t, std::span<const double> u, Freezing purpose)
{
  if (is_constant_)
    return;
  gather(u, support_, u_);
  linearisation_.freeze(t, u_, purpose);
}

void FastPart::stage(const Stage &stage, std::span<const double> drive)
{
  if (!has_reactions_)
    return linearisation_.stage(stage, drive);
  if (!averages_locally_) // only to measure an error, beside direct solves
    reactions_->prepare_average(0);
  force_.resize(drive.size());
  diffuse(stage.current, force_);
  reactions_->add_and_average(stage.current, force_);
  std::ranges::transform(force_, drive, force_.begin(), std::plus());
  stage.update(force_);
}

void FastPart::update_solvers()
{
  if (!is_constant_)
    linearisation_.freeze(time_of_solves_, u_of_solves_);
  for (std::size_t c = 0; c < solvers_.size(); ++c)
    if (Diffusion &diffusion = linearisation_.diffusion(c);
        edges_[c].rows() == 0 || !diffusion.is_constant()) {
      edges_[c] = diffusion.frozen_edges();
      if (!diffusion.is_constant())
        solvers_[c].reset();
    }
  if (is_coupled())
    return update_coupled_solver();

  for (std::size_t c = 0; c < solvers_.size(); ++c) {
    if (!solvers_[c]) {
      std::vector<double> mass;
      gather(operators_.equations()[c].data().mass.active(), patch_.chosen_rows(), mass);
      mass.resize(patch_.rows.size(), 0.0);
      solvers_[c].emplace(edges_[c], mass, patch_.domain.processes, patch_.domain.exchange);
    }
    std::vector<double> slopes(has_reactions_ ? patch_.chosen : 0);
    for (Index i = 0; i < slopes.size(); ++i)
      slopes[i] = reactions_->entry(i, c, c) / linearisation_.factor(c);
    solvers_[c]->set_slopes(slopes);
  }
}

// Its unknowns are those of the vectors, with the processes in turn.
void FastPart::update_coupled_solver()
{
  const Index rows = patch_.rows.size();
  if (!coupled_solver_)
    coupled_solver_.emplace(support_.size(), patch_.domain.processes);
  const Index first = coupled_solver_->first_row();
  std::vector<LuSolver::Entry> entries;
  for (std::size_t c = 0; c < edges_.size(); ++c) {
    std::vector<Index> numbers(rows);
    std::iota(numbers.begin(), numbers.end(), first + c * rows);
    numbers = patch_.domain.exchange.with_ghosts(std::move(numbers));
    const EdgeWeights &edges = edges_[c];
    for (Index i = 0; i < rows; ++i)
      for (std::size_t p = edges.starts[i]; p < edges.starts[i + 1]; ++p) {
        const double weight = linearisation_.factor(c) * edges.weights[p];
        entries.push_back({numbers[i], numbers[edges.columns[p]], weight});
        entries.push_back({numbers[i], numbers[i], -weight});
      }
  }
  for (const auto &[k, l] : reactions_->pairs())
    for (Index i = 0; i < patch_.chosen; ++i)
      entries.push_back({static_cast<Index>(first + k * rows + i),
                         static_cast<Index>(first + l * rows + i), reactions_->entry(i, k, l)});
  coupled_solver_->set_jacobian(entries);
}

void FastPart::solve(double a, std::span<double> v)
{
  if (!std::exchange(are_solvers_current_, true))
    update_solvers();
  if (is_coupled()) {
    coupled_solver_->solve({a}, v);
    return;
  }
  for (std::size_t c = 0; c < solvers_.size(); ++c)
    solvers_[c]->solve({a * linearisation_.factor(c)},
                       v.subspan(c * patch_.rows.size(), patch_.rows.size()));
}

} // namespace mrock
