#pragma once

#include "physics/data_check.h"
#include "system/split/fast_part.h"
#include "system/split/radius_tracker.h"

namespace mrock {

/// The spectral radii of the slow and the fast block of a force on a mesh. It bounds each row after
/// every step, and measures the radii by Lanczos' method when those bounds have moved.
class MeshRadii {
public:
  /// All must outlive this. The linearisation is that on all rows.
  MeshRadii(Operators &operators, Linearisation &linearisation, DataCheck &check,
            const ReductionRole &reductions);

  /// Linearises at (t, state), and bounds the rows.
  void set_point(double t, std::span<const double> state);

  /// At the latest point: for each vertex, the largest bound of its components.
  [[nodiscard]] const std::vector<double> &bounds() const
  {
    MROCK_ASSERT(bounds_.size() == domain_.owned, "a point has been set");
    return bounds_;
  }

  /// Their geometric mean, which each measurement updates.
  void update_typical_bound();
  [[nodiscard]] double typical_bound() const { return typical_bound_; }

  /// The radii at (t, state) for this split. NaN if the data are not valid there.
  SpectralRadii at(double t, std::span<const double> state, const RowParts &parts, FastPart &fast);

  void count_stages(std::size_t stages) { tracker_.stages_since += stages; }

  /// Makes the next call measure, as it must for a new split.
  void forget() { tracker_ = {}; }

  /// Whether it has measured since this was last asked.
  bool take_news() { return std::exchange(has_news_, false); }

  [[nodiscard]] std::size_t evaluations() const { return evaluations_; }
  void archive(const Archive &archive);

private:
  void measure(double t, std::span<const double> state, const RowParts &parts, FastPart &fast);

  const Domain &domain_;
  Operators &operators_;
  Linearisation &linearisation_;
  DataCheck &check_;
  const ReductionRole &reductions_;

  std::vector<double> bounds_;

  double typical_bound_ = 0;
  RadiusTracker tracker_;
  bool has_news_ = false;
  std::size_t evaluations_ = 0;
};

} // namespace mrock
