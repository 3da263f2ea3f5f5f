#pragma once

#include "base/range.h"
#include "base/stage.h"
#include "physics/data/force_point.h"

#include <functional>
#include <string>

namespace mrock {

struct BoundarySettings;

/// A part of a force that is a number times a fixed value for each row.
struct ScaledProfile {
  std::span<const Index> rows; ///< ascending; empty if the values are those of all rows
  std::span<const double> values;
  double factor = 0;
  double heat = 0; ///< the sum of the values times the mass, as far as they supply heat
};

/// Asks for the heat that terms supply to some rows, prescribed or not.
struct HeatQuery {
  std::span<const Index> rows; ///< ascending
  std::span<double> heat;      ///< for each, to be added to
  const BoundarySettings *condition =
      nullptr; ///< if the fluxes of this one are meant, and not all terms

  [[nodiscard]] bool concerns(const BoundarySettings *own) const
  {
    return condition == nullptr || condition == own;
  }

  /// Calls work(i, k) for each row that is own[i] and rows[k]. Those are ascending too.
  template <typename Work>
  void for_each_among(std::span<const Index> own, const Work &work) const
  {
    auto found = own.begin();
    for (std::size_t k = 0; k < rows.size() && found != own.end(); ++k) {
      if (*found < rows[k])
        found = std::lower_bound(found, own.end(), rows[k]);
      if (found != own.end() && *found == rows[k])
        work(found++ - own.begin(), k);
    }
  }
};

/// One term in the rate of an equation's state, beside diffusion and the reactions. A term does
/// only what concerns it.
///
/// One that is a sum of profiles lists them, and the kernels then add it in their own sweep. One
/// that needs the solution adds itself to each stage afterwards.
class ForceTerm {
public:
  virtual ~ForceTerm() = default;

  /// Prepares for stages in [begin, end]. It may set rows of the state.
  virtual void begin_step(double /*begin*/, double /*end*/, std::span<double> /*state*/) {}

  /// It may set rows of the state at the end of the step, and clear their error estimates.
  virtual void end_step(std::span<double> /*state*/, std::span<double> /*error*/) {}

  /// See ImplicitRole::aim_at_prescribed().
  virtual void aim(double /*a*/, std::span<double> /*known*/) const {}

  virtual void list_profiles(double /*t*/, std::vector<ScaledProfile> & /*list*/) const {}

  /// For a point in the latest step.
  virtual void add_heat(const ForcePoint & /*point*/, const HeatQuery & /*query*/) const {}

  /// The rate at which it heats the volume of this process, at a time in the latest step.
  [[nodiscard]] virtual double source_rate(double /*t*/) const { return 0; }

  /// Returns the rate at which it supplies heat.
  virtual double add_to(const ForcePoint & /*point*/, const Stage & /*stage*/) { return 0; }

  /// A message on data that are not valid at time t. Empty if all are.
  [[nodiscard]] virtual std::string find_fault(double /*t*/) const { return {}; }

  /// The same for data that may depend on the solution, whose u is known to within the slack.
  /// Unless it `is_thorough`, it looks only at what may have changed.
  [[nodiscard]] virtual std::string find_fault_at(const ForcePoint & /*point*/, double /*slack*/,
                                                  bool /*is_thorough*/) const
  {
    return {};
  }
};

} // namespace mrock
