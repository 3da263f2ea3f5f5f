#pragma once

#include "integrators/integrator_settings.h"
#include "integrators/steppers/scheme.h"

#include <memory>
#include <span>

namespace mrock {

class SplitSystem;
class TimeStepper;

/// What a run must know of a family of implicit methods, apart from its TimeStepper.
struct ImplicitFamily {
  Method method; ///< that the plans of its steps name, and under which they are counted
  std::unique_ptr<TimeStepper> (*make_stepper)(SplitSystem &system);
  double (*natural_change)(double tolerance); ///< see mrock::natural_change()
};

/// One row of the table of methods. A method has a stabilized scheme, which it applies either to f
/// or to the averaged force, or an implicit family, or both to choose from.
struct MethodDefinition {
  Method method;
  const char *summary; ///< for the reference of the parameters

  const Scheme *scheme = nullptr;
  Method single_rate = method; ///< the method that applies the same scheme to f
  unsigned inner_solves = 0;   ///< for each averaged force at the most, which is then of that order

  const ImplicitFamily *implicit = nullptr;
};

/// The table of all methods, in the order of `Method`.
std::span<const MethodDefinition> method_table();

const MethodDefinition &definition(Method method);

/// The scheme of the explicit steps in a run with this method; see explicit_method().
const Scheme &explicit_scheme(Method method);

/// The share of its distance from rest by which an adaptive step changes a decaying solution, at
/// this relative tolerance. It follows from the error estimate and the controller. For a method
/// with both kinds of step, it is that of the explicit ones.
double natural_change(Method method, double tolerance);

/// Whether all steps of the method can be interpolated. Each TimeStepper of an implicit family can.
bool has_dense_output(Method method);

} // namespace mrock
