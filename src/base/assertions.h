#pragma once

#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace mrock {

/// Checks an argument that comes from a user of the library, in every build.
inline void require(bool condition, const std::string &complaint)
{
  if (!condition)
    throw std::invalid_argument(complaint);
}

[[noreturn]] inline void report_broken_assumption(const char *file, int line, const char *condition,
                                                  const char *assumption)
{
  std::fprintf(stderr, "%s:%d: mrock assumes that %s, but %s is false\n", file, line, assumption,
               condition);
  std::abort();
}

} // namespace mrock

/// States what our own code assumes. Debug builds and those with sanitizers check it. The others
/// compile the condition and do not evaluate it.
#if defined(NDEBUG) && !defined(MROCK_ASSERTIONS)
#define MROCK_ASSERT(condition, assumption) static_cast<void>(sizeof(!(condition)))
#else
#define MROCK_ASSERT(condition, assumption)                                                        \
  ((condition) ? static_cast<void>(0)                                                              \
               : mrock::report_broken_assumption(__FILE__, __LINE__, #condition, assumption))
#endif
