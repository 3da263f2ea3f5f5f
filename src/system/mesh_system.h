#pragma once

#include "integrators/split_system.h"
#include "reports/bounds_keeper.h"
#include "reports/heat_ledger.h"
#include "system/implicit/mesh_jacobian.h"
#include "system/split/mesh_radii.h"

namespace mrock {

/// Equations c (du/dt + v . grad u) - div(k grad u) = g with P1 elements and lumped mass, split
/// into a fast and a slow part. It holds the split, and hands everything else on to the part whose
/// job that is.
class MeshSystem final : public SplitSystem {
public:
  /// The domain must outlive this. A single-rate method gets no fast rows. Throws InputError if the
  /// data are not valid at the start.
  MeshSystem(const Domain &domain, Assembly assembly, std::span<const EquationSettings> equations,
             const DiffusionSettings &settings, const IntegratorSettings &time);

  [[nodiscard]] const std::vector<double> &initial_state() const { return force_.initial_state(); }
  [[nodiscard]] MeshForce &force() { return force_; }
  [[nodiscard]] const MeshForce &force() const { return force_; }
  [[nodiscard]] const Mask &mask() const { return plan_.mask; }
  [[nodiscard]] Assembly assembly() const { return assembly_; }

  /// Of the first equation.
  [[nodiscard]] const LumpedData &data() const { return force_.equations().front().data(); }
  [[nodiscard]] OperatorKind operator_kind() const
  {
    return force_.equations().front().diffusion_maker().kind();
  }

  [[nodiscard]] bool has_direct_solves() const { return plan_.direct_solve_cost.has_value(); }

  /// The predicted work of the inner solves, over that of the slow sweeps.
  [[nodiscard]] double inner_share() const { return chooser_.inner_share(plan_, radii_.bounds()); }

  /// The predicted cost with a single rate over that with the split, from the bounds at the latest
  /// point.
  [[nodiscard]] double predicted_gain() const;

  /// That of SplitCosts::run(), for the split that other settings would take.
  [[nodiscard]] double least_cost(const DiffusionSettings &settings,
                                  const IntegratorSettings &time) const;

  [[nodiscard]] double cost() const { return chooser_.cost(plan_, radii_.bounds()); }
  [[nodiscard]] const ForceTraits &traits() const { return traits_; }
  [[nodiscard]] double typical_bound() const { return radii_.typical_bound(); }

  [[nodiscard]] double heat_balance() const { return ledger_.balance(); }

  /// On the data and on the solution so far.
  [[nodiscard]] std::vector<std::string> notices() const;

  void stage(double t, const Stage &stage) override { force_.stage(t, stage); }
  void stages(const StageSequence &sequence) override { force_.stages(sequence); }
  void begin_step(double begin, double end, std::span<double> y) override;
  void end_step(double begin, double end, std::span<const double> start, std::span<double> y,
                std::span<double> error) override
  {
    force_.end_step(begin, end, start, y, error);
  }
  void accept_step(const AcceptedStep &step) override;
  [[nodiscard]] bool takes_increments() const override { return true; }
  [[nodiscard]] bool has_linear_stages() const override { return force_.has_linear_stages(); }
  void linear_stages(const LinearStages &step) override
  {
    force_.linear_stages(step, !step.average || is_cell_split());
  }
  [[nodiscard]] std::optional<bool> may_amplify() const override { return may_amplify_; }
  [[nodiscard]] std::vector<StateComponent> state_components() const override
  {
    return components_;
  }
  void average_locally(double a, std::span<const double> y) override
  {
    force_.average_locally(a, y);
  }
  std::string diagnose(double t, std::span<const double> y) override
  {
    return force_.find_fault(t, y, true);
  }

  [[nodiscard]] std::span<const Index> fast_support() const override { return fast_->support(); }
  void begin_inner_solves(double t, std::span<const double> /*y*/) override
  {
    fast_->freeze(t, force_.latest_solution(), radii_.solution_size(), Freezing::for_stages);
  }
  void inner_stage(std::span<const double> drive, const Stage &stage) override
  {
    fast_->stage(stage, drive);
  }
  [[nodiscard]] bool is_row_split() const override { return !is_cell_split(); }
  [[nodiscard]] bool is_cell_split() const override { return chooser_.costs().is_by_cells(); }
  [[nodiscard]] std::optional<double> direct_solve_cost() const override
  {
    return plan_.direct_solve_cost;
  }
  void solve_fast(double a, std::span<double> v) override { fast_->solve(a, v); }
  [[nodiscard]] double inner_stage_cost() const override;

  [[nodiscard]] bool has_implicit_solves() const override { return true; }
  bool linearise(double t, std::span<const double> y, double a, bool must) override
  {
    return jacobian_->linearise(t, y, a, must);
  }
  double solve_whole(const LinearSolve &task, std::span<double> v) override
  {
    return jacobian_->solve(task, v);
  }
  [[nodiscard]] double implicit_stage_cost(double a) override
  {
    return jacobian_->stage_seconds(a) / stage_seconds(traits_, true);
  }
  [[nodiscard]] bool favours_lasting_solves(double a) override
  {
    return jacobian_->solver_for(a) == LinearSolver::direct;
  }
  [[nodiscard]] std::size_t linear_iterations() const override { return jacobian_->iterations(); }
  [[nodiscard]] bool has_jumps() const override { return traits_.may_pin; }
  std::string begin_steady_state(double t, std::span<const double> y) override;
  [[nodiscard]] double largest_condition() const override { return jacobian_->largest_condition(); }

  SpectralRadii spectral_radii(double t, std::span<const double> y) override;
  [[nodiscard]] SideSpectra side_spectra() const override { return side_; }
  bool revise_split() override;
  [[nodiscard]] std::size_t radius_evaluations() const override { return radii_.evaluations(); }
  [[nodiscard]] bool has_constant_radii() const override { return force_.is_linear(); }

  [[nodiscard]] std::span<const double> weights() const override { return force_.mass(); }
  [[nodiscard]] double sum(double local) const override { return domain_.processes.sum(local); }
  [[nodiscard]] double max(double local) const override { return domain_.processes.max(local); }
  [[nodiscard]] std::size_t number_of(Index unknown) const override
  {
    return domain_.numbers[unknown % domain_.owned];
  }
  void archive(const Archive &archive) override;

private:
  [[nodiscard]] SplitPlan plan_for(const MaskChooser &chooser, const DiffusionSettings &settings,
                                   const IntegratorSettings &time) const;

  /// The radii are measured again when they are next asked for.
  void split(SplitPlan plan);
  void pass_on_bounds();

  const Domain &domain_;
  Assembly assembly_;
  MeshForce force_;
  MeshRadii radii_;
  ForceTraits traits_;
  std::unique_ptr<MeshJacobian> jacobian_;
  bool may_amplify_;
  std::vector<StateComponent> components_;
  SideSpectra side_;
  MaskChooser chooser_;
  bool chooses_mask_;
  SplitPlan plan_;
  Mask fast_shares_;
  std::unique_ptr<FastPart> fast_;
  double support_rows_ = 0; ///< on all processes
  HeatLedger ledger_;
  std::optional<BoundsKeeper> bounds_; ///< for diffusion of one component
};

} // namespace mrock
