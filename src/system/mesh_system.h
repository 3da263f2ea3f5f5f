#pragma once

#include "integrators/split_system.h"
#include "reports/bounds_keeper.h"
#include "reports/heat_ledger.h"
#include "system/implicit/implicit_solver.h"
#include "system/split/mesh_radii.h"
#include "system/split/splitting.h"
#include "system/stages/stage_runner.h"
#include "system/stages/step_supplies.h"

namespace mrock {

class RestingFields;

/// The operators as the SplitSystem that an Integrator advances. It does no work of its own: it
/// owns one part for each job, and hands each call on.
///
/// Like the operators it is disposable, and all that it has learnt is in archive(). Call start()
/// for a new run. To go on with one, give it to an Integrator that loads it from an archive.
class MeshSystem final : public SplitSystem {
public:
  /// The operators must outlive this. Throws InputError for options that do not suit them.
  MeshSystem(Operators &operators, const SolverOptions &options, const IntegratorSettings &time);

  ~MeshSystem() override;

  /// Checks the data at the initial state, sets its prescribed rows, and chooses the split. Throws
  /// InputError.
  void start(std::span<double> state);

  /// Chooses the split anew, for a state that no step has led to, and drops the Jacobian.
  void restart(double t, std::span<const double> state);

  /// Sets the species at rest in a copy of the state, or in one within a step.
  void preview(double t, std::span<double> state);

  [[nodiscard]] Operators &operators() const { return operators_; }
  [[nodiscard]] const OperatorTraits &traits() const { return traits_; }
  [[nodiscard]] const Splitting &splitting() const { return splitting_; }
  [[nodiscard]] const MeshRadii &radii() const { return radii_; }
  [[nodiscard]] double heat_balance() const { return ledger_.balance(); }

  [[nodiscard]] const StepSupplies &supplies() const { return supplies_; }

  /// Gives the notices that sum up the steps so far.
  void conclude() const;

  void stage(double t, const Stage &stage) override { stages_.stage(t, stage); }
  void stages(const StageSequence &sequence) override { stages_.stages(sequence); }
  void begin_step(double begin, double end, std::span<double> y) override;
  void end_step(double begin, double end, std::span<const double> start, std::span<double> y,
                std::span<double> error) override;
  void accept_step(const AcceptedStep &step) override;
  [[nodiscard]] bool takes_increments() const override { return true; }
  [[nodiscard]] bool has_linear_stages() const override { return stages_.has_linear_stages(); }
  void linear_stages(const LinearStages &step) override
  {
    stages_.linear_stages(step, !step.average || is_cell_split());
  }
  [[nodiscard]] std::optional<bool> may_amplify() const override { return may_amplify_; }
  [[nodiscard]] std::vector<StateComponent> state_components() const override
  {
    return components_;
  }
  void average_locally(double a, std::span<const double> y) override
  {
    stages_.average_locally(a, y);
  }
  std::string diagnose(double t, std::span<const double> y) override;

  [[nodiscard]] std::span<const Index> fast_support() const override
  {
    return splitting_.fast().support();
  }
  void begin_inner_solves(double t, std::span<const double> /*y*/) override
  {
    splitting_.fast().freeze(t, stages_.latest_solution(), Freezing::for_stages);
  }
  void inner_stage(std::span<const double> drive, const Stage &stage) override
  {
    splitting_.fast().stage(stage, drive);
  }
  void average_fast_part_locally(double a, std::span<const double> y) override
  {
    splitting_.fast().include_reactions(operators_.step().low, operators_.solution(y), a);
  }
  [[nodiscard]] bool is_row_split() const override { return !is_cell_split(); }
  [[nodiscard]] bool is_cell_split() const override { return splitting_.is_by_cells(); }
  [[nodiscard]] std::optional<double> direct_solve_cost() const override
  {
    return splitting_.direct_solve_cost();
  }
  void solve_fast(double a, std::span<double> v) override { splitting_.fast().solve(a, v); }
  [[nodiscard]] double inner_stage_cost() const override { return splitting_.inner_stage_cost(); }

  [[nodiscard]] bool has_implicit_solves() const override { return true; }
  bool linearise(double t, std::span<const double> y, double a, bool must) override
  {
    return implicit_->linearise(t, y, a, must);
  }
  double solve_whole(const LinearSolve &task, std::span<double> v) override;
  bool restrain_update(double a, std::span<const double> y, std::span<double> update) override
  {
    return implicit_->restrain_update(a, y, update);
  }
  void aim_at_prescribed(double a, std::span<double> known) const override;
  [[nodiscard]] double implicit_stage_cost(double a) override
  {
    return implicit_->stage_seconds(a) / stage_seconds(traits_, true);
  }
  [[nodiscard]] bool favours_lasting_solves(double a) override
  {
    // On a line, factors cost no more than a few solves.
    return traits_.dim > 1 && implicit_->choice_for(a).method == LinearMethod::direct;
  }
  [[nodiscard]] std::size_t linear_iterations() const override { return implicit_->iterations(); }
  [[nodiscard]] bool has_jumps() const override { return traits_.may_pin; }
  std::string begin_steady_state(double t, std::span<const double> y) override;
  [[nodiscard]] double largest_condition() const override { return implicit_->largest_condition(); }

  SpectralRadii spectral_radii(double t, std::span<const double> y) override;
  [[nodiscard]] SideSpectra side_spectra() const override { return side_; }
  bool revise_split() override;
  [[nodiscard]] std::size_t radius_evaluations() const override { return radii_.evaluations(); }
  [[nodiscard]] bool has_constant_radii() const override { return operators_.is_linear(); }

  [[nodiscard]] std::span<const double> weights() const override { return operators_.mass(); }
  [[nodiscard]] double sum(double local) const override { return domain_.processes.sum(local); }
  [[nodiscard]] double max(double local) const override { return domain_.processes.max(local); }
  [[nodiscard]] std::size_t number_of(Index unknown) const override
  {
    return domain_.numbers[unknown % domain_.owned];
  }
  void archive(const Archive &archive) override;

private:
  void watch_growth(std::span<const Range> values, double reach);
  void pass_on_bounds();

  Operators &operators_;
  const Domain &domain_;
  Range times_;
  bool is_steady_;
  bool follows_spread_;                    ///< whether the absolute tolerance does
  std::unique_ptr<RestingFields> resting_; ///< null if there are none
  OperatorTraits traits_;

  StageRunner stages_;
  DataCheck check_;
  Linearisation linearisation_;
  MeshRadii radii_;
  Splitting splitting_;
  std::unique_ptr<ImplicitSolver> implicit_;
  HeatLedger ledger_;
  StepSupplies supplies_{operators_};
  std::optional<BoundsKeeper> bounds_; ///< for diffusion of one species

  // Answers that the integrator asks for on each process by itself
  bool may_amplify_ = false;
  std::vector<StateComponent> components_;
  SideSpectra side_;
};

} // namespace mrock
