#pragma once

#include "formulas/enclosure.h"

namespace mrock {

/// One application of an operation to enclosures.
struct EnclosedCall {
  const Operation &operation;
  const Enclosure *arguments;
  std::size_t position;          ///< of the operation in its expression
  std::span<const Side> sides;   ///< of all switches
  std::vector<Switch> &switches; ///< that are open; this call may add one
};

/// The value and the slopes of the result, and its open switch if it is a new one.
using EnclosureRule = Enclosure (*)(const EnclosedCall &call);

EnclosureRule rule_for(const Operation &operation);

} // namespace mrock
