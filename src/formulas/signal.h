#pragma once

#include "formulas/enclosure.h"

namespace mrock {

/// What a bounded search can say.
enum class Finding { resolved, unresolved, unknown };

/// Bounds the time of each search, by its operations on enclosures. A long formula still gets
/// enough halvings to close in on a few places.
inline std::size_t most_halvings(const Encloser &formula)
{
  constexpr std::size_t most_work = 150'000;
  constexpr std::size_t fewest = 200;
  return std::max(fewest, most_work / formula.expression().size());
}

/// A piece of a search. The one that may hide most is looked at first.
template <typename Place>
struct SearchPiece {
  double hidden = 0;
  Place place;
  bool operator<(const SearchPiece &other) const { return hidden < other.hidden; }
};

/// A part of the data that depends on t alone. A step resolves it if it stays close to the parabola
/// through its values at the start, the middle and the end of that step.
class Signal {
public:
  /// `run` is the time span of the run.
  Signal(Expression formula, const Range &run);

  /// "Close" is this share of its range in the run, and of its integral over the run.
  Finding check(const Range &step, double share);

private:
  Enclosure enclose(const Range &times);
  [[nodiscard]] double integral_over(const Range &run);

  Encloser formula_;
  double range_;
  double integral_; ///< of its absolute value
};

} // namespace mrock
