#pragma once

#include <limits>
#include <optional>

namespace mrock {

struct StepWork;

/// A family of stabilized Runge-Kutta schemes, with one member for each number s of stages.
///
/// A scheme is a constant that lasts as long as the program. The StageRule asks it for the stages
/// that a step needs, and the StabilizedStepper lends it the vectors to take them with.
class Scheme {
public:
  virtual ~Scheme() = default;

  [[nodiscard]] virtual unsigned fewest_stages() const = 0;

  /// With s stages, a step of size tau is stable while tau times the spectral radius is below this.
  [[nodiscard]] virtual double stability_length(unsigned s) const = 0;

  /// The fewest stages whose stability length is at least this.
  [[nodiscard]] virtual unsigned stages_for(double length) const = 0;

  /// It is stable too for eigenvalues -x + iy with tau y^2 <= this times x, as central differences
  /// of advection and diffusion have them.
  [[nodiscard]] virtual double stability_width() const { return 0.18; }

  /// The scheme of the same kind whose region of stability is wider, and shorter.
  [[nodiscard]] virtual const Scheme &damped() const { return *this; }

  /// Takes the step, and estimates its error.
  virtual void take(StepWork &work) const = 0;

  /// The power of the step size with which the error estimate falls. Zero if there is no estimate,
  /// and so no adaptive step.
  [[nodiscard]] virtual unsigned estimate_order() const { return 0; }

  /// The factor on its estimate of the local error, at this relative tolerance.
  [[nodiscard]] virtual double estimate_weight(double /*tolerance*/) const { return 1; }

  /// See mrock::natural_change().
  [[nodiscard]] virtual double natural_change(double /*tolerance*/) const { return 1; }

  /// What a step makes of the rounding of its stages, as a multiple of their size.
  [[nodiscard]] virtual double rounding(unsigned s) const
  {
    return std::numeric_limits<double>::epsilon() * stability_length(s);
  }

  /// Whether its stages may have single precision, if a step then has this relative error.
  [[nodiscard]] virtual std::optional<double> single_precision_error(unsigned /*s*/) const
  {
    return std::nullopt;
  }

  /// A smaller system gains nothing by that, and so keeps its last digits.
  [[nodiscard]] virtual double fewest_unknowns_for_single_precision() const { return 0; }

  /// Whether its steps leave an Interpolant.
  [[nodiscard]] virtual bool has_dense_output() const { return false; }
};

} // namespace mrock
