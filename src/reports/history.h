#pragma once

#include "base/snapshot.h"
#include "model/model.h"
#include "physics/materials/enthalpy.h"

#include <array>
#include <span>
#include <vector>

namespace mrock {

/// What each row has been through: its peak, and when it first passed a threshold, up or down.
class History {
public:
  /// The enthalpy must outlive this.
  History(const FrameArrays &wanted, const Enthalpy &enthalpy)
      : wanted_(wanted), enthalpy_(enthalpy)
  {}

  /// The states at the previous time, at the thirds of the way from there, and at its end. They
  /// give the cubic that the step has followed. Without them, u is taken as linear.
  using Path = std::array<std::span<const double>, 4>;

  [[nodiscard]] bool is_wanted() const { return wanted_.has_peak || wanted_.threshold; }
  /// Times ascend.
  void record(double t, std::span<const double> u, const Path &path = {});

  [[nodiscard]] const std::vector<double> &peaks() const { return peaks_; }
  /// -1 where that has not happened yet.
  [[nodiscard]] const std::vector<double> &arrivals() const { return arrivals_; }

  void archive(const Archive &archive);

private:
  /// Takes a row on to the value u, on a piece of its way that does not turn. Returns the excess
  /// that it has had, if it passes the threshold there.
  std::optional<double> reach(Index row, double u);

  FrameArrays wanted_;
  const Enthalpy &enthalpy_;
  std::vector<double> peaks_, arrivals_;
  std::vector<double> excess_; ///< over the threshold, at the latest time; NaN once it has arrived
  double time_ = 0;
};

} // namespace mrock
