#pragma once

#include "base/snapshot.h"
#include "model/settings.h"

namespace mrock {

/// What each row has been through: its peak, and when it first passed a threshold, up or down.
class History {
public:
  explicit History(const FrameArrays &wanted) : wanted_(wanted) {}

  /// Times ascend. Between two of them, u is taken as linear.
  void record(double t, std::span<const double> u);

  [[nodiscard]] const std::vector<double> &peaks() const { return peaks_; }

  /// -1 where that has not happened yet.
  [[nodiscard]] const std::vector<double> &arrivals() const { return arrivals_; }

  void archive(const Archive &archive);

private:
  FrameArrays wanted_;
  std::vector<double> peaks_, arrivals_;
  std::vector<double> excess_; ///< over the threshold, at the latest time; NaN once it has arrived
  double time_ = 0;
};

} // namespace mrock
