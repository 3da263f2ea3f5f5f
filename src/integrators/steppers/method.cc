#include "integrators/steppers/method.h"

#include "base/assertions.h"
#include "integrators/steppers/bdf.h"
#include "integrators/steppers/rkc.h"
#include "integrators/steppers/rkc2.h"
#include "integrators/steppers/rock2.h"

namespace mrock {

std::span<const MethodDefinition> method_table()
{
  static const Rkc1Scheme rkc1;
  static const Rock2Scheme rock2;
  static const Rkc2Scheme rkc2;
  static const std::array<MethodDefinition, method_names.size()> table{{
      {Method::rkc1, "first order, with fixed steps only", &rkc1},
      {Method::rock2, "second order", &rock2},
      {Method::mrkc, "multirate `rkc1`", &rkc1, Method::rkc1, 1},
      {Method::mrock2, "multirate `rock2`", &rock2, Method::rock2, 2},
      {Method::rkc2, "second order, and mostly faster than `rock2`", &rkc2},
      {Method::mrkc2, "multirate `rkc2`", &rkc2, Method::rkc2, 2},
      {.method = Method::implicit,
       .summary = "BDF of orders up to five, for long steps on a stiff mesh",
       .implicit = &bdf_family},
      {.method = Method::steady,
       .summary = "the steady state alone, for the data at the end time",
       .implicit = &bdf_family},
      {Method::automatic, "`mrkc2` or `implicit`, whichever is cheaper at the time", &rkc2,
       Method::rkc2, 2, &bdf_family},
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

const Scheme &explicit_scheme(Method method)
{
  return *definition(explicit_method(method)).scheme;
}

double natural_change(Method method, double tolerance)
{
  const MethodDefinition &row = definition(method);
  return row.scheme != nullptr ? row.scheme->natural_change(tolerance)
                               : row.implicit->natural_change(tolerance);
}

bool has_dense_output(Method method)
{
  return method != Method::steady && explicit_scheme(method).has_dense_output();
}

} // namespace mrock
