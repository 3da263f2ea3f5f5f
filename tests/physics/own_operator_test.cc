#include "support/own_operator.h"

#include <gtest/gtest.h>

namespace mrock::test {
namespace {

TEST(DealIISystem, StepsAnOperatorOfOnesOwnAndSavesItsProductsIfThereIsAFastOne)
{
  const RodRun plain = cool_rod(false);
  const RodRun multirate = cool_rod(true);
  EXPECT_LT(plain.error, 2e-4);
  EXPECT_LT(multirate.error, 2e-4);
  EXPECT_LT(10 * multirate.whole_products, plain.whole_products);
}

} // namespace
} // namespace mrock::test
