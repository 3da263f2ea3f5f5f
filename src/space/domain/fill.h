#pragma once

#include "space/domain/domain.h"

namespace mrock {

/// The size of Cholesky's factors, and the work of finding them.
struct Fill {
  double entries = 0;
  double operations = 0;
};

/// For a matrix on the rows at which the mask holds. It takes an ordering of those, on each
/// process, and all processes must call it.
Fill fill_of(const Domain &domain, const RowFlags &mask);

} // namespace mrock
