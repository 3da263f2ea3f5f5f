#pragma once

#include <cstddef>

namespace mrock::test {

struct RodRun {
  double error = 0;
  std::size_t whole_products = 0;
};

/// Cools a rod with a few tiny cells through <mrock/dealii.h>, with an operator that is no matrix.
RodRun cool_rod(bool with_fast_operator);

} // namespace mrock::test
