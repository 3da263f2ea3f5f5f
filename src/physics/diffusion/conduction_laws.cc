#include "physics/diffusion/conduction_laws.h"

#include "formulas/separation.h"
#include "formulas/solution_terms.h"

namespace mrock {

std::unique_ptr<ConductionLaws>
ConductionLaws::of(const Domain &domain, const Assignments &assignments, const LumpedData &data)
{
  auto laws = std::make_unique<ConductionLaws>(assignments);
  for (const TensorFormula *conductivity : assignments.conductions())
    if (!laws->add(*conductivity))
      return nullptr;
  return laws->tabulate(domain, data) ? std::move(laws) : nullptr;
}

bool ConductionLaws::add(const TensorFormula &conductivity)
{
  TensorFormula &in_space = formulas_in_space_.emplace_back(TensorFormula{{}, conductivity.place});
  std::optional<Factors> shared;
  for (const Expression &entry : conductivity.value) {
    const std::optional<Factors> own = factors_of(entry);
    if (!own ||
        (shared && entry != 0 && (own->time != shared->time || own->solution != shared->solution)))
      return false;
    in_space.value.push_back(own->space);
    if (entry != 0)
      shared = own;
  }
  const auto [space, time, solution] = shared.value_or(Factors());
  const auto same = std::ranges::find_if(laws_, [&, f = time, g = solution](const Law &law) {
    return law.time == f && law.solution == g;
  });
  law_of_[&in_space] = same - laws_.begin();
  if (same == laws_.end())
    laws_.push_back({time, solution, conductivity.place});
  for (auto *list : {&in_space_.conductivity, &in_space_.contact})
    std::replace(list->begin(), list->end(), &conductivity, &std::as_const(in_space));
  return true;
}

std::vector<Index> ConductionLaws::laws_in(const Domain &domain) const
{
  std::vector<Index> numbers(domain.conductors(), 0);
  for (Index c = 0, cells = domain.cells(); c < numbers.size() && laws_.size() > 1; ++c)
    numbers[c] = law_of_.at(in_space_.conduction(domain.label(c), c < cells));
  return numbers;
}

bool ConductionLaws::tabulate(const Domain &domain, const LumpedData &data)
{
  std::vector<Range> met(laws_.size(), Range::nothing());
  for (Index c = 0; const Index law : laws_in(domain))
    for (const Index row : domain.corners(c++))
      if (row < domain.owned && data.inverse_mass[row] > 0)
        met[law].include(data.initial_values[row]);

  for (std::size_t k = 0; k < laws_.size(); ++k) {
    const double lowest = domain.processes.hull(met[k]).low;
    if (laws_[k].solution == 1)
      continue;
    const double start = std::isfinite(lowest) ? lowest : 0;
    const Expression g = continued(laws_[k].solution, var::u);
    const double at_start = value_for(g, start);
    if (!(at_start >= 0 && at_start < 1e50))
      return false;

    // The integral counts from zero if it can. A law such as u^3 then keeps its digits there.
    const Expression clamped = Expression::apply("max", g, 0);
    const Range on_the_way =
        Encloser(clamped).along_u({0, 0, 0, 0, Range::between(0, start)}).value;
    laws_[k].table = {clamped, on_the_way.high <= 4 * at_start && value_for(g, 0) >= 0 ? 0 : start,
                      0, 0};
    if (!laws_[k].table.valid.contains(start))
      laws_[k].table = {clamped, start, 0, 0};
  }
  return true;
}

} // namespace mrock
