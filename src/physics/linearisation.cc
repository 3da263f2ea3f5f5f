#include "physics/linearisation.h"

#include "kernels/vectors.h"
#include "space/assembly/choice.h"
#include <numeric>

namespace mrock {

Linearisation::Linearisation(Operators &operators)
    : operators_(operators), rows_(operators.domain().owned)
{
  for (Equation &equation : operators.equations())
    blocks_.push_back({&equation.diffusion()});
}

Linearisation::Linearisation(Operators &operators, const Patch &patch)
    : operators_(operators), rows_(patch.rows.size())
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
    blocks_.push_back({diffusions_of_patch_.back().get()});
  }
  if (operators.reactions() != nullptr && operators.reactions()->may_pin()) {
    positions_.assign(operators.domain().owned, rows_);
    for (Index i = 0; i < patch.chosen; ++i)
      positions_[patch.rows[i]] = i;
  }
}

void Linearisation::freeze(double t, std::span<const double> u, Freezing purpose)
{
  for (std::size_t c = 0; c < species(); ++c) {
    Block &block = blocks_[c];
    block.factor = operators_.equations()[c].enthalpy().largest_slope();
    block.diffusion->set_species(u);
    block.diffusion->freeze(t, u.subspan(c * rows_, rows_), purpose);
    block.pinned.clear();
    if (!positions_.empty())
      for (const Index row : operators_.reactions()->pinned(c))
        if (positions_[row] < rows_)
          block.pinned.push_back(positions_[row]);
  }
}

std::vector<double> Linearisation::own_slopes(double t, std::span<const double> u)
{
  std::vector<double> slopes = operators_.slopes_of_terms(t, u);
  Reactions *const reactions = operators_.reactions();
  if (reactions == nullptr)
    return slopes;
  slopes.resize(u.size(), 0.0);
  reactions->list_slopes(t, u, Reactions::Rows::all, [&](const RateSlopes &block) {
    if (block.species == block.by)
      for (std::size_t i = 0; i < block.rows.size(); ++i)
        slopes[block.species * rows_ + block.rows[i]] += block.values[i];
  });
  return slopes;
}

void Linearisation::stage(const Stage &stage, std::span<const double> drive)
{
  for (std::size_t c = 0; c < species(); ++c)
    this->stage(blocks_[c], stage.part(c * rows_, rows_),
                drive.empty() ? drive : drive.subspan(c * rows_, rows_));
}

void Linearisation::stage(Block &block, const Stage &stage, std::span<const double> drive)
{
  const std::vector<Index> &pinned = block.pinned;
  pinned_values_.clear();
  if (!drive.empty())
    for (const Index row : pinned)
      pinned_values_.push_back(stage.extrapolation(row) + stage.step * drive[row]);

  Stage scaled = stage;
  scaled.step *= block.factor;
  const DenseTerm term{drive.data(), 1 / block.factor};
  block.diffusion->frozen_stage(scaled, {&term, drive.empty() ? 0U : 1U});

  for (std::size_t k = 0; k < pinned_values_.size(); ++k)
    stage.next[pinned[k]] = pinned_values_[k];
}

std::vector<double> Linearisation::bounds()
{
  std::vector<double> largest(rows_, 0.0);
  for (Block &block : blocks_) {
    const std::vector<double> &by_diffusion = block.diffusion->bounds();

    for (std::size_t i = 0; i < rows_; ++i) {
      const double bound = block.factor * by_diffusion[i];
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

  if (!block.edges || !block.diffusion->is_constant())
    block.edges = block.diffusion->frozen_edges();

  std::vector<double> by_state(rows_); // the slope of u
  for (Index row = 0; row < rows_; ++row)
    by_state[row] = equation.enthalpy().slope(row, point.u[row]);
  std::ranges::transform(by_state, block.diffusion->frozen_scales(), by_state.begin(),
                         std::multiplies());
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

  if (Advection *advection = equation.advection()) {
    list_edges(advection->jacobian(point), std::vector(by_state.size(), 1.0));
  }
}

void Linearisation::for_each_entry(double t, std::span<const double> state,
                                   const std::function<void(const Entry &)> &visit)
{
  MROCK_ASSERT(diffusions_of_patch_.empty(), "a patch has only the symmetric part");
  const std::span<const double> u = operators_.solution(state);
  freeze(t, u);
  for (std::size_t c = 0; c < species(); ++c)
    list_transport(c, operators_.point(c, t, u, state), visit);
  const std::vector<double> slopes = operators_.slopes_of_terms(t, u);
  for (std::size_t i = 0; i < slopes.size(); ++i) {
    const auto row = static_cast<Index>(i % rows_);
    visit({row, row, i / rows_, i / rows_,
           slopes[i] * operators_.equations()[i / rows_].enthalpy().slope(row, u[i])});
  }
  if (Reactions *reactions = operators_.reactions())
    reactions->list_slopes(t, u, Reactions::Rows::all, [&](const RateSlopes &block) {
      const Enthalpy &enthalpy = operators_.equations()[block.by].enthalpy();
      for (std::size_t i = 0; const Index row : block.rows)
        visit({row, row, block.species, block.by,
               block.values[i++] * enthalpy.slope(row, u[block.by * rows_ + row])});
    });
}

} // namespace mrock
