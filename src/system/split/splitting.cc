#include "system/split/splitting.h"

namespace mrock {

namespace {

/// The vertices that have a species whose value is not prescribed.
RowFlags free_vertices(const Operators &operators)
{
  RowFlags is_free(operators.domain().owned, 0);
  for (const Equation &equation : operators.equations())
    std::ranges::transform(is_free, equation.data().constraints.free_rows(), is_free.begin(),
                           std::bit_or());
  return is_free;
}

} // namespace

Splitting::Splitting(Operators &operators, const SolverOptions &options,
                     const IntegratorSettings &time, const OperatorTraits &traits)
    : operators_(operators), fast_region_(options.fast_region),
      is_multirate_(is_multirate(time.method)),
      chooser_(operators.domain(), free_vertices(operators), SplitCosts(options, time, traits))
{}

SplitPlan Splitting::plan_for(const std::vector<double> &bounds) const
{
  if (!is_multirate_)
    return {Mask(bounds.size(), 0)};
  if (fast_region_)
    return chooser_.plan_for(chooser_.where(*fast_region_, operators_.space().vertices()), bounds);
  return chooser_.cheapest(bounds);
}

void Splitting::adopt(SplitPlan plan)
{
  plan_ = std::move(plan);
  parts_ = chooser_.parts_of(mask());
  fast_ = std::make_unique<FastPart>(operators_, mask(), chooser_.admitted(mask()));
  support_rows_ = operators_.domain().processes.sum(static_cast<double>(fast_->support().size())) /
                  operators_.equations().size();
}

bool Splitting::revise(const std::vector<double> &bounds)
{
  constexpr double worthwhile_share =
      0.8; // a new split costs a set-up, and a measurement of the radii
  if (!is_multirate_ || fast_region_)
    return false;
  SplitPlan plan = chooser_.cheapest(bounds);
  if (chooser_.cost(plan, bounds) >= worthwhile_share * cost(bounds))
    return false;
  adopt(std::move(plan));
  return true;
}

double Splitting::inner_stage_cost() const
{
  return is_multirate_ && !fast_region_ ? chooser_.costs().inner_stage(support_rows_) : 0;
}

double Splitting::predicted_gain(const std::vector<double> &bounds) const
{
  return support_rows_ > 0 ? chooser_.cost({Mask(mask().size(), 0)}, bounds) / cost(bounds) : 1;
}

void Splitting::archive(const Archive &archive)
{
  std::vector<double> values(mask().begin(), mask().end());
  bool is_direct = direct_solve_cost().has_value();
  double cost = direct_solve_cost().value_or(0); // a checkpoint may not have it
  archive("mask", values, {FieldKind::Place::vertex});
  archive("is_direct", is_direct);
  archive("direct_solve_cost", cost);
  if (!archive.is_loading())
    return;
  if (operators_.domain().processes.all(values.empty())) // on a new mesh, until it is chosen
    return adopt({Mask(operators_.domain().owned, 0)});
  SplitPlan plan{Mask(values.begin(), values.end())};
  if (is_direct)
    plan.direct_solve_cost = cost > 0 ? cost : chooser_.direct_solve_cost(plan.mask);
  adopt(std::move(plan));
}

} // namespace mrock
