#include "formulas/enclosure.h"

#include "base/assertions.h"
#include "formulas/enclosure_rules.h"

#include <memory>
#include <queue>

namespace mrock {
namespace {

/// Infinities that have cancelled leave a NaN, which must not pass for a bound.
void widen_if_undefined(Range &range)
{
  if (!(range.low <= range.high))
    range = Range::everything();
}

/// The value lies within the reach of its slopes from the centre. That bound is the closer one on a
/// small box, where a variable which appears twice spoils the other.
void tighten(Enclosure &result)
{
  widen_if_undefined(result.value);
  if (result.value.is_point()) {
    result = result.value.low;
    return;
  }
  double reach = 0;
  for (Range &slope : result.slopes) {
    widen_if_undefined(slope);
    reach += slope.magnitude();
  }
  if (result.value.contains(result.centre) && std::isfinite(result.centre + reach))
    result.value = result.value.clamped({result.centre - reach, result.centre + reach});
}

/// The largest of sign times the formula that the search finds.
Extreme largest_value(Encloser &formula, const VariableBox &whole, double sign)
{
  constexpr int most_halvings = 1500;   // ends the search where the bounds do not close
  constexpr double close_enough = 0.02; // of the range found: a scale needs no more digits
  struct Candidate {
    double bound;
    int age; ///< of two with the same bound, the newer is the smaller box
    VariableBox box;
    Enclosure enclosure;
    bool operator<(const Candidate &other) const
    {
      return std::tie(bound, age) < std::tie(other.bound, other.age);
    }
  };
  std::priority_queue<Candidate> queue;
  Range found = Range::nothing();
  double time = whole[var::t].centre();
  const auto look_at = [&](const VariableBox &box, int age) {
    const Enclosure enclosure = formula.over(box);
    if (const double value = sign * enclosure.centre; std::isfinite(value)) {
      time = value > found.high ? box[var::t].centre() : time;
      found.include(value);
    }
    queue.push({(sign * enclosure.value).high, age, box, enclosure});
  };
  look_at(whole, 0);
  for (int age = 1; age <= most_halvings && !queue.empty(); ++age) {
    const Candidate top = queue.top();
    queue.pop();
    if (top.bound <= found.high + close_enough * std::max(found.width(), 0.0))
      break;
    for (const VariableBox &half : halves(top.box, top.enclosure, whole))
      if (half != top.box)
        look_at(half, age);
  }
  return {found.high, time};
}

} // namespace

Enclosure Enclosure::along(unsigned direction, double from, double to)
{
  Enclosure variable(from + (to - from) / 2);
  variable.value = Range::between(from, to);
  variable.slopes[direction] = (to - from) / 2;
  return variable;
}

// The last direction stands for all that the caller does not follow.
Enclosure Enclosure::anywhere(const Range &range)
{
  Enclosure variable = along(directions - 1, range.low, range.high);
  variable.slopes.back() = variable.slopes.back() * Range(-1, 1);
  return variable;
}

double Enclosure::bending() const
{
  double sum = 0;
  for (unsigned d = 0; d < directions; ++d)
    sum += bending(d);
  return sum;
}

unsigned Enclosure::roughest_direction(std::span<const double> sides) const
{
  // A linear function does not bend, and is cut where it is steepest. Bounds beyond its whole
  // variation say nothing.
  const auto rank = [&](unsigned d) {
    return std::pair(std::min(bending(d) + slopes[d].magnitude() / 16, value.width()),
                     slopes[d] == 0 ? 0 : sides[d]);
  };
  unsigned best = 0;
  for (unsigned d = 1; d < sides.size(); ++d)
    best = rank(d) > rank(best) ? d : best;
  return best;
}

Enclosure Encloser::operator()(std::span<const Enclosure> variables, std::span<const Side> sides)
{
  stack_.resize(expression_.size());
  switches_.clear();
  Enclosure *top = stack_.data();
  for (std::size_t position = 0; const Expression::Node &node : expression_.nodes()) {
    ++position;
    if (node.operation == nullptr) {
      MROCK_ASSERT(!node.is_variable() || node.variable < variables.size(),
                   "each variable is given");
      if (node.is_variable())
        *top++ = variables[node.variable];
      else
        std::construct_at(top++, node.value);
      continue;
    }
    top -= node.operation->arity;
    Operation::Arguments centres{};
    bool is_constant = true;
    for (unsigned k = 0; k < node.operation->arity; ++k) {
      centres[k] = &top[k].centre;
      is_constant &= top[k].value.is_point();
    }
    double centre = 0;
    node.operation->apply(centres, {&centre, 1});

    if (is_constant && !std::isnan(centre)) { // its first argument has no slopes either
      top->value = top->centre = centre;
    } else {
      *top = rule_for(*node.operation)({*node.operation, top, position, sides, switches_});
      const auto is_here = [&](const Side &side) { return side.operation == position; };
      if (std::none_of(sides.begin(), sides.end(), is_here)) // the centre may be on the other side
        top->centre = centre;
      tighten(*top);
    }
    ++top;
  }
  return stack_.front();
}

Enclosure Encloser::over(const VariableBox &box, std::span<const Side> sides)
{
  std::array<Enclosure, var::count> variables;
  for (unsigned d = 0; d < Enclosure::directions; ++d)
    variables[d] = Enclosure::along(d, box[d].low, box[d].high);
  variables[var::u] = Enclosure::anywhere(box[var::u]);
  return (*this)(variables, sides);
}

Enclosure Encloser::along_u(const VariableBox &box)
{
  std::array<Enclosure, var::count> variables;
  for (unsigned d = 0; d < var::u; ++d)
    variables[d] = Enclosure::anywhere(box[d]);
  variables[var::u] = Enclosure::along(0, box[var::u].low, box[var::u].high);
  return (*this)(variables);
}

std::optional<Switch> Encloser::switch_of(const Enclosure &result) const
{
  if (result.open_switch == Enclosure::no_switch)
    return std::nullopt;
  return switches_[result.open_switch];
}

std::array<VariableBox, 2> halves(const VariableBox &box, const Enclosure &enclosure,
                                  const VariableBox &whole)
{
  std::array<double, Enclosure::directions> sides{};
  for (unsigned d = 0; d < sides.size(); ++d)
    sides[d] = box[d].is_point() ? 0 : box[d].width() / whole[d].width();
  const unsigned d = enclosure.roughest_direction(sides);
  std::array result{box, box};
  result[0][d].high = result[1][d].low = box[d].centre();
  return result;
}

Range extreme_values(Encloser &formula, const VariableBox &box)
{
  return {-largest_value(formula, box, -1).value, largest_value(formula, box, 1).value};
}

Extreme largest_magnitude(Encloser &formula, const VariableBox &box)
{
  const Extreme above = largest_value(formula, box, 1);
  const Extreme below = largest_value(formula, box, -1);
  const Extreme &larger = above.value >= below.value ? above : below;
  return {std::max(larger.value, 0.0), larger.time};
}

} // namespace mrock
