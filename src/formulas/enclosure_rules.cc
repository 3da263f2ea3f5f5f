#include "formulas/enclosure_rules.h"

#include "formulas/lookup_table.h"

#include <map>
#include <numbers>

namespace mrock {
namespace {

using std::numbers::pi;
using Call = const EnclosedCall &;

// Smooth functions, by the chain rule.

/// Most slopes are zero.
[[gnu::always_inline]] inline Range scaled(const Range &factor, const Range &slope)
{
  return slope == 0 ? slope : factor * slope;
}

[[gnu::always_inline]] inline Enclosure chain(const Enclosure &a, const Range &value,
                                              const Range &derivative)
{
  Enclosure result = a;
  result.value = value;
  for (Range &slope : result.slopes)
    slope = scaled(derivative, slope);
  return result;
}

[[gnu::always_inline]] inline Enclosure chain(const Enclosure &a, const Enclosure &b,
                                              const Range &value, const Range &by_a,
                                              const Range &by_b)
{
  Enclosure result = a;
  result.value = value;
  for (unsigned d = 0; d < Enclosure::directions; ++d)
    result.slopes[d] = scaled(by_a, a.slopes[d]) + scaled(by_b, b.slopes[d]);
  result.open_switch = a.open_switch != Enclosure::no_switch ? a.open_switch : b.open_switch;
  return result;
}

Enclosure add(const Enclosure &a, const Enclosure &b, double sign)
{
  const auto combined = [&](const Range &x, const Range &y) { return sign > 0 ? x + y : x - y; };
  Enclosure sum = a;
  sum.value = combined(a.value, b.value);
  for (unsigned d = 0; d < Enclosure::directions; ++d)
    sum.slopes[d] = combined(a.slopes[d], b.slopes[d]);
  sum.open_switch = a.open_switch != Enclosure::no_switch ? a.open_switch : b.open_switch;
  sum.centre = a.centre + sign * b.centre;
  return sum;
}

Enclosure multiply(const Enclosure &a, const Enclosure &b)
{
  Enclosure product = chain(a, b, a.value * b.value, b.value, a.value);
  product.centre = a.centre * b.centre;
  return product;
}

Enclosure divide(const Enclosure &a, const Enclosure &b)
{
  const Range reciprocal = inverse(b.value);
  const Range value = b.value.is_point() && b.value.low != 0
                          ? Range::between(a.value.low / b.value.low, a.value.high / b.value.low)
                          : a.value * reciprocal;
  Enclosure quotient = chain(a, b, value, reciprocal, -1 * value * reciprocal);
  quotient.centre = a.centre / b.centre;
  return quotient;
}

Enclosure reciprocal(const Enclosure &a)
{
  return divide(1, a);
}

Range monotone(double (*f)(double), const Range &a)
{
  return Range::between(f(a.low), f(a.high));
}

const Range positive{0, HUGE_VAL};

Range root(const Range &a)
{
  return monotone(std::sqrt, a.clamped(positive));
}

/// The operation of the call, which is monotone on its domain.
template <typename Derivative>
Enclosure monotone(Call call, const Derivative &derivative,
                   const Range &domain = Range::everything())
{
  const Range a = call.arguments[0].value.clamped(domain);
  std::array ends{a.low, a.high};
  call.operation.apply({ends.data()}, ends);
  const Range value = Range::between(ends[0], ends[1]);
  return chain(call.arguments[0], value, derivative(a, value));
}

Range power(const Range &a, double exponent)
{
  if (exponent < 0)
    return inverse(power(a, -exponent));
  const bool is_whole = exponent == std::floor(exponent);
  const Range base = !is_whole                     ? a.clamped(positive)
                     : std::fmod(exponent, 2) == 0 ? absolute(a)
                                                   : a;
  return {std::pow(base.low, exponent), std::pow(base.high, exponent)};
}

Enclosure power(const Enclosure &a, const Enclosure &b)
{
  if (const double p = b.value.low; b.value.is_point())
    return chain(a, power(a.value, p), p * power(a.value, p - 1));
  const Range base = a.value.clamped(positive);
  const Range logarithm = monotone(std::log, base);
  const Range value = monotone(std::exp, b.value * logarithm);
  return chain(a, b, value, b.value * value * inverse(base), value * logarithm);
}

/// Whether the range holds `phase` plus a multiple of `period`.
bool meets(const Range &a, double phase, double period)
{
  return !(phase + period * std::ceil((a.low - phase) / period) > a.high);
}

/// Of a sine or a cosine, which has its crest at this phase.
Range wave(double (*f)(double), double crest, const Range &a)
{
  const Range ends = monotone(f, a);
  return {meets(a, crest + pi, 2 * pi) ? -1 : ends.low, meets(a, crest, 2 * pi) ? 1 : ends.high};
}

Enclosure sine(const Enclosure &a)
{
  return chain(a, wave(std::sin, pi / 2, a.value), wave(std::cos, 0, a.value));
}

Enclosure cosine(const Enclosure &a)
{
  return chain(a, wave(std::cos, 0, a.value), -1 * wave(std::sin, pi / 2, a.value));
}

// Operations with branches.

/// Any value in the range, with jumps wherever `cause` changes.
Enclosure jumping(const Enclosure &cause, const Range &value)
{
  return chain(cause, value, Range::everything());
}

/// The argument of a switch, without what lies on the sides that have been ruled out.
Range on_its_side(Call call, Range argument)
{
  for (const Side &side : call.sides)
    if (side.operation == call.position) {
      const double hair = 1e-9 * std::min(argument.width(), 1.0) + 1e-15 * std::abs(side.level);
      argument = argument.clamped(side.is_above ? Range(side.level + hair, HUGE_VAL)
                                                : Range(-HUGE_VAL, side.level - hair));
    }
  return argument;
}

/// Records the switch of this call in its result, unless one further inside is open too.
Enclosure with_switch(Call call, Enclosure result, const Enclosure &argument, double level)
{
  result.open_switch = argument.open_switch;
  if (result.open_switch == Enclosure::no_switch) {
    result.open_switch = static_cast<int>(call.switches.size());
    call.switches.push_back({call.position, argument, level});
  }
  return result;
}

/// `below` where the argument is negative, and `above` where it is positive. Without a jump, the
/// two meet at zero, and `value` bounds the result.
Enclosure two_branches(Call call, const Enclosure &argument, const Enclosure &below,
                       const Enclosure &above, const std::optional<Range> &value = {})
{
  const Range sign = on_its_side(call, argument.value);
  if (sign.low > 0)
    return above;
  if (sign.high < 0)
    return below;
  Enclosure result = below;
  result.value.include(above.value);
  for (unsigned d = 0; d < Enclosure::directions; ++d)
    result.slopes[d].include(above.slopes[d]);
  result = value ? chain(result, *value, 1) : jumping(argument, result.value);
  return with_switch(call, result, argument, 0);
}

Enclosure comparison(Call call, bool holds_above)
{
  return two_branches(call, add(call.arguments[0], call.arguments[1], -1), holds_above ? 0 : 1,
                      holds_above ? 1 : 0);
}

Enclosure extremum(Call call, bool is_max)
{
  const Enclosure &a = call.arguments[0];
  const Enclosure &b = call.arguments[1];
  const auto pick = [&](double x, double y) { return is_max ? std::max(x, y) : std::min(x, y); };
  return two_branches(call, add(a, b, -1), is_max ? b : a, is_max ? a : b,
                      Range(pick(a.value.low, b.value.low), pick(a.value.high, b.value.high)));
}

/// floor(argument).
Enclosure stairs(Call call, const Enclosure &argument)
{
  const Range steps = monotone(std::floor, on_its_side(call, argument.value));
  if (steps.is_point())
    return steps.low;
  return with_switch(call, jumping(argument, steps), argument, std::floor(steps.centre()) + 1);
}

Enclosure modulo(Call call)
{
  const Enclosure &a = call.arguments[0];
  const Enclosure &b = call.arguments[1];
  const Enclosure count = stairs(call, divide(a, b));
  Enclosure rest = add(a, multiply(b, count), -1);
  if (!count.value.is_point())
    rest.value = Range(0, 1) * b.value;
  return rest;
}

/// 1 where the value is not zero. One that passes zero smoothly does so on no volume at all.
Enclosure truth(const Enclosure &a)
{
  if (a.value == 0)
    return 0;
  const bool is_smooth = a.open_switch == Enclosure::no_switch && std::isfinite(a.bending());
  return !a.value.contains(0) || is_smooth ? 1 : jumping(a, {0, 1});
}

Enclosure negation(const Enclosure &a)
{
  return add(1, truth(a), -1);
}

Enclosure choice(Call call)
{
  const Enclosure condition = truth(call.arguments[0]);
  if (condition.value.is_point())
    return call.arguments[condition.value == 1 ? 1 : 2];
  Range value = call.arguments[1].value;
  value.include(call.arguments[2].value);
  const Enclosure branches = chain(call.arguments[1], call.arguments[2], value, {0, 1}, {0, 1});
  return chain(condition, branches, value, 1, 1);
}

Enclosure angle(Call call)
{
  const Enclosure &y = call.arguments[0];
  const Enclosure &x = call.arguments[1];
  if (x.value.low <= 0 && y.value.contains(0)) // the box meets the cut
    return chain(y, x, {-pi, pi}, Range::everything(), Range::everything());
  Range value = Range::nothing();
  for (const double a : {y.value.low, y.value.high})
    value.include(Range::between(std::atan2(a, x.value.low), std::atan2(a, x.value.high)));
  const Range scale = inverse(square(x.value) + square(y.value));
  return chain(y, x, value, x.value * scale, -1 * y.value * scale);
}

Enclosure logarithm(Call call, double factor)
{
  return monotone(
      call, [&](Range a, Range) { return factor * inverse(a); }, positive);
}

Enclosure error_function(Call call, double sign)
{
  return monotone(call, [&](Range a, Range) {
    return sign * 2 * std::numbers::inv_sqrtpi * monotone(std::exp, -1 * square(a));
  });
}

Enclosure arc(Call call, double sign)
{
  return monotone(call, [&](Range a, Range) { return sign * inverse(root(1 - square(a))); },
                  {-1, 1});
}

const Enclosure &first(Call call)
{
  return call.arguments[0];
}

const Enclosure &second(Call call)
{
  return call.arguments[1];
}

Enclosure looked_up(Call call)
{
  const LookupTable &table = *call.operation.table;
  const Range argument = on_its_side(call, first(call).value);
  const auto [values, slopes] = table.over(argument);
  const Enclosure result = chain(first(call), values, slopes);
  const double knot = table.middle_knot(argument);
  return std::isnan(knot) ? result : with_switch(call, result, first(call), knot);
}

Enclosure given_field(Call call)
{
  return chain(first(call), second(call), call.operation.field->range(), Range::everything(),
               Range::everything());
}

// clang-format off
const std::map<std::string_view, EnclosureRule> rules{
  {"+", [](Call c) { return add(first(c), second(c), 1); }},
  {"-", [](Call c) { return add(first(c), second(c), -1); }},
  {"*", [](Call c) { return multiply(first(c), second(c)); }},
  {"/", [](Call c) { return divide(first(c), second(c)); }},
  {"^2", [](Call c) { return chain(first(c), square(first(c).value), 2 * first(c).value); }},
  {"^3", [](Call c) { return monotone(c, [](Range a, Range) { return 3 * square(a); }); }},
  {"^4", [](Call c) { return power(first(c), 4); }},
  {"pow", [](Call c) { return power(first(c), second(c)); }},
  {"<", [](Call c) { return comparison(c, false); }},
  {"<=", [](Call c) { return comparison(c, false); }},
  {">", [](Call c) { return comparison(c, true); }},
  {">=", [](Call c) { return comparison(c, true); }},
  {"==", [](Call c) { return negation(add(first(c), second(c), -1)); }},
  {"!=", [](Call c) { return truth(add(first(c), second(c), -1)); }},
  {"&&", [](Call c) { return multiply(truth(first(c)), truth(second(c))); }},
  {"||", [](Call c) { return negation(multiply(negation(first(c)), negation(second(c)))); }},
  {"if", choice},
  {"min", [](Call c) { return extremum(c, false); }},
  {"max", [](Call c) { return extremum(c, true); }},
  {"mod", modulo},
  {"abs", [](Call c) {
     return two_branches(c, first(c), add(0, first(c), -1), first(c), absolute(first(c).value)); }},
  {"sign", [](Call c) { return two_branches(c, first(c), -1, 1); }},
  {"floor", [](Call c) { return stairs(c, first(c)); }},
  {"ceil", [](Call c) { return add(0, stairs(c, add(0, first(c), -1)), -1); }},
  {"rint", [](Call c) { return stairs(c, add(first(c), 0.5, 1)); }},
  {"int", [](Call c) { return stairs(c, add(first(c), 0.5, 1)); }},
  {noise_operation, [](Call c) {
     return chain(first(c), second(c), {0, 1}, Range::everything(), Range::everything()); }},
  {"sqrt", [](Call c) { return monotone(c, [](Range, Range v) { return inverse(2 * v); }, positive); }},
  {"exp", [](Call c) { return monotone(c, [](Range, Range v) { return v; }); }},
  {"log", [](Call c) { return logarithm(c, 1); }},
  {"ln", [](Call c) { return logarithm(c, 1); }},
  {"log2", [](Call c) { return logarithm(c, std::numbers::log2e); }},
  {"log10", [](Call c) { return logarithm(c, std::numbers::log10e); }},
  {"erf", [](Call c) { return error_function(c, 1); }},
  {"erfc", [](Call c) { return error_function(c, -1); }},
  {"sin", [](Call c) { return sine(first(c)); }},
  {"cos", [](Call c) { return cosine(first(c)); }},
  {"tan", [](Call c) { return divide(sine(first(c)), cosine(first(c))); }},
  {"cot", [](Call c) { return divide(cosine(first(c)), sine(first(c))); }},
  {"sec", [](Call c) { return reciprocal(cosine(first(c))); }},
  {"csc", [](Call c) { return reciprocal(sine(first(c))); }},
  {"asin", [](Call c) { return arc(c, 1); }},
  {"acos", [](Call c) { return arc(c, -1); }},
  {"atan", [](Call c) { return monotone(c, [](Range a, Range) { return inverse(1 + square(a)); }); }},
  {"atan2", angle},
  {"sinh", [](Call c) { return monotone(c, [](Range, Range v) { return root(1 + square(v)); }); }},
  {"cosh", [](Call c) {
     const Range a = first(c).value;
     return chain(first(c), monotone(std::cosh, absolute(a)), monotone(std::sinh, a)); }},
  {"tanh", [](Call c) { return monotone(c, [](Range, Range v) { return 1 - square(v); }); }},
  {"asinh", [](Call c) {
     return monotone(c, [](Range a, Range) { return inverse(root(square(a) + 1)); }); }},
  {"acosh", [](Call c) {
     return monotone(c, [](Range a, Range) { return inverse(root(square(a) - 1)); }, {1, HUGE_VAL}); }},
  {"atanh", [](Call c) {
     return monotone(c, [](Range a, Range) { return inverse(1 - square(a)); }, {-1, 1}); }},
};
// clang-format on

} // namespace

EnclosureRule rule_for(const Operation &operation)
{
  if (operation.table != nullptr)
    return looked_up;
  if (operation.field != nullptr)
    return given_field;
  static const std::vector<EnclosureRule> by_position = [] {
    std::vector<EnclosureRule> table;
    for (const Operation &known : all_operations())
      table.push_back(rules.at(known.name));
    return table;
  }();
  return by_position[&operation - all_operations().data()];
}

} // namespace mrock
