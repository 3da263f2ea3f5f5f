#pragma once

#include "base/range.h"
#include "base/snapshot.h"

#include <span>
#include <vector>

namespace mrock {

/// The heat that has come into one species since the start: through the faces of each label, and
/// from sources in the volume. All its numbers are those of all processes together.
///
/// A step knows what it has stored, and what the sources have given. The rest has come through the
/// boundary, and the flows at the ends of the steps say through which faces. So the energies add up
/// to the change of the heat, and no stage has to keep an account for each label.
///
/// Call restart() at the start and wherever the data may jump, add_step() after each step, and
/// move_to() for the times in that step at which the totals are wanted, and for its end.
class Energies {
public:
  /// What a state holds, and the flow through each label.
  struct Reading {
    double t = 0;
    double heat = 0;
    std::vector<double> flows;
  };

  /// What the stages of a step have added in the volume.
  struct Supply {
    double by_sources = 0;
    double by_averaging = 0;
  };

  /// Unless the equation `conserves`, its flows need not explain what it stores.
  Energies(std::size_t labels, bool conserves);

  /// Prescribed values that have jumped have brought this heat through each label.
  void restart(Reading now, std::span<const double> jumps);
  /// Material has brought this heat, or taken it away.
  void add_material(double heat) { totals_.by_sources += heat; }

  void add_step(Reading end, const Supply &supply);
  /// The state holds this heat at that time.
  void move_to(double t, double heat);

  [[nodiscard]] const Reading &latest() const { return last_; }
  [[nodiscard]] const std::vector<double> &by_label() const { return totals_.by_label; }
  [[nodiscard]] double by_sources() const { return totals_.by_sources; }

  void archive(const Archive &archive);

private:
  struct Totals {
    std::vector<double> by_label;
    double by_sources = 0;
  };

  /// The integral of each flow over this share of the latest step.
  [[nodiscard]] std::vector<double> integrals(double share) const;
  /// Makes them add up to the total, by changing each as far as it is in doubt.
  void fit(std::span<double> integrals, double total) const;

  bool conserves_;
  Reading first_, last_;           ///< of the latest step; the same after a restart
  std::vector<double> curvatures_; ///< of each flow in it
  Supply supply_;
  Totals at_first_, totals_;
};

} // namespace mrock
