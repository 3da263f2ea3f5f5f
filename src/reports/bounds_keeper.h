#pragma once

#include "integrators/roles.h"
#include "physics/operators.h"

namespace mrock {

/// Watches over the maximum principle: diffusion makes no new extremum. Obtuse cells and tensors
/// break it, by negative weights.
///
/// A step may lower the minimum only at a prescribed value, or where a term draws heat out, and
/// likewise for the maximum. What goes beyond that is reported, or else cut off and made up for by
/// the neighbours, which conserves heat. Dropping the negative weights would keep the bounds too,
/// but would solve another equation however fine the mesh.
class BoundsKeeper {
public:
  /// The operators, which have one species, must outlive this. Call start() or archive() first.
  BoundsKeeper(Operators &operators, bool keeps, double tolerance);

  /// For a new run, whose initial state has these values.
  void start(const Range &values);

  /// For a state with these values that no step has led to.
  void admit(const Range &values);

  /// The step is in terms of u, and ends in this state. All processes must call this.
  void accept(const AcceptedStep &step, std::span<double> state);

  /// The values that the data explain so far. All of them, if the mesh cannot break the bounds.
  [[nodiscard]] Range explained_values() const;

  /// Gives a notice on the worst breach so far, if there is one of note.
  void report() const;

  void archive(const Archive &archive);

private:
  /// The watch over one bound. For the upper one, all values are taken with a minus sign.
  struct Side {
    double sign;
    double previous = 0; ///< the lowest value of the step before
    double checked = 0;  ///< the lowest one that has been looked into
    double bound = 0;    ///< the lowest value that the data explain
    double breach = 0;   ///< the largest
    double worst = 0;    ///< the value then
    double time = 0;     ///< when that was
    Point<3> place{};
  };

  void watch(Side &side, const AcceptedStep &step, double lowest);

  /// The lowest value that the data explain. It looks no further once that is `enough`.
  [[nodiscard]] double allowed(double sign, const AcceptedStep &step, double before,
                               double enough = -HUGE_VAL);
  void repair(double sign, double bound, std::span<double> state);

  Operators &operators_;
  const Domain &domain_;
  Equation &equation_;
  double notable_share_;
  bool may_break_;
  std::array<Side, 2> sides_;
  std::optional<VertexGraph> graph_; ///< if the bounds are kept
};

} // namespace mrock
