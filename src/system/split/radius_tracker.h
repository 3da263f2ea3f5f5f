#pragma once

#include "system/split/mask.h"

namespace mrock {

/// Follows the radii of the slow and the fast block between measurements, which are costly.
///
/// A block's radius grows by no more than the bounds of its rows do, and never passes the largest
/// of them.
struct RadiusTracker {
  SpectralRadii measured;
  SpectralRadii largest_bounds; ///< at that measurement
  std::vector<double> bounds;   ///< of each row then
  bool is_measured = false;
  std::size_t stages_since = 0;

  /// The radii for new bounds; or nothing, if they have changed so much that a measurement pays.
  /// It does not until the steps have cost as much as it would.
  [[nodiscard]] std::optional<SpectralRadii> follow(const Communicator &processes,
                                                    const RowParts &parts,
                                                    const std::vector<double> &new_bounds) const;

  void archive(const Archive &archive);
};

} // namespace mrock
