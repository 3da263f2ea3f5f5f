#pragma once

#include "base/range.h"
#include "formulas/expression.h"
#include "formulas/formula.h"

#include <optional>

/// Bounds on a formula over a box, by interval arithmetic.
///
/// Samples cannot find a pulse or a heater that lies between them, and bounds cannot miss it. So
/// whatever must not overlook a feature of the data bisects a box until its bounds are close.
namespace mrock {

/// What is known of a function on a box, whose coordinates run from -1 to 1 in each direction.
struct Enclosure {
  static constexpr unsigned directions = 4;
  static constexpr int no_switch = -1;

  Range value;
  double centre = 0; ///< the value at the centre of the box

  /// The derivatives. They are infinite in a direction in which the function may jump.
  std::array<Range, directions> slopes{};

  int open_switch = no_switch; ///< see Encloser::switch_of()

  Enclosure(double constant = 0) : value(constant), centre(constant) {}

  /// A variable that goes from `from` to `to` along a direction of the box.
  static Enclosure along(unsigned direction, double from, double to);

  /// A variable that is anywhere in the range, whatever the position in the box.
  static Enclosure anywhere(const Range &range);

  /// Bounds how far the function is from linear, in one direction or in all. Infinite at a jump.
  [[nodiscard]] double bending(unsigned direction) const { return slopes[direction].width() / 4; }
  [[nodiscard]] double bending() const;

  /// The bending, but never more than the function varies.
  [[nodiscard]] double roughness() const { return std::min(bending(), value.width()); }

  /// The direction with the most bending; among those with jumps, the one of the largest `sides`.
  [[nodiscard]] unsigned roughest_direction(std::span<const double> sides) const;
};

/// The place where an operation changes its branch, as `<`, `abs`, `max` or `floor` do.
struct Switch {
  std::size_t operation = 0; ///< its position in the expression
  Enclosure argument;        ///< the branch changes where this passes the level
  double level = 0;
};

/// The promise that only one side of a switch matters.
struct Side {
  std::size_t operation = 0;
  double level = 0;
  bool is_above = false;
};

/// A range for each of x, y, z, t and u. The first four are the directions of its enclosures.
using VariableBox = std::array<Range, var::count>;

/// Encloses one expression, again and again. Where it is not defined, it counts as being at the
/// nearest point where it is. It owns the expression and its scratch space, so one thread at a time
/// may use it, and switch_of() must come before the next enclosure.
class Encloser {
public:
  explicit Encloser(Expression expression) : expression_(std::move(expression)) {}

  [[nodiscard]] const Expression &expression() const { return expression_; }

  Enclosure operator()(std::span<const Enclosure> variables, std::span<const Side> sides = {});
  Enclosure over(const VariableBox &box, std::span<const Side> sides = {});

  /// With u as the only direction, and the other variables anywhere in their ranges.
  Enclosure along_u(const VariableBox &box);

  /// The innermost switch that the box straddles and that matters to the latest result, if any.
  [[nodiscard]] std::optional<Switch> switch_of(const Enclosure &result) const;

private:
  Expression expression_;
  std::vector<Enclosure> stack_;
  std::vector<Switch> switches_;
};

/// The least and the largest value that a bounded search of the box has found. It looks where the
/// bounds are farthest out, so it finds a narrow peak too. Empty if no value is finite.
Range extreme_values(Encloser &formula, const VariableBox &box);

/// The largest absolute value that this search has found, and its time.
struct Extreme {
  double value = 0;
  double time = 0;
};
Extreme largest_magnitude(Encloser &formula, const VariableBox &box);

/// The two halves of a box, cut where that helps this enclosure on it most. Its sides are measured
/// against those of `whole`.
std::array<VariableBox, 2> halves(const VariableBox &box, const Enclosure &enclosure,
                                  const VariableBox &whole);

} // namespace mrock
