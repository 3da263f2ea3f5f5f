#include "system/stages/step_errors.h"

#include "base/value_range.h"
#include "kernels/vectors.h"

namespace mrock {

namespace {

/// The size by which the tolerance measures a field.
double signal(std::span<const double> before, std::span<const double> after,
              const Communicator &processes)
{
  constexpr double steps_of_a_motion = 30; // a body that heats up evenly has no spread
  const auto change = [&](std::size_t i) { return std::abs(after[i] - before[i]); };
  return std::max(processes.hull(range_of(after)).width(),
                  steps_of_a_motion * processes.max(range_of(after.size(), change).high));
}

// The u of a row that ends its melting or freezing runs off, until its neighbours answer. After the
// last stage they cannot, and the scheme's estimate knows nothing of it.
void add_errors_of_late_ends(const Operators &operators, std::size_t c, const EndedStep &step)
{
  const Enthalpy &enthalpy = operators.equations()[c].enthalpy();
  const std::span<const double> first = operators.part(step.u.first, c);
  const std::span<const double> last = operators.part(step.u.last, c);
  const std::span<double> error = operators.part(step.error, c);
  const double slope = enthalpy.largest_slope();
  for (const Range &melting : enthalpy.melting_ranges())
    for (Index i = 0; i < error.size(); ++i)
      if (melting.contains(first[i]) && !melting.contains(last[i]) && enthalpy.is_state(i) &&
          enthalpy.law(i).capacity(first[i]) > 2 * enthalpy.law(i).capacity(last[i])) {
        const double beyond =
            std::abs(last[i] - std::clamp(last[i], melting.low, melting.high)) / slope;
        const double change =
            std::abs(operators.part(step.state, c)[i] - operators.part(step.start, c)[i]);
        error[i] =
            std::max(std::abs(error[i]),
                     beyond * std::min(1.0, step.unseen / 2 * std::min(beyond / change, 1.0)));
      }
}

/// A front that is narrower than a cell stands at each vertex in turn. The error of that staircase
/// is far above the tolerance, so the steps may have this many times their usual one, as long as
/// the heat has no more.
constexpr double room_at_a_front = 10;

bool has_sharp_front(const Enthalpy &enthalpy, std::span<const double> u,
                     const Communicator &processes)
{
  constexpr double narrow_share = 0.01;
  const Range values = processes.hull(range_of(u));
  return processes.any(std::ranges::any_of(enthalpy.melting_ranges(), [&](const Range &melting) {
    return melting.width() < narrow_share * values.width() && melting.low <= values.high &&
           melting.high >= values.low;
  }));
}

// The tolerance is applied to the state, whose range a latent heat widens.
double error_factor(const Operators &operators, std::size_t c, const EndedStep &step,
                    bool follows_spread)
{
  constexpr double most_widening = 100; // u may rest at a melting point, with no signal at all
  const Equation &equation = operators.equations()[c];
  const double slope = equation.enthalpy().largest_slope();
  if (!follows_spread || equation.species().absolute_tolerance)
    return slope;
  const Communicator &processes = operators.domain().processes;
  const double of_state =
      signal(operators.part(step.start, c), operators.part(step.state, c), processes);
  const std::span<const double> u = operators.part(step.u.last, c);
  const double of_u = signal(operators.part(step.u.first, c), u, processes);
  const double room = has_sharp_front(equation.enthalpy(), u, processes) ? room_at_a_front : 1;
  return of_state > 0
             ? std::clamp(slope * of_state / of_u / room, 1.0, most_widening * std::max(slope, 1.0))
             : 1;
}

} // namespace

void complete_errors(Operators &operators, const EndedStep &step, std::span<const Range> values)
{
  const Domain &domain = operators.domain();
  for (std::size_t c = 0; const Equation &equation : operators.equations()) {
    const std::span<double> error = operators.part(step.error, c);
    for (const auto &term : equation.terms())
      term->end_step(operators.part(step.state, c), error);
    if (Reactions *reactions = operators.reactions())
      reactions->add_errors(c, {.times = step.times,
                                .first = {step.u.first, domain.owned},
                                .last = {step.u.last, domain.owned},
                                .error = error,
                                .spread = values.empty() ? 0 : values[c].width(),
                                .known_error = domain.processes.max(largest_magnitude(error))});
    if (step.unseen > 0)
      add_errors_of_late_ends(operators, c, step);
    if (equation.enthalpy().is_state())
      scale<double>(error, error_factor(operators, c, step, !values.empty()), error);
    ++c;
  }
}

} // namespace mrock
