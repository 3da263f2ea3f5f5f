#pragma once

#include "base/range.h"
#include "base/stage.h"

#include <functional>
#include <string>

namespace mrock {

struct BoundarySettings;

/// The point at which a force is evaluated, on the rows of this process.
struct ForcePoint {
  double t = 0;
  std::span<const double> u;              ///< of the term's own equation
  std::span<const double> all_components; ///< of the solution, one after the other
  std::span<const double> state = {};     ///< of the own equation
};

/// A part of a force that is a number times a fixed value for each row.
struct ScaledProfile {
  std::span<const Index> rows; ///< ascending; empty if the values are those of all rows
  std::span<const double> values;
  double factor = 0;
  double heat = 0; ///< the sum of the values times the mass, as far as they supply heat
};

/// The derivative of the terms at some rows by the unknown of each row.
struct LocalSlopes {
  std::vector<double> values;
  std::vector<Index> pinned; ///< positions of rows that a term holds at a threshold
};

/// The two ends of a step that has been taken.
struct StepEnds {
  double begin = 0;
  double end = 0;
  std::span<const double> first_u, last_u;
  double spread = 0;      ///< of the values at the start, if the absolute tolerance follows that
  double known_error = 0; ///< the largest estimate so far, beside which small ones do not matter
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

/// One term in the rate of an equation's state, beside diffusion. A term does only what concerns
/// it.
///
/// One that is a sum of profiles lists them, and the kernels then add it in their own sweep. One
/// that needs the solution adds itself to each stage afterwards.
class ForceTerm {
public:
  virtual ~ForceTerm() = default;

  /// Prepares for stages in [begin, end]. It may set rows of the state.
  virtual void begin_step(double /*begin*/, double /*end*/, std::span<double> /*state*/) {}

  /// It may set rows of the state again, and change their error estimates.
  virtual void end_step(const StepEnds & /*step*/, std::span<double> /*state*/,
                        std::span<double> /*error*/)
  {}

  virtual void list_profiles(double /*t*/, std::vector<ScaledProfile> & /*list*/) const {}

  /// For a point in the latest step.
  virtual void add_heat(const ForcePoint & /*point*/, const HeatQuery & /*query*/) const {}

  /// The functions below are called only if this holds, but for find_fault().
  [[nodiscard]] virtual bool uses_solution() const { return false; }

  /// Each returns the rate at which it supplies heat. The second is called once all terms are in.
  virtual double add_to(const ForcePoint & /*point*/, const Stage & /*stage*/) { return 0; }
  virtual double correct(const ForcePoint & /*point*/, const Stage & /*stage*/) { return 0; }

  /// A function that adds its slopes at these rows, from u there and the size of the solution.
  using SlopeFunction =
      std::function<void(double t, std::span<const double> u, double size, LocalSlopes &)>;
  [[nodiscard]] virtual SlopeFunction slopes_at(std::span<const Index> /*rows*/) { return {}; }

  /// The rows at which it depends on the solution at this time.
  [[nodiscard]] virtual std::span<const Index> reacting_rows(double /*t*/) { return {}; }

  /// Whether it may hold a row at a threshold, as a thermostat does.
  [[nodiscard]] virtual bool may_pin() const { return false; }

  /// Finds out whether it may grow with u, for values in this range. If it may, it adds the errors
  /// of that growth to the estimates of the steps from now on.
  virtual void watch_growth(const Range & /*u*/) {}
  [[nodiscard]] virtual bool may_amplify() const { return false; }

  /// Whether its formula has a limited domain, which the solution may leave by the `slack` of its
  /// errors. find_fault() then gives a message on a row that has gone farther.
  [[nodiscard]] virtual bool has_limited_domain() const { return false; }
  [[nodiscard]] virtual std::string find_fault(const ForcePoint & /*point*/, double /*slack*/) const
  {
    return {};
  }
};

} // namespace mrock
