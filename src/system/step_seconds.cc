#include "system/step_seconds.h"

#include "integrators/steppers/bdf.h"
#include "system/costs/machine.h"

namespace mrock {

std::function<double(double)> step_seconds(MeshSystem &system, SolverOptions options,
                                           IntegratorSettings time, Method method)
{
  const OperatorTraits &traits = system.traits();
  const double between_steps =
      machine::stage::between_steps / 1e9 * traits.components * traits.rows +
      (traits.is_linear ? 0 : 3 * stage_seconds(traits, false));
  if (method == Method::implicit)
    return [&system, between_steps, unit = stage_seconds(traits, true)](double tau) {
      return between_steps + unit * implicit_step_cost(system, tau);
    };

  const bool is_own = explicit_method(time.method) == method && time.method != Method::implicit;
  if (!is_own) {
    options.split = Split::automatic;
    options.inner_solver = {};
    options.fast_region.reset();
    time.method = method;
    time.averaging = Averaging::automatic;
    time.control_averaging = true;
  }
  const Scheme &scheme = explicit_scheme(method);
  constexpr double radius_over_bound = 0.8;
  const double length = scheme.stability_length(20) / (20 * 20);
  const std::vector<double> &bounds = system.radii().bounds();
  const double cost = is_own
                          ? system.splitting().cost(bounds)
                          : Splitting(system.operators(), options, time, traits).least_cost(bounds);
  const double stages = cost * std::sqrt(radius_over_bound / length);
  const double stage = stage_seconds(traits, scheme.single_precision_error(20).has_value());
  return [=, fewest = scheme.fewest_stages(), most = time.max_stages](double tau) {
    const double wanted = std::max<double>(fewest, stages * std::sqrt(tau));
    const double parts =
        std::max(1.0, std::pow(wanted / most, 2)); // that the stage cap makes of it
    return parts * between_steps + stage * wanted * std::sqrt(parts);
  };
}

} // namespace mrock
