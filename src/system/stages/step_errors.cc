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
  const double of_u =
      signal(operators.part(step.u.first, c), operators.part(step.u.last, c), processes);
  return of_state > 0
             ? std::clamp(slope * of_state / of_u, 1.0, most_widening * std::max(slope, 1.0))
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
    if (equation.enthalpy().is_state())
      scale<double>(error, error_factor(operators, c, step, !values.empty()), error);
    ++c;
  }
}

} // namespace mrock
