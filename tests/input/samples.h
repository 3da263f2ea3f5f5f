#pragma once

#include "formulas/parser/expression_parser.h"
#include "input/parameter_reader.h"
#include "input/settings.h"
#include "support/errors.h"

#include <random>

namespace mrock::test {

inline Expression formula(std::string_view text)
{
  return parse_expression(text, {.variables = {"x", "y", "z", "t", "u"}});
}

inline Parameters parameters_of(const std::string &text)
{
  return parse_parameters(text, "case.prm");
}

inline Settings settings_of(const std::string &text)
{
  return read_settings(parameters_of(text), "case");
}

inline std::string refusal_of(const std::string &text)
{
  return error_of([&] { settings_of(text); });
}

/// A subsection whose one entry is on its second line.
inline std::string entry(const std::string &section, const std::string &assignment)
{
  return "subsection " + section + "\n  set " + assignment + "\nend\n";
}

inline std::string repeated(const std::string &text, std::size_t count)
{
  std::string result;
  for (std::size_t i = 0; i < count; ++i)
    result += text;
  return result;
}

/// The pattern for 0, 1, ... in turn, with that number in place of its @.
inline std::string numbered(const std::string &pattern, std::size_t count)
{
  std::string result;
  for (std::size_t i = 0; i < count; ++i)
    result += std::string(pattern).replace(pattern.find('@'), 1, std::to_string(i));
  return result;
}

/// Seeded formulas: each @ in a pattern becomes a smaller formula, and at last a leaf.
class RandomFormulas {
public:
  explicit RandomFormulas(std::vector<std::string> patterns) : patterns_(std::move(patterns)) {}

  std::string text(int depth)
  {
    static const std::vector<std::string> leaves{"x", "y", "z", "t", "t",  "u",
                                                 "0", "1", "2", "3", "0.5"};
    if (depth == 0 || engine_() % 8 == 0)
      return leaves[engine_() % leaves.size()];
    std::string result;
    for (const char c : patterns_[engine_() % patterns_.size()])
      result += c == '@' ? text(depth - 1) : std::string(1, c);
    return result;
  }

  double number() { return std::uniform_real_distribution(-2.0, 2.0)(engine_); }
  std::vector<double> point() { return {number(), number(), number(), number(), number()}; }

private:
  std::vector<std::string> patterns_;
  std::mt19937 engine_{1};
};

} // namespace mrock::test
