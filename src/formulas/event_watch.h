#pragma once

#include "formulas/moving_shape.h"

#include <deque>

namespace mrock {

/// Tells whether a step would pass over something that happens in the data, however short that is.
///
/// The constructor takes the formulas apart, and owns a Signal for each part in t alone and a
/// MovingShape for each that also depends on the place. Call resolves() for each step that is
/// proposed, in any order. It needs no mesh, and gives all processes the same answer.
class EventWatch {
public:
  /// `time` is the number of the variable t in these expressions. Those before it are coordinates,
  /// and `whole` holds the mesh and the run. Those after it are unknowns.
  EventWatch(std::span<const Expression> data, unsigned time, const VariableBox &whole);

  /// To this share of the size of each part of the data.
  bool resolves(double begin, double end, double share);

  /// Whether a search has ended without an answer, so that an event may have been missed.
  [[nodiscard]] bool has_given_up() const { return has_given_up_; }

private:
  void add_parts_of(const Expression &expression, const VariableBox &whole, unsigned depth);

  std::vector<Expression> known_;
  std::size_t operations_ = 0; ///< in all of those
  std::vector<Signal> signals_;
  std::deque<MovingShape> shapes_;
  bool has_given_up_ = false;
};

} // namespace mrock
