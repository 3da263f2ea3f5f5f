// Prints the stability functions that the paper plots, as CSV with the columns curve, z and value.
//
// No closed form is used: the polynomials come from the integrators' recurrences, and the multirate
// functions from their steps on the test equation y' = lambda y + zeta y.

#include "integrators/ode_system.h"
#include "integrators/steppers/rkc.h"
#include "integrators/steppers/rock2.h"
#include "integrators/steppers/stabilized_stepper.h"

#include <array>
#include <cstdio>
#include <string>

namespace mrock {
namespace {

/// Both s and m, as in the paper's figures.
constexpr unsigned stages = 10;

/// Samples [-length, 0], most densely near 0, where the functions change fastest.
template <typename Function>
void print_curve(const std::string &name, double length, const Function &function)
{
  constexpr int intervals = 2000;
  for (int i = 0; i <= intervals; ++i) {
    const double fraction = 1.0 * i / intervals;
    const double z = -length * fraction * fraction;
    std::printf("%s,%.17g,%.17g\n", name.c_str(), z, function(z));
  }
}

void print_polynomial(const std::string &name, const Recurrence &recurrence)
{
  print_curve(name, recurrence.stability_length,
              [&](double z) { return recurrence.amplification(z); });
}

OdeSystem test_equation(double lambda, double zeta)
{
  const auto times = [](double rate) {
    return [rate](double, std::span<const double> y, std::span<double> force) {
      force[0] = rate * y[0];
    };
  };
  return {1, times(lambda), times(zeta)};
}

/// The averaged force at y = 1.
double averaged_rate(OdeSystem system, const StepPlan &plan)
{
  const std::array y{1.0};
  std::array force{0.0};
  AveragedForce averaged(system);
  averaged.begin_step(plan);
  averaged.stages({{0}, {Stage::evaluation(y, force)}});
  return force[0];
}

/// The end of a step with tau = 1 from y = 1.
double amplification(OdeSystem system, const StepPlan &plan)
{
  std::array y{1.0};
  StepResult result;
  StabilizedStepper(system).attempt({plan, {.begin = 0, .end = 1}, y}, result);
  return result.y[0];
}

/// Both functions are of z = eta lambda, for tau = 1 and the stiffest zeta that the rule allows.
/// The inner one is divided by l_s, so the outer method is stable where it lies in [-1, 0].
void print_multirate(Method method, Averaging averaging)
{
  const StageRule rule{.method = method, .averaging = averaging, .outer_stages = stages};
  const double zeta = -rule.largest_step({.slow = 1});
  const double nominal_eta = rule.plan(1, {.slow = -zeta}).nominal_eta;
  const double fast_radius = rkc_beta * (stages - 0.5) * (stages - 0.5) / nominal_eta; // m = stages
  const StepPlan plan = rule.plan(1, {.slow = -zeta, .fast = fast_radius});

  const double outer_length = plan.scheme().stability_length(plan.s);
  const double inner_length = rkc_recurrence(plan.m).stability_length;
  const std::string name = std::string(method_names[static_cast<int>(method)]) + " " +
                           averaging_names[static_cast<int>(averaging)];
  print_curve(name + " inner", inner_length, [&](double z) {
    return averaged_rate(test_equation(z / plan.eta, zeta), plan) / outer_length;
  });
  print_curve(name + " outer", inner_length,
              [&](double z) { return amplification(test_equation(z / plan.eta, zeta), plan); });
}

} // namespace
} // namespace mrock

int main()
{
  using namespace mrock;
  std::puts("curve,z,value");
  for (const std::string damping : {"0", "0.05", "1"})
    print_polynomial("rkc1 " + damping, rkc_recurrence(stages, std::stod(damping)));
  print_polynomial("rock2", rock2(stages).recurrence);
  for (const Method method : {Method::mrkc, Method::mrock2})
    for (const Averaging averaging : {Averaging::standard, Averaging::relaxed})
      print_multirate(method, averaging);
}
