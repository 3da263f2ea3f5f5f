#pragma once

#include "base/input_error.h"

#include <gmock/gmock.h>

namespace mrock::test {

/// The message of the error that `action` throws, or "no error".
template <typename Error = InputError, typename Action>
std::string error_of(const Action &action)
{
  try {
    action();
  } catch (const Error &error) {
    return error.what();
  }
  return "no error";
}

/// Matches a text that contains all of the parts.
template <typename... Parts>
auto mentions(const Parts &...parts)
{
  return testing::AllOf(testing::HasSubstr(parts)...);
}

} // namespace mrock::test
