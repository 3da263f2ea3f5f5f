#pragma once

#include "formulas/compiled_formula.h"
#include "space/quadrature/polytope.h"

namespace mrock {

/// Whether a rule of degree 5 integrates a function with these bounds to about a thousandth.
inline bool is_smooth(const Enclosure &function)
{
  const double size = function.value.magnitude();
  return std::isfinite(size) && function.bending() <= size / 2;
}

/// Integrates a formula over one element, however narrow its features are.
///
/// It cuts the element along each jump or kink that is nearly flat, and halves a piece across its
/// roughest direction until the bounds show that the formula is smooth there.
///
/// Make one for a time t, and call integrate() for the elements in any order. It keeps nothing but
/// scratch space from one to the next, and is not collective.
class AdaptiveRule {
public:
  struct Accuracy {
    double negligible_value = 0;    ///< a piece on which the formula varies less is smooth
    double negligible_integral = 0; ///< a small piece may have this error
    std::size_t most_pieces = 0;
  };

  /// Integrals over the element, divided by its measure.
  struct Means {
    Barycentric moments{}; ///< of the formula times each shape function
    double absolute = 0;
    double doubt = 0; ///< bounds the error of the pieces that were left rough
    double peak = 0;  ///< the largest absolute value that was met
  };

  /// `formula` and `compiled` hold one expression, and must outlive this.
  AdaptiveRule(Encloser &formula, const CompiledFormula &compiled, double t,
               const Accuracy &accuracy)
      : formula_(formula), compiled_(compiled), t_(t), accuracy_(accuracy)
  {}

  Means integrate(const Element &element);

private:
  struct Piece { // NOLINT(bugprone-exception-escape): see Polytope
    Polytope shape;
    std::vector<Side> sides;
  };

  struct WeightedPoint {
    Barycentric position;
    double weight; ///< as a share of the element
  };

  /// Cuts the piece and queues its parts, or else returns false.
  bool split(const Element &element, const Piece &piece, const VariableBox &box,
             const Enclosure &bounds);
  void add_points(const Element &element, const Polytope &shape, const Enclosure &bounds);
  void add(const Barycentric &position, double weight, double value);

  Encloser &formula_;
  const CompiledFormula &compiled_;
  double t_;
  Accuracy accuracy_;
  std::vector<Piece> queue_;
  Means means_;

  // The points of all pieces of an element, at which the formula is evaluated in one call.
  std::vector<WeightedPoint> points_;
  std::array<std::vector<double>, 3> coordinates_;
  std::vector<double> values_;
};

} // namespace mrock
