#pragma once

#include "base/index.h"

#include <functional>

namespace mrock {

/// The rest of a mesh, as the refinement of one part of it sees that. Each part has some of the
/// cells, and they are all refined at the same time.
class OtherParts {
public:
  virtual ~OtherParts() = default;

  /// This part has appended a vertex, between these two.
  virtual void note_midpoint(Index a, Index b) = 0;

  /// The sum over all parts. All of them call this.
  [[nodiscard]] virtual double total(double own) = 0;

  /// Calls `split` for the pairs of this part's vertices between which others have put one since
  /// the last call. It returns false if no part has had news for another. All of them call this.
  virtual bool catch_up(const std::function<void(Index a, Index b)> &split) = 0;
};

} // namespace mrock
