// A libFuzzer entry. Any text gives an expression or a SyntaxError, and the ways to evaluate an
// expression agree.

#include "formulas/compiled_formula.h"
#include "formulas/formula.h"
#include "formulas/parser/expression_parser.h"
#include "formulas/separation.h"

#include <cmath>
#include <cstdint>
#include <cstdlib>

namespace {

using namespace mrock;

constexpr std::array point{0.3, -1.7, 2.0, 0.5, 4.0};

void require(bool condition)
{
  if (!condition)
    std::abort();
}

bool is_same(double a, double b)
{
  return a == b || (std::isnan(a) && std::isnan(b));
}

void check_blocks(const Expression &g)
{
  const std::array x{1.0, 0.0, point[0]};
  const std::array u{-1.0, 1e300, point[4]};
  const std::array<Column, var::count> columns{x, Column(&point[1], 1), Column(&point[2], 1),
                                               Column(&point[3], 1), u};
  std::array<double, 3> values{};
  CompiledFormula(g).evaluate(columns, values);
  require(is_same(values.back(), g(point)));
}

void check_parts(const Expression &g)
{
  Expression rest = g;
  std::vector<double> variables(point.begin(), point.end());
  for (const Expression &part : rest.extract_parts(var::x, var::z, var::count))
    variables.push_back(part(point));
  require(!rest.uses(var::x, var::z));
  require(is_same(rest(variables), g(point)));
  for (const Expression &part : g.jumping_parts())
    require(!part.is_constant());
}

/// Its value is not compared: reordering a sum may change it by any amount through cancellation.
void check_separation(const Expression &g)
{
  for (const auto &[profile, factor] : separate(g).products) {
    require(!profile.uses(var::u));
    check_blocks(profile);
    check_blocks(factor);
  }
  const DataParts parts = parts_of_data(data_and_rate(g).data);
  check_blocks(parts.moving);
  for (const auto &[space, time] : parts.at_rest)
    require(!space.uses(var::t, var::u) && !time.uses(var::x, var::z) && !time.uses(var::u));
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
  static const Symbols symbols{.variables = {"x", "y", "z", "t", "u"}, .constants = {{"c", 0.25}}};
  try {
    const Expression g = parse_expression(std::string(data, data + size), symbols);
    check_blocks(g);
    check_parts(g);
    check_separation(g);
  } catch (const SyntaxError &) {
  }
  return 0;
}
