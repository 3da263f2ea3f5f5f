#include "integrators/control/failure.h"

#include "integrators/steppers/method.h"
#include <cmath>
#include <sstream>

namespace mrock::failure {
namespace {

template <typename... Parts>
IntegrationError stopped_at(double t, const Parts &...parts)
{
  std::ostringstream message;
  message.precision(10);
  message << "the run stopped at t = " << t << ": ";
  message.precision(4);
  (message << ... << parts);
  return IntegrationError{message.str()};
}

/// Rounds down to the four digits that a message shows, so that the printed step does work.
double round_down(double x)
{
  const double unit = std::pow(10, std::floor(std::log10(x)) - 3);
  return std::floor(x / unit) * unit;
}

} // namespace

IntegrationError invalid_data(double t, const std::string &diagnosis)
{
  return stopped_at(t, diagnosis.empty() ? "the force is NaN or infinite" : diagnosis,
                    "\nMake the data valid for every time and value that the run reaches, or end "
                    "the run earlier.");
}

IntegrationError blow_up(double t, double size)
{
  return stopped_at(t, "the solution blows up; it has reached ", size,
                    "\nCheck the signs of the terms that depend on the solution, or end the run "
                    "earlier.");
}

IntegrationError endless_rejection(double t, double tau)
{
  return stopped_at(t, "steps are still rejected at a size of ", tau,
                    "\nThe data probably jump or are singular here. List this time under Stop "
                    "times, loosen the tolerances, or set an Absolute tolerance.");
}

IntegrationError too_many_steps(double t, double tau, const IntegratorSettings &settings)
{
  const bool is_explicit = definition(settings.method).implicit == nullptr && !settings.hands_over;
  return stopped_at(
      t, "at a step size of ", tau, " it does not end within ", settings.max_steps,
      " steps\nThe data may switch back and forth here",
      is_explicit
          ? ", or the problem is too stiff for the stage cap. Take Method = implicit, smooth"
          : ". Smooth",
      " the data, loosen the tolerances, or raise ", is_explicit ? "Maximum stages or " : "",
      "Maximum steps.");
}

IntegrationError beyond_stage_limit(double t, const IntegratorSettings &settings, double largest)
{
  return stopped_at(t, "a step of ", settings.step_size.value_or(0), " is not stable with ",
                    settings.outer_stages.value_or(settings.max_stages),
                    " stages\nThe largest step size that works here is ", round_down(largest),
                    ". Take that or adaptive steps, or raise ",
                    settings.outer_stages ? "Outer stages." : "Maximum stages.");
}

IntegrationError beyond_complex_limit(double t, double tau, double largest)
{
  return stopped_at(t, "a step of ", tau, " is not stable with this advection or oscillation\n",
                    "The largest step size that works here is ", round_down(largest),
                    ". Take that, adaptive steps, or Method = implicit.");
}

IntegrationError unstable_fixed_step(double t, double tau, bool is_relaxed)
{
  return stopped_at(t, "the fixed step ", tau, " is unstable, or the solution blows up\n",
                    is_relaxed ? "Set Averaging = standard, or take" : "Take",
                    " a smaller step size or adaptive steps.");
}

IntegrationError no_convergence(double t, double tau)
{
  return stopped_at(
      t, "the equations of an implicit step of size ", tau,
      " do not converge\nThey may have no solution, if the data are steep or the solution blows "
      "up. Take shorter or adaptive steps, or smooth the data.");
}

IntegrationError no_steady_state(const std::string &reason)
{

  return IntegrationError{"the problem has no steady state: " + reason +
                          "\nGive it a way to come to rest, such as a Value or convection on a "
                          "boundary. Or follow it in time, with Method = auto."};
}

IntegrationError steady_state_not_found(double size, double t)
{
  std::ostringstream message;
  message.precision(4);
  message << "no steady state has been found: the solution has not come to rest after a time of "
          << t << ", and has the size " << size
          << "\nIt may oscillate, or grow without end. Follow it in time with Method = auto, or "
             "start from another Initial value.";
  return IntegrationError{message.str()};
}

IntegrationError steady_state_not_reached(const std::string &failure_of_the_steps)
{
  return IntegrationError{"no steady state has been found: on the way from the initial values, " +
                          failure_of_the_steps.substr(0, failure_of_the_steps.find('\n')) +
                          "\nThere may be none, as in a thermal runaway. Check the data, or start "
                          "from another Initial value."};
}

} // namespace mrock::failure
