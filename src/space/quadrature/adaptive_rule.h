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

/// What the bounds of a formula on a box say of its integral there.
struct Variation {
  double bending = 0; ///< infinite at a jump
  double width = 0;
  bool is_smooth = true;
  bool has_switch = false; ///< a jump or a kink

  static Variation of(const Enclosure &bounds)
  {
    return {bounds.bending(), bounds.value.width(), mrock::is_smooth(bounds),
            bounds.open_switch != Enclosure::no_switch};
  }

  /// About thirty times the error of the rule in the mean, at worst. A jump is harder than a bend.
  [[nodiscard]] double difficulty() const { return std::min(bending, 6 * width); }
};

/// Integrates a formula over one element, however narrow its features are.
///
/// It cuts the element along each jump or kink that is nearly flat, and halves a piece across its
/// roughest direction until the formula is smooth there. Either its bounds show that, or they show
/// that nothing hides between the points of a rule, and a lower rule agrees with that.
///
/// Make one for a time t, and call integrate() for the elements in any order. It keeps nothing but
/// scratch space from one to the next, and is not collective.
class AdaptiveRule {
public:
  struct Accuracy {
    double negligible_value = 0;    ///< a piece on which the formula varies less is smooth
    double negligible_integral = 0; ///< a small piece may have this error
    std::size_t most_pieces = 0;
    double negligible_difficulty = 0; ///< an element with no more needs no cut; see Variation
  };

  /// Integrals over the element, divided by its measure.
  struct Means {
    Barycentric moments{}; ///< of the formula times each shape function
    double absolute = 0;
    double doubt = 0;   ///< bounds the error of the pieces that were left rough
    double peak = 0;    ///< the largest absolute value that was met
    double sampled = 0; ///< what the values at the corners give in place of the mean
  };

  /// `formula` and `compiled` hold one expression, and must outlive this.
  AdaptiveRule(Encloser &formula, const CompiledFormula &compiled, double t,
               const Accuracy &accuracy)
      : formula_(formula), compiled_(compiled), t_(t), accuracy_(accuracy)
  {}

  /// `known` is that on some box around the element.
  Means integrate(const Element &element, const Variation &known);

private:
  struct Piece { // NOLINT(bugprone-exception-escape): see Polytope
    Polytope shape;
    std::vector<Side> sides;
  };

  struct WeightedPoint {
    Barycentric position;
    double weight; ///< as a share of the element
  };

  /// Adds the rule on a piece, if the variation or its own values allow. Returns whether it has.
  bool settle(const Element &element, const Polytope *shape, const Variation &variation);

  /// Cuts the piece and queues its parts, or else returns false.
  bool split(const Element &element, const Piece &piece, const VariableBox &box,
             const Enclosure &bounds);
  [[nodiscard]] bool looks_smooth(const Element &element, double bending) const;
  void add_constant(const Polytope &shape, int corners, double value);

  /// Those of the rule on a piece, or on the whole element if that is null.
  void place_points(int corners, const Polytope *shape);
  void evaluate(const Element &element);

  Encloser &formula_;
  const CompiledFormula &compiled_;
  double t_;
  Accuracy accuracy_;
  std::vector<Piece> queue_;
  Means means_;

  // Those of the latest piece. The values go on with the corners of the element.
  std::vector<WeightedPoint> points_;
  std::array<std::vector<double>, 3> coordinates_;
  std::vector<double> values_;
};

} // namespace mrock
