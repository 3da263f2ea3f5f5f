#include "formulas/operations.h"

#include "formulas/lookup_table.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace mrock {
namespace {

/// The operation that applies a function without state to each entry of a block.
template <typename Function>
constexpr Operation pointwise(std::string_view name, Function, bool jumps = false)
{
  constexpr unsigned arity = std::is_invocable_v<Function, double>           ? 1
                             : std::is_invocable_v<Function, double, double> ? 2
                                                                             : 3;
  const auto apply = [](const Operation::Arguments &arguments, std::span<double> result) {
    const auto [a, b, c] = arguments;
    for (std::size_t i = 0; i < result.size(); ++i)
      if constexpr (arity == 1)
        result[i] = Function{}(a[i]);
      else if constexpr (arity == 2)
        result[i] = Function{}(a[i], b[i]);
      else
        result[i] = Function{}(a[i], b[i], c[i]);
  };
  return {name, arity, apply, jumps};
}

constexpr bool jumps = true;

/// A number in [0, 1) that looks unrelated to those of any other arguments.
double noise(double a, double b, double c)
{
  std::uint64_t bits = 1;
  for (const double argument : {a, b, c, 0.0})
    for (int round = 0; round < 2; ++round) {
      bits = (bits ^ std::bit_cast<std::uint64_t>(argument + 0.0)) * 0x9e3779b97f4a7c15;
      bits ^= bits >> (round == 0 ? 32 : 29);
    }
  return std::ldexp(static_cast<double>(bits >> 11), -53);
}

constexpr std::array operations{
    pointwise("+", [](double a, double b) { return a + b; }),
    pointwise("-", [](double a, double b) { return a - b; }),
    pointwise("*", [](double a, double b) { return a * b; }),
    pointwise("/", [](double a, double b) { return a / b; }),
    pointwise("^2", [](double a) { return a * a; }),
    pointwise("^3", [](double a) { return a * a * a; }),
    pointwise("^4", [](double a) { return (a * a) * (a * a); }),
    pointwise("pow", [](double a, double b) { return std::pow(a, b); }),
    pointwise(
        "<", [](double a, double b) { return a < b ? 1.0 : 0.0; }, jumps),
    pointwise(
        ">", [](double a, double b) { return a > b ? 1.0 : 0.0; }, jumps),
    pointwise(
        "<=", [](double a, double b) { return a <= b ? 1.0 : 0.0; }, jumps),
    pointwise(
        ">=", [](double a, double b) { return a >= b ? 1.0 : 0.0; }, jumps),
    pointwise("==", [](double a, double b) { return a == b ? 1.0 : 0.0; }),
    pointwise("!=", [](double a, double b) { return a != b ? 1.0 : 0.0; }),
    pointwise("&&", [](double a, double b) { return a != 0 && b != 0 ? 1.0 : 0.0; }),
    pointwise("||", [](double a, double b) { return a != 0 || b != 0 ? 1.0 : 0.0; }),
    pointwise("if",
              [](double a, double b, double c) { return std::isnan(a) ? a
                                                        : a != 0      ? b
                                                                      : c; }),
    pointwise("min", [](double a, double b) { return a < b || std::isnan(a) ? a : b; }),
    pointwise("max", [](double a, double b) { return a > b || std::isnan(a) ? a : b; }),
    pointwise("mod", [](double a, double b) { return a - b * std::floor(a / b); }),
    pointwise("abs", [](double a) { return std::abs(a); }),
    pointwise(
        "sign", [](double a) { return a == 0 || std::isnan(a) ? a : std::copysign(1.0, a); },
        jumps),
    pointwise(
        "floor", [](double a) { return std::floor(a); }, jumps),
    pointwise(
        "ceil", [](double a) { return std::ceil(a); }, jumps),
    pointwise(
        "rint", [](double a) { return std::floor(a + 0.5); }, jumps),
    pointwise(
        "int", [](double a) { return std::round(a); }, jumps),
    pointwise(noise_operation, [](double a, double b, double c) { return noise(a, b, c); }),
    pointwise("sqrt", [](double a) { return std::sqrt(a); }),
    pointwise("exp", [](double a) { return a < -708 ? 0 : std::exp(a); }), // underflow is slow
    pointwise("log", [](double a) { return std::log(a); }),
    pointwise("ln", [](double a) { return std::log(a); }),
    pointwise("log2", [](double a) { return std::log2(a); }),
    pointwise("log10", [](double a) { return std::log10(a); }),
    pointwise("erf", [](double a) { return std::erf(a); }),
    pointwise("erfc", [](double a) { return std::erfc(a); }),
    pointwise("sin", [](double a) { return std::sin(a); }),
    pointwise("cos", [](double a) { return std::cos(a); }),
    pointwise("tan", [](double a) { return std::tan(a); }),
    pointwise("cot", [](double a) { return 1 / std::tan(a); }),
    pointwise("sec", [](double a) { return 1 / std::cos(a); }),
    pointwise("csc", [](double a) { return 1 / std::sin(a); }),
    pointwise("asin", [](double a) { return std::asin(a); }),
    pointwise("acos", [](double a) { return std::acos(a); }),
    pointwise("atan", [](double a) { return std::atan(a); }),
    pointwise("atan2", [](double a, double b) { return std::atan2(a, b); }),
    pointwise("sinh", [](double a) { return std::sinh(a); }),
    pointwise("cosh", [](double a) { return std::cosh(a); }),
    pointwise("tanh", [](double a) { return std::tanh(a); }),
    pointwise("asinh", [](double a) { return std::asinh(a); }),
    pointwise("acosh", [](double a) { return std::acosh(a); }),
    pointwise("atanh", [](double a) { return std::atanh(a); }),
};

} // namespace

std::span<const Operation> all_operations()
{
  return operations;
}

void Operation::look_up(const Arguments &arguments, std::span<double> result) const
{
  const auto [a, b, c] = arguments;
  for (std::size_t i = 0; i < result.size(); ++i)
    result[i] = table != nullptr ? (*table)(a[i]) : field->at({a[i], b[i], c[i]});
}

SharedOperation operation_of(std::shared_ptr<const GivenField> field)
{
  const Operation operation{
      .name = "#field", .arity = 3, .function = nullptr, .field = field.get()};
  const auto both =
      std::make_shared<std::pair<Operation, decltype(field)>>(operation, std::move(field));
  return {both, &both->first};
}

SharedOperation operation_named(std::string_view name)
{
  for (const Operation &operation : operations)
    if (operation.name == name)
      return {SharedOperation(), &operation};
  throw std::logic_error("there is no operation " + std::string(name));
}

} // namespace mrock
