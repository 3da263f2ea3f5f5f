#pragma once

#include "space/domain/fill.h"
#include "system/costs/traits.h"
#include <functional>

namespace mrock {

/// Predicts the time of the linear solves of implicit steps, and chooses their method. The times
/// are those of all processes together. They share an iteration, but each repeats a direct solve.
class SolverCosts {
public:
  /// `fill` is called once at most, and only for a mesh that is quick to order.
  SolverCosts(const OperatorTraits &traits, LinearMethod wanted, std::function<Fill()> fill)
      : traits_(traits), wanted_(wanted), find_fill_(std::move(fill))
  {}

  struct Choice {
    LinearMethod method;
    double seconds; ///< of a solve, with its share of the preparation
  };

  /// `stiffness` is a times the bound of a typical row. The first is for the symmetric matrix of
  /// one species, and the second for one matrix of all.
  [[nodiscard]] Choice symmetric(double stiffness, bool is_steady);
  [[nodiscard]] Choice general(double stiffness, bool is_steady) const;

  /// Whether the LU factors have blocks so large that dense algebra pays.
  [[nodiscard]] bool favours_frontal_factors() const;

  /// Of a whole implicit stage with such solves.
  [[nodiscard]] double symmetric_stage_seconds(const Choice &solve) const;
  [[nodiscard]] double general_stage_seconds(const Choice &solve) const;

private:
  [[nodiscard]] Fill fill();
  [[nodiscard]] double separator() const;
  [[nodiscard]] double condition(double stiffness) const;

  OperatorTraits traits_;
  LinearMethod wanted_;
  std::function<Fill()> find_fill_;
  std::optional<Fill> fill_;
};

/// Of an explicit stage, on the same scale.
double stage_seconds(const OperatorTraits &traits, bool is_single_precision);

} // namespace mrock
