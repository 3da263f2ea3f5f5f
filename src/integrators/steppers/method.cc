#include "integrators/steppers/method.h"

#include "base/assertions.h"
#include "integrators/steppers/esdirk.h"
#include "integrators/steppers/rkc.h"
#include "integrators/steppers/rkc2.h"
#include "integrators/steppers/rock2.h"

namespace mrock {

std::span<const MethodDefinition> method_table()
{
  static const Rkc1Scheme rkc1;
  static const Rock2Scheme rock2;
  static const Rkc2Scheme rkc2;
  static const EsdirkScheme esdirk;
  static const std::array<MethodDefinition, method_names.size()> table{{
      {Method::rkc1, rkc1, "first order, with fixed steps only"},
      {Method::rock2, rock2, "second order"},
      {Method::mrkc, rkc1, "multirate `rkc1`", Method::rkc1, 1},
      {Method::mrock2, rock2, "multirate `rock2`", Method::rock2, 2},
      {Method::rkc2, rkc2, "second order, and mostly faster than `rock2`"},
      {Method::mrkc2, rkc2, "multirate `rkc2`", Method::rkc2, 2},
      {Method::implicit, esdirk, "third order and L-stable, for long steps on a stiff mesh"},
      {Method::steady, esdirk, "the steady state alone, for the data at the end time"},
      {Method::automatic, rkc2, "`mrkc2` or `implicit`, whichever is cheaper at the time",
       Method::rkc2, 2},
  }};
  return table;
}

const MethodDefinition &definition(Method method)
{
  const MethodDefinition &row = method_table()[static_cast<std::size_t>(method)];
  MROCK_ASSERT(row.method == method, "the table of methods is in the order of Method");
  MROCK_ASSERT((row.inner_solves > 0) == is_multirate(method), "multirate methods average");
  return row;
}

} // namespace mrock
