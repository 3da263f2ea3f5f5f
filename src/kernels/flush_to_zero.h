#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace mrock {

/// While this lives, results below 1e-308 are zero. A front that spreads into u = 0 is preceded by
/// such subnormal numbers, and x86 processors take a hundred times longer over each.
class FlushToZero {
#ifdef __SSE2__
public:
  FlushToZero()
  {
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
  }
  FlushToZero(const FlushToZero &) = delete;
  FlushToZero &operator=(const FlushToZero &) = delete;
  ~FlushToZero()
  {
    _MM_SET_FLUSH_ZERO_MODE(before_);
  }

private:
  unsigned before_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

} // namespace mrock
