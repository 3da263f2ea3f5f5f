#include "formulas/lookup_table.h"

#include <gtest/gtest.h>

namespace mrock::test {
namespace {

TEST(LookupTable, InterpolatesJumpsAndHoldsItsEnds)
{
  const std::vector<double> arguments{0, 2, 2, 3};
  const std::vector<double> values{1, 5, 0, -1};
  const LookupTable linear(arguments, values, LookupTable::Between::linear);
  for (const auto &[x, y] : {std::pair(-9.0, 1.0), {0.5, 2}, {2.25, -0.25}, {9, -1}})
    EXPECT_DOUBLE_EQ(linear(x), y) << x;
  EXPECT_EQ(LookupTable(arguments, values, LookupTable::Between::step)(1.9), 1);

  EXPECT_EQ(linear.over({0.5, 1}).values, Range(2, 3));
  EXPECT_EQ(linear.over({0.5, 1}).slopes, Range(2));
  EXPECT_EQ(linear.over({1, 2.5}).values, Range(-0.5, 5));
  EXPECT_TRUE(std::isinf(linear.over({1, 2.5}).slopes.width()));
}

} // namespace
} // namespace mrock::test
