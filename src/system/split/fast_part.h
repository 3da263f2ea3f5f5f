#pragma once

#include "physics/linearisation.h"
#include "solvers/direct_solver.h"
#include "system/split/mask.h"

namespace mrock {

/// The fast part f_F, packed so that the inner solves touch nothing else and stay in the cache.
///
/// With a split by rows, it is D f. With one by cells, it has the diffusion of the cells that have
/// no slow, free vertex, and the other terms at the fast rows. For each component, its vectors hold
/// the fast rows, and then the other corners of their cells, on which f_F is zero.
///
/// The inner solves use its linearisation at the outer stage, or at the start of the step if they
/// are direct. That keeps the order, since the averaged force is f + O(eta^2) for any Jacobian.
class FastPart {
public:
  /// It takes the cells that have a fast vertex, and only vertices that are `admitted`.
  FastPart(Operators &operators, const Mask &mask, const RowFlags &admitted);
  FastPart(const FastPart &) = delete;
  FastPart &operator=(const FastPart &) = delete;

  /// The unknowns that its vectors hold.
  [[nodiscard]] std::span<const Index> support() const { return support_; }

  /// Linearises at (t, u), where u has all unknowns and this size.
  void freeze(double t, std::span<const double> u, double size, Freezing purpose);

  /// Takes a stage with the force J_F w plus the drive, which may be empty.
  void stage(const Stage &stage, std::span<const double> drive)
  {
    linearisation_.stage(stage, drive);
  }

  /// Fixes the point at which the solves that follow are linearised.
  void prepare_solves(double t, std::span<const double> u, double size);

  /// Replaces v by (I - a J_F)^{-1} v.
  void solve(double a, std::span<double> v);

private:
  struct Point {
    double t = 0;
    std::vector<double> u; ///< on the support
    double size = 0;
  };

  void update_solvers();

  Patch patch_;
  bool is_constant_;
  std::vector<Index> support_;
  Linearisation linearisation_;
  std::vector<std::vector<double>> masses_; ///< zero where f_F is
  std::deque<std::optional<DirectSolver>> solvers_;
  std::vector<double> u_; ///< on the support
  Point point_of_solves_;
  bool are_solvers_current_ = false;
};

} // namespace mrock
