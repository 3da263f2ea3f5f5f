#pragma once

#include "integrators/integrator_settings.h"
#include "integrators/recurrence.h"

#include <limits>

namespace mrock {

/// The last three stages of a step, from which a scheme estimates its error.
struct LastStages {
  std::span<const double> last, last_but_one, last_but_two;
};

/// A family of stabilized Runge-Kutta schemes, with one member for each number s of stages.
class Scheme {
public:
  virtual ~Scheme() = default;

  [[nodiscard]] virtual unsigned fewest_stages() const = 0;

  /// With s stages, a step of size tau is stable while tau times the spectral radius is below this.
  [[nodiscard]] virtual double stability_length(unsigned s) const = 0;

  /// The fewest stages whose stability length is at least this.
  [[nodiscard]] virtual unsigned stages_for(double length) const = 0;

  [[nodiscard]] virtual Recurrence recurrence(unsigned s) const = 0;

  /// The power of the step size with which the error estimate falls. Zero if there is no estimate,
  /// and so no adaptive step.
  [[nodiscard]] virtual unsigned estimate_order() const { return 0; }

  /// The share of its distance from rest by which a step changes a decaying solution, at this
  /// relative tolerance. It follows from the estimate and the controller.
  [[nodiscard]] virtual double natural_change(double /*tolerance*/) const { return 1; }

  /// What a step makes of the rounding of its stages, as a multiple of their size.
  [[nodiscard]] virtual double rounding(unsigned s) const
  {
    return std::numeric_limits<double>::epsilon() * stability_length(s);
  }

  virtual void estimate_error(unsigned /*s*/, const LastStages & /*stages*/,
                              std::span<double> error) const
  {
    std::fill(error.begin(), error.end(), 0.0);
  }
};

/// A method is a scheme, applied either to f or to the averaged force.
struct MethodDefinition {
  Method method;
  const Scheme &scheme;
  const char *summary; ///< for the reference of the parameters

  Method single_rate = method; ///< the method that applies the same scheme to f
  unsigned inner_solves = 0;   ///< for each averaged force, which is of that order
  double margin = 1;           ///< the radius of that force is at most this times rho_S

  /// Evaluations of f_F for each force, if an inner solve has m stages.
  [[nodiscard]] unsigned fast_evaluations(unsigned m) const
  {
    return std::max(1U, inner_solves * m);
  }

  /// The cost of a step, in evaluations of f.
  [[nodiscard]] double cost(unsigned s, unsigned m, double inner_stage_cost) const
  {
    return s * (1 + inner_solves * m * inner_stage_cost);
  }
};

/// The table of all methods, in the order of `Method`.
std::span<const MethodDefinition> method_table();

const MethodDefinition &definition(Method method);

} // namespace mrock
