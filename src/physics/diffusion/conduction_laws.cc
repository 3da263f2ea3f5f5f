#include "physics/diffusion/conduction_laws.h"

#include "base/value_range.h"
#include "formulas/separation.h"
#include "formulas/solution_terms.h"

namespace mrock {

namespace {

/// 1 or -1 if no two of the values have opposite signs, and otherwise zero.
double common_sign(std::span<const double> values, const Communicator &processes)
{
  const Range range = processes.hull(range_of(values));
  return range.low >= 0 ? 1 : range.high <= 0 ? -1 : 0;
}

/// The sign that a factor k(x) of this conductivity has where that holds.
double sign_in_space(const Expression &k, const TensorFormula &conductivity,
                     const Placement &placement)
{
  if (k.is_constant())
    return k() < 0 ? -1 : 1;
  const Domain &domain = placement.space().domain();
  std::vector<Index> own;
  for (Index c = 0, cells = domain.cells(), count = domain.conductors(); c < count; ++c)
    if (placement.assignments().conduction(domain.label(c), c < cells) == &conductivity)
      own.push_back(c);
  return common_sign(own.empty() ? std::vector<double>() : domain.centres(own).values(k),
                     domain.processes);
}

/// The sign with which a factor f(t) starts. If that changes, so does the sign of the conductivity,
/// and the run stops there.
double sign_in_time(const Expression &f, const Range &times)
{
  constexpr int samples = 1000;
  for (int k = 0; k < samples; ++k)
    if (const double value =
            value_at(f, std::array{0.0}, std::lerp(times.low, times.high, (k + 1e-6) / samples));
        value != 0)
      return value < 0 ? -1 : 1;
  return 1;
}

} // namespace

std::unique_ptr<ConductionLaws> ConductionLaws::of(const Placement &placement,
                                                   const SpeciesCalibration &calibration)
{
  const Assignments &assignments = placement.assignments();
  auto laws = std::make_unique<ConductionLaws>(assignments);
  for (const TensorFormula *conductivity : assignments.conductions()) {
    const auto found = calibration.lowest_values.find(conductivity);
    if (!laws->add(placement, *conductivity,
                   found != calibration.lowest_values.end() ? found->second : HUGE_VAL))
      return nullptr;
  }
  return laws->tabulate(placement.studies()) ? std::move(laws) : nullptr;
}

bool ConductionLaws::add(const Placement &placement, const TensorFormula &conductivity,
                         double lowest)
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
  auto [space, time, solution] = shared.value_or(Factors());

  // However the product is spelt, k(x) and f(t) are to be positive. g(u) then has the sign of it
  // all.
  const double of_time = sign_in_time(time, placement.times());
  const double of_space =
      solution == 1 ? of_time : sign_in_space(in_space.value[0], conductivity, placement);
  if (of_space == 0)
    return false;
  for (Expression &entry : in_space.value)
    entry = Expression::apply("*", std::move(entry), of_space);
  time = Expression::apply("*", std::move(time), of_time);
  solution = Expression::apply("*", std::move(solution), of_space * of_time);
  const auto same = std::ranges::find_if(laws_, [&, f = time, g = solution](const Law &law) {
    return law.time == f && law.solution == g;
  });
  law_of_[&in_space] = same - laws_.begin();
  if (same == laws_.end())
    laws_.push_back({time, solution, conductivity.place});
  Law &law = laws_[law_of_[&in_space]];
  law.lowest = std::min(law.lowest, lowest);
  for (auto *list : {&in_space_.conductivity, &in_space_.contact})
    std::replace(list->begin(), list->end(), &conductivity, &std::as_const(in_space));
  return true;
}

std::vector<Index> ConductionLaws::laws_in(const Domain &domain) const
{
  std::vector<Index> numbers(domain.conductors(), 0);
  if (laws_.size() > 1)
    for (Index c = 0, cells = domain.cells(); c < numbers.size(); ++c)
      numbers[c] = law_of_.at(in_space_.conduction(domain.label(c), c < cells));
  return numbers;
}

bool ConductionLaws::tabulate(Studies &studies)
{
  for (Law &law : laws_) {
    if (law.solution == 1)
      continue;
    const double start = std::isfinite(law.lowest) ? law.lowest : 0;
    const Expression g = continued(law.solution, var::u);
    const double at_start = value_for(g, start);
    if (!(at_start >= 0 && at_start < 1e50))
      return false;

    // The integral counts from zero if it can. A law such as u^3 then keeps its digits there.
    const Expression clamped = Expression::apply("max", g, 0);
    const Range on_the_way =
        Encloser(clamped).along_u({0, 0, 0, 0, Range::between(0, start)}).value;
    law.table = studies.law(
        clamped, on_the_way.high <= 4 * at_start && value_for(g, 0) >= 0 ? 0 : start, 0, 0);
    if (!law.table.valid.contains(start))
      law.table = studies.law(clamped, start, 0, 0);
  }
  return true;
}

} // namespace mrock
