#pragma once

#include "physics/linearisation.h"
#include "solvers/direct_solver.h"
#include "solvers/lu_solver.h"
#include "system/split/fast_reactions.h"
#include "system/split/mask.h"

namespace mrock {

/// The fast part f_F, packed so that the inner solves touch nothing else and stay in the cache.
///
/// With a split by rows, it has the diffusion at the fast rows. With one by cells, it has that of
/// the cells that have no slow, free vertex. For each species, its vectors hold the fast rows, and
/// then the other corners of their cells, on which f_F is zero.
///
/// In a step with stiff reactions it has those of the fast rows too. They may balance the diffusion
/// there, and only an average of their sum leaves such a balance as it is.
///
/// The inner solves use the linearisation of diffusion at the outer stage, or at the start of the
/// step if they are direct, and that of the reactions at the start. That keeps the order, since the
/// averaged force is f + O(eta^2) for any Jacobian.
class FastPart {
public:
  /// It takes the cells that have a fast vertex, and only vertices that are `admitted`.
  FastPart(Operators &operators, const Mask &mask, const RowFlags &admitted);
  FastPart(const FastPart &) = delete;
  FastPart &operator=(const FastPart &) = delete;

  /// The unknowns that its vectors hold.
  [[nodiscard]] std::span<const Index> support() const { return support_; }

  /// Begins a step from (t, u), without the reactions. Direct solves are linearised there.
  void begin_step(double t, std::span<const double> u, bool has_direct_solves);

  /// Takes in the reactions at that point. Inner stages average them locally with this a, which is
  /// zero for direct solves.
  void include_reactions(double t, std::span<const double> u, double a);
  [[nodiscard]] bool has_reactions() const { return has_reactions_; }

  /// Linearises the diffusion at (t, u), where u has all unknowns.
  void freeze(double t, std::span<const double> u, Freezing purpose);

  /// Takes a stage with the force J_F w plus the drive.
  void stage(const Stage &stage, std::span<const double> drive);

  /// Applies the diffusion alone.
  void diffuse(std::span<const double> v, std::span<double> image)
  {
    linearisation_.stage(Stage::evaluation(v, image));
  }

  /// Replaces v by (I - a J_F)^{-1} v.
  void solve(double a, std::span<double> v);

private:
  [[nodiscard]] bool is_coupled() const
  {
    return has_reactions_ && operators_.reactions()->are_coupled();
  }
  void update_solvers();
  void update_coupled_solver();

  Operators &operators_;
  Patch patch_;
  bool is_constant_; ///< its diffusion
  std::vector<Index> support_;
  Linearisation linearisation_;
  std::optional<FastReactions> reactions_;
  bool has_reactions_ = false;
  bool averages_locally_ = false;
  std::vector<double> u_, force_;

  // The direct solves: one for each species, or one for all if reactions couple them
  double time_of_solves_ = 0;
  std::vector<double> u_of_solves_;
  std::vector<EdgeWeights> edges_;
  std::deque<std::optional<DirectSolver>> solvers_;
  std::optional<LuSolver> coupled_solver_;
  bool are_solvers_current_ = false;
};

} // namespace mrock
