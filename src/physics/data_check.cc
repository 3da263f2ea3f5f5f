#include "physics/data_check.h"

#include "base/value_range.h"
#include "formulas/solution_terms.h"
#include "integrators/numerics/interval.h"

namespace mrock {

DataCheck::DataCheck(Operators &operators, double relative_tolerance)
    : operators_(operators), slack_share_(domain_slack(relative_tolerance)),
      at_start_(operators.equations().size()), so_far_(at_start_), now_(at_start_)
{}

void DataCheck::start(const Range &times, std::span<double> state)
{
  const double t = Interval{times.low, times.high}.at(0);
  const std::span<const double> u = operators_.begin_step(t, state);
  for (std::size_t c = 0; c < at_start_.size(); ++c)
    at_start_[c] = so_far_[c] =
        operators_.domain().processes.hull(finite_range_of(operators_.part(u, c)));

  // Data such as sin(t)/t are fine, as no stage reads them at the very start.
  if (const std::string fault = find_fault(t, state, true); !fault.empty()) {
    const std::string at_start = find_fault(times.low, state, true);
    throw InputError({}, at_start.empty() ? fault : at_start);
  }
  require_some_change(t, state);
}

// A conductivity may vanish, but not so that nothing can ever happen.
void DataCheck::require_some_change(double t, std::span<const double> state)
{
  Equation &first = operators_.equations().front();
  if (operators_.equations().size() > 1 || first.species().has_changing_cells ||
      first.data().placement.is_inert() || !first.data().sources.data.empty() ||
      operators_.reactions() != nullptr || operators_.has_prescribed_values() ||
      !first.species().point_sources.empty() || first.advection() != nullptr ||
      operators_.has_solution_terms() || first.assignments().conductivity_uses(var::t, var::t))
    return;
  const Domain &domain = operators_.domain();
  const std::string complaint = first.diffusion().complain_if_zero(t, operators_.solution(state));
  if (domain.processes.all(!complaint.empty() || domain.owned == 0))
    throw InputError({}, domain.processes.first_text(complaint));
}

std::string DataCheck::find_fault(double t, std::span<const double> state, bool is_thorough)
{
  if (!is_thorough && operators_.is_linear())
    return {};
  constexpr double rounding = 1e-12;
  std::vector<double> slacks;
  for (const Range &values : so_far_)
    slacks.push_back(slack_share_ * values.width() + rounding * values.magnitude());
  std::span<const double> u = operators_.solution(state);
  std::vector<double> clamped;
  if (plausible_ != Range::everything()) {
    clamped.reserve(u.size());
    for (const double value : u)
      clamped.push_back(std::clamp(value, plausible_.low, plausible_.high));
    u = clamped;
  }
  std::string fault = operators_.reactions() != nullptr
                          ? operators_.reactions()->find_fault(t, u, slacks, is_thorough)
                          : "";
  for (std::size_t c = 0; c < slacks.size(); ++c)
    if (std::string own = operators_.equations()[c].find_fault({t, operators_.part(u, c), u},
                                                               slacks[c], is_thorough);
        fault.empty())
      fault = std::move(own);
  return operators_.domain().processes.first_text(fault);
}

void DataCheck::record(std::span<const Range> values)
{
  now_.assign(values.begin(), values.end());
  for (std::size_t c = 0; c < values.size(); ++c)
    so_far_[c].include(values[c]);
}

void DataCheck::archive(const Archive &archive)
{
  for (std::size_t c = 0; c < now_.size(); ++c) {
    const Archive own = c == 0 ? archive : archive[std::to_string(c)];
    own("lowest_at_start", at_start_[c].low);
    own("highest_at_start", at_start_[c].high);
    own("lowest", so_far_[c].low);
    own("highest", so_far_[c].high);
    own("lowest_now", now_[c].low);
    own("highest_now", now_[c].high);
  }
}

} // namespace mrock
