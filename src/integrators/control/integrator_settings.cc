#include "integrators/integrator_settings.h"

#include "integrators/numerics/schedule.h"
#include "integrators/steppers/method.h"
#include "integrators/steppers/rock2.h"

#include <algorithm>
#include <cmath>

namespace mrock {

std::optional<SettingsFault> find_fault(const IntegratorSettings &s)
{
  if (static_cast<std::size_t>(s.method) >= method_names.size())
    return {{"Method", "it is not one of the methods"}};
  const double duration = s.end_time - s.start_time;
  const Scheme &scheme = explicit_scheme(s.method);
  const double resolution =
      Schedule::resolution * std::max(std::abs(s.start_time), std::abs(s.end_time));
  const unsigned fewest = scheme.fewest_stages();
  const unsigned outer_stages = s.outer_stages.value_or(fewest);

  if (!std::isfinite(duration) || !Schedule::is_before(s.start_time, s.end_time))
    return {{"End time", "it must come after the start time"}};
  if (!std::all_of(s.stop_times.begin(), s.stop_times.end(),
                   [](double t) { return std::isfinite(t); }))
    return {{"Stop times", "they must be numbers"}};
  if (!std::all_of(s.signals.begin(), s.signals.end(),
                   [](const auto &f) { return static_cast<bool>(f); }))
    return {{"signals", "one of these functions is empty"}};
  if (s.step_size && !(*s.step_size > resolution))
    return {{"Step size", "it must be positive, and large enough to change the time"}};
  if (!s.step_size && scheme.estimate_order() == 0)
    return {{"Method", "mrkc and rkc1 have no error estimate, so they need a fixed Step size"}};
  if (s.max_step_size && !(*s.max_step_size > resolution))
    return {{"Maximum step size", "it must be positive, and large enough to change the time"}};
  if (s.max_step_size && s.step_size && *s.step_size > *s.max_step_size)
    return {{"Maximum step size", "it is smaller than the fixed Step size"}};
  if (!(s.relative_tolerance >= 1e-13 && s.relative_tolerance < 1))
    return {{"Relative tolerance", "it must be at least 1e-13 and less than 1"}};
  if (s.absolute_tolerance && !(*s.absolute_tolerance >= 0))
    return {{"Absolute tolerance", "it must not be negative"}};
  if (s.precision == Precision::mixed &&
      (definition(s.method).scheme == nullptr || !scheme.single_precision_error(fewest)))
    return {{"Precision", "only rock2, rkc2 and their multirate forms can take mixed precision"}};
  if (s.max_steps == 0)
    return {{"Maximum steps", "it must be at least 1"}};
  if (s.max_stages < rock2_min_stages || s.max_stages > 10'000)
    return {{"Maximum stages", "it must be between 3 and 10000"}};
  if (s.max_stages < fewest)
    return {{"Maximum stages", "this method needs at least " + std::to_string(fewest)}};
  if (outer_stages < fewest)
    return {{"Outer stages", "this method needs at least " + std::to_string(fewest)}};
  if (outer_stages > s.max_stages)
    return {{"Outer stages", "it is above Maximum stages, " + std::to_string(s.max_stages)}};
  return std::nullopt;
}

} // namespace mrock
