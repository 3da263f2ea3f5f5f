#include "physics/linearisation.h"

#include "integrators/numerics/norms.h"
#include "kernels/vectors.h"
#include "space/assembly/choice.h"
#include <numeric>

namespace mrock {

Linearisation::Linearisation(Operators &operators)
    : operators_(operators), rows_(operators.domain().owned), own_rows_(rows_)
{
  std::vector<Index> rows(rows_);
  std::iota(rows.begin(), rows.end(), 0);
  for (Equation &equation : operators.equations())
    add_block(equation, equation.diffusion(), rows);
}

Linearisation::Linearisation(Operators &operators, const Patch &patch)
    : operators_(operators), rows_(patch.rows.size()), own_rows_(patch.chosen)
{
  const bool has_stencil =
      operators.equations().front().diffusion_maker().kind() == OperatorKind::stencil;
  const auto assembler =
      make_assembler(has_stencil ? operators.space().assembly() : Assembly::direct, patch.domain);
  for (const Equation &equation : operators.equations()) {
    std::vector<double> inverse_mass;
    gather(equation.data().mass.inverse(), patch.chosen_rows(), inverse_mass);
    inverse_mass.resize(rows_, 0.0);
    diffusions_of_patch_.push_back(
        equation.diffusion_maker()(patch.domain, *assembler, std::move(inverse_mass)));
    add_block(equation, *diffusions_of_patch_.back(), patch.chosen_rows());
  }
}

void Linearisation::add_block(const Equation &equation, Diffusion &diffusion,
                              std::span<const Index> rows)
{
  blocks_.push_back({&diffusion});
  for (const auto &term : equation.terms())
    if (auto function = term->slopes_at(rows))
      blocks_.back().slope_functions.push_back(std::move(function));
}

void Linearisation::freeze(double t, std::span<const double> u, double size, Freezing purpose)
{
  for (std::size_t c = 0; c < species(); ++c)
    freeze(c, t, u, size, purpose);
}

void Linearisation::freeze(std::size_t species, double t, std::span<const double> u, double size,
                           Freezing purpose)
{
  Block &block = blocks_[species];
  const std::span<const double> own = u.subspan(species * rows_, rows_);
  block.factor = operators_.equations()[species].enthalpy().largest_slope();
  block.diffusion->set_species(u);
  block.diffusion->freeze(t, own, purpose);
  block.slopes.values.assign(block.slope_functions.empty() ? 0 : own_rows_, 0.0);
  block.slopes.pinned.clear();
  for (const auto &add_slopes : block.slope_functions)
    add_slopes(t, own, size, block.slopes);
}

void Linearisation::stage(const Stage &stage, std::span<const double> drive)
{
  for (std::size_t c = 0; c < species(); ++c)
    this->stage(blocks_[c], stage.part(c * rows_, rows_),
                drive.empty() ? drive : drive.subspan(c * rows_, rows_));
}

void Linearisation::stage(Block &block, const Stage &stage, std::span<const double> drive)
{
  const auto &[slopes, pinned] = block.slopes;
  pinned_values_.clear();
  if (!drive.empty())
    for (const Index row : pinned)
      pinned_values_.push_back(stage.extrapolation(row) + stage.step * drive[row]);

  Stage scaled = stage;
  scaled.step *= block.factor;
  const DenseTerm term{drive.data(), 1 / block.factor};
  block.diffusion->frozen_stage(scaled, {&term, drive.empty() ? 0U : 1U});
  for (std::size_t i = 0; i < slopes.size(); ++i)
    stage.next[i] += scaled.step * slopes[i] * stage.current[i];
  for (std::size_t k = 0; k < pinned_values_.size(); ++k)
    stage.next[pinned[k]] = pinned_values_[k];
}

std::vector<double> Linearisation::bounds()
{
  std::vector<double> largest(rows_, 0.0);
  for (Block &block : blocks_) {
    const std::vector<double> &by_diffusion = block.diffusion->bounds();
    const std::vector<double> &slopes = block.slopes.values;
    for (std::size_t i = 0; i < rows_; ++i) {
      const double bound =
          block.factor * (by_diffusion[i] + (i < slopes.size() ? std::abs(slopes[i]) : 0));
      largest[i] = std::max(largest[i], std::isnan(bound) ? HUGE_VAL : bound);
    }
  }
  return largest;
}

void Linearisation::list_transport(std::size_t species, const ForcePoint &point,
                                   const std::function<void(const Entry &)> &visit)
{
  const Domain &domain = operators_.domain();
  const Equation &equation = operators_.equations()[species];
  Block &block = blocks_[species];
  freeze(species, point.t, point.all_components, domain.processes.max(largest_magnitude(point.u)));
  if (!block.edges || !block.diffusion->is_constant())
    block.edges = block.diffusion->frozen_edges();

  std::vector<double> by_state(rows_); // the slope of u
  for (Index row = 0; row < rows_; ++row)
    by_state[row] = equation.enthalpy().slope(row, point.u[row]);
  domain.exchange.extend(std::vector(by_state), by_state);

  const auto list_edges = [&](const EdgeWeights &edges, const std::vector<double> &scales) {
    for (Index row = 0; row < rows_; ++row) {
      double sum = 0;
      for (std::size_t p = edges.starts[row]; p < edges.starts[row + 1]; ++p) {
        const Index column = edges.columns[p];
        visit({row, column, species, species, edges.weights[p] * scales[column]});
        sum += edges.weights[p];
      }
      visit({row, row, species, species, -sum * scales[row]});
    }
  };
  list_edges(*block.edges, by_state);
  for (Index row = 0; row < block.slopes.values.size(); ++row)
    visit({row, row, species, species, block.slopes.values[row] * by_state[row]});
  if (Advection *advection = equation.advection())
    list_edges(advection->jacobian(point), advection->carried_slopes(point.u));
}

void Linearisation::for_each_entry(double t, std::span<const double> state,
                                   const std::function<void(const Entry &)> &visit)
{
  MROCK_ASSERT(diffusions_of_patch_.empty(), "a patch has only the symmetric part");
  const std::span<const double> u = operators_.solution(state);
  for (std::size_t c = 0; c < species(); ++c)
    list_transport(c, operators_.point(c, t, u, state), visit);
  if (Reactions *reactions = operators_.reactions())
    reactions->for_each_entry(t, u, [&](Index row, std::size_t k, std::size_t l, double value) {
      visit({row, row, k, l, value});
    });
}

} // namespace mrock
