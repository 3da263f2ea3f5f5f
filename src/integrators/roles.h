#pragma once

#include "base/snapshot.h"
#include "base/stage.h"

#include <array>
#include <functional>
#include <optional>
#include <string>

/// The things that an integrator asks of a system y' = f(t, y) = f_F(t, y) + f_S(t, y). A
/// SplitSystem plays all of them. The roles group its functions by topic.
namespace mrock {

/// Upper estimates of the spectral radii of the Jacobians of f_S, f_F and f.
struct SpectralRadii {
  double slow = 0;
  double fast = 0;
  double whole = 0;

  void archive(const Archive &archive)
  {
    archive("slow", slow);
    archive("fast", fast);
    archive("whole", whole);
  }
};

/// What the radii leave out of the spectrum. Each is a rate, and zero if there is no such part.
struct SideSpectra {
  double local = 0;     ///< the radius of the part that WholeForceRole::average_locally() tames
  double growth = 0;    ///< the fastest in that part
  double drift = 0;     ///< of advection: the eigenvalues -x + iy have y^2 <= drift x
  double frequency = 0; ///< of the fastest oscillation that is hardly damped
  double runaway = 0;   ///< the fastest growth that no other unknown holds back

  static constexpr std::array members{&SideSpectra::local, &SideSpectra::growth,
                                      &SideSpectra::drift, &SideSpectra::frequency,
                                      &SideSpectra::runaway};

  void archive(const Archive &archive)
  {
    archive("local", local);
    archive("growth", growth);
    archive("drift", drift);
    archive("frequency", frequency);
    archive("runaway", runaway);
  }
};

/// One of the quantities in a state, such as a species. Each has a tolerance of its own.
struct StateComponent {
  std::optional<double> absolute_tolerance = {}; ///< in place of that of the settings
  std::optional<bool> may_amplify = {};          ///< see WholeForceRole
  bool is_product = false; ///< it starts from zero, and only other components feed it
};

/// The stages of a step, each of which starts from the result of the one before.
struct StageSequence {
  std::vector<double> times;
  std::vector<Stage> stages;

  /// These read and correct stage j on the fast support alone. The first is called before the stage
  /// is taken there, and the second before anything reads its result there.
  std::function<void(std::size_t j)> before = [](std::size_t) {};
  std::function<void(std::size_t j)> after = [](std::size_t) {};

  /// If this is not empty, the stages hold increments from it. See takes_increments().
  std::span<const double> origin = {};
};

/// The stages of a step of a linear system y' = A y + b(t), as increments D that start from zero:
///
///   D_{j+1} = D_j + kappa_j (D_j - D_{j-1}) + step_j G_j,
///   G_j = A D_j + f_0 + (b(t_j) - b(t_0)) / scale_j.
///
/// They touch neither the state nor a large force, so single precision may do.
struct LinearStages {
  struct Coefficients {
    double t, kappa, step, scale;
  };
  std::span<const double> origin; ///< the state at which f_0 is taken
  std::vector<Coefficients> stages = {};
  bool is_single_precision = false;

  /// The results that are wanted, each as scale D_{stage + 1}.
  struct Result {
    std::size_t stage;
    double scale;
    std::span<double> values;
  };
  std::vector<Result> results;

  /// Replaces G_j by its average, on the fast support. Empty in a single-rate step.
  std::function<void(std::size_t j, std::span<double> force)> average = {};
};

/// A step that has passed all checks.
struct AcceptedStep {
  double begin = 0;
  double end = 0;
  double length = 0; ///< which the rounding of those two may hide
  std::span<const double> start;
  std::span<double> result;
  std::span<const double> defect;  ///< what averaging has added on the fast support, if anything
  std::span<const double> weights; ///< of the forces of its stages, in the integral over the step
  double lowest = 0;               ///< of the result, on all processes
  double highest = 0;
  /// A multistep method also adds the changes of the steps before, with these weights. The latest
  /// comes first.
  std::span<const double> earlier_weights = {};
  /// What an implicit step has added beyond all those, since its iteration has stopped short.
  std::span<const double> residual = {};
};

/// The whole force f. A step calls begin_step(), then stages(), then end_step(), and
/// accept_step() if it is kept.
class WholeForceRole {
public:
  virtual ~WholeForceRole() = default;

  /// Takes a stage with the whole force f(t, .).
  virtual void stage(double t, const Stage &stage) = 0;

  /// Takes all of these stages. A system may interleave them, to make better use of the cache.
  virtual void stages(const StageSequence &sequence)
  {
    for (std::size_t j = 0; j < sequence.stages.size(); ++j) {
      sequence.before(j);
      stage(sequence.times[j], sequence.stages[j]);
      sequence.after(j);
    }
  }

  /// Announces that the stages to come lie in [begin, end]. Sets the prescribed unknowns of y.
  virtual void begin_step(double /*begin*/, double /*end*/, std::span<double> /*y*/) {}

  /// Sets the prescribed unknowns of y to their values at the end of the step, and their error
  /// estimates to zero. It may raise the other estimates by what it knows of its data.
  virtual void end_step(double /*begin*/, double /*end*/, std::span<const double> /*start*/,
                        std::span<double> /*y*/, std::span<double> /*error*/)
  {}

  /// Takes note of the latest step, which the run keeps. It may still make small corrections.
  virtual void accept_step(const AcceptedStep & /*step*/) {}

  /// Whether stages() can take increments from an origin. Their rounding is then that of the change
  /// in a step, and not that of the solution, which matters with hundreds of stages.
  [[nodiscard]] virtual bool takes_increments() const { return false; }

  /// Whether the system is linear and has the function below, which the schemes may then use.
  [[nodiscard]] virtual bool has_linear_stages() const { return false; }
  virtual void linear_stages(const LinearStages & /*step*/) {}

  /// Whether a small deviation can grow, as in a population. It must then stay accurate however far
  /// the solution has fallen. If this is not known, the tolerance follows any fall towards zero,
  /// and one towards another level by a factor of a thousand.
  [[nodiscard]] virtual std::optional<bool> may_amplify() const { return std::nullopt; }

  /// A state has as many unknowns of each of these, one component after the other.
  [[nodiscard]] virtual std::vector<StateComponent> state_components() const
  {
    return {{.may_amplify = may_amplify()}};
  }

  /// Called after begin_step(), for a step from y. Until the next one, stages take (2 S - S^2) f in
  /// place of f, where S = (I - a J)^{-1} for the Jacobian J of a part that couples few unknowns,
  /// such as reactions. That is f + O(a^2), and leaves this part a radius of 2 / a.

  virtual void average_locally(double /*a*/, std::span<const double> /*y*/) {}

  /// Says which of the data are not valid at (t, y), for the report of a failure. Empty if all are.
  virtual std::string diagnose(double /*t*/, std::span<const double> /*y*/) { return {}; }
};

/// The fast part f_F, which the inner solves average. Each outer stage calls begin_inner_solves(),
/// and then inner_stage() any number of times.
class FastForceRole {
public:
  virtual ~FastForceRole() = default;

  /// The unknowns that f_F reads or changes. Vectors of the inner solves hold these alone, in this
  /// order. The list may change only in revise_split().
  [[nodiscard]] virtual std::span<const Index> fast_support() const = 0;

  /// Fixes the point of the inner stages that follow. It is that of the latest stage().
  virtual void begin_inner_solves(double t, std::span<const double> y) = 0;

  /// Takes a stage for an increment w, with the force drive + f_F(t, y + w) - f_F(t, y).
  virtual void inner_stage(std::span<const double> drive, const Stage &stage) = 0;

  /// Called after average_locally() in a multirate step. A system may then move its local part at
  /// the fast unknowns into f_F, for this step. Inner stages average it with this a, which is zero
  /// if the solves are direct.
  virtual void average_fast_part_locally(double /*a*/, std::span<const double> /*y*/) {}

  /// Whether f_F is a set of rows of a self-adjoint operator, which suits the relaxed rule.
  [[nodiscard]] virtual bool is_row_split() const { return false; }

  /// Whether f_F and f_S are both self-adjoint, as the stiffness of some cells and of the rest are.
  [[nodiscard]] virtual bool is_cell_split() const { return false; }

  /// If the system can solve with the Jacobian J_F of f_F directly, what that costs in inner
  /// stages.
  [[nodiscard]] virtual std::optional<double> direct_solve_cost() const { return std::nullopt; }

  /// Replaces v by (I - a J_F)^{-1} v, on the support. It is called with few different a.
  virtual void solve_fast(double /*a*/, std::span<double> /*v*/) {}

  /// The cost of an inner stage, in stages of the whole force. With zero, the integrator saves
  /// slow evaluations whatever that takes in fast ones.
  [[nodiscard]] virtual double inner_stage_cost() const { return 0; }
};

/// Solves with the Jacobian J of the whole force, which implicit steps and steady states need. A
/// system may leave this role out.
class ImplicitRole {
public:
  virtual ~ImplicitRole() = default;

  [[nodiscard]] virtual bool has_implicit_solves() const { return false; }

  /// Takes J at (t, y). Unless it `must`, it may keep one that is near enough for solves with this
  /// a. Returns whether J has changed.
  virtual bool linearise(double /*t*/, std::span<const double> /*y*/, double /*a*/, bool /*must*/)
  {
    return false;
  }

  struct LinearSolve {
    double a = 0;
    double lasting_a = 0; ///< near a, and one of few values: factors for it are worth keeping
    double reduction = 0; ///< of the error, at which an iteration may stop
  };

  /// Replaces v by (I - a J)^{-1} v. Returns the error that may be left, as a share of the result.
  virtual double solve_whole(const LinearSolve & /*task*/, std::span<double> /*v*/) { return 1; }

  /// May change an update of Newton's iteration from y, where J cannot foresee its effect. Returns
  /// whether it has, on any process.
  virtual bool restrain_update(double /*a*/, std::span<const double> /*y*/,
                               std::span<double> /*update*/)
  {
    return false;
  }

  /// For the equation D = known + a f(end, y + D) of a whole step. Sets the known part of the
  /// prescribed unknowns such that they reach their values at the end.
  virtual void aim_at_prescribed(double /*a*/, std::span<double> /*known*/) const {}

  /// Of a stage that is solved with this a, in stages of the whole force.
  [[nodiscard]] virtual double implicit_stage_cost(double /*a*/) { return 1; }

  /// Whether a solve is much cheaper if its a is the lasting one.
  [[nodiscard]] virtual bool favours_lasting_solves(double /*a*/) { return false; }

  [[nodiscard]] virtual std::size_t linear_iterations() const { return 0; }

  /// Whether the force may jump with y, so that an implicit stage need not have a solution.
  [[nodiscard]] virtual bool has_jumps() const { return false; }

  /// Prepares the solves for a steady state with the data at time t. If it can tell that there is
  /// none, it returns the reason.
  virtual std::string begin_steady_state(double /*t*/, std::span<const double> /*y*/) { return {}; }

  /// Whether the force at (t, y) is no larger than its rounding, if each unknown has at least this
  /// size. Longer steps would only magnify that rounding in what the force conserves.
  virtual bool is_force_rounding(double /*t*/, std::span<const double> /*y*/, double /*size*/)
  {
    return false;
  }

  /// The largest a rho at which its solves still hold the slowest modes.
  [[nodiscard]] virtual double largest_condition() const { return 1e13; }
};

/// How stiff the two parts are.
class RadiiRole {
public:
  virtual ~RadiiRole() = default;

  /// The radii at (t, y); NaN if the system is not defined there.
  virtual SpectralRadii spectral_radii(double t, std::span<const double> y) = 0;

  /// At the point of the latest spectral_radii().
  [[nodiscard]] virtual SideSpectra side_spectra() const { return {}; }

  /// Lets the system move unknowns between its parts, after a step that ended at the point of the
  /// latest spectral_radii(). Returns whether it has, which makes those radii void.
  virtual bool revise_split() { return false; }

  /// The evaluations of f or of its parts that spectral_radii() has spent so far.
  [[nodiscard]] virtual std::size_t radius_evaluations() const { return 0; }

  /// Whether one call of spectral_radii() serves the whole run.
  [[nodiscard]] virtual bool has_constant_radii() const { return false; }
};

/// Sums and maxima over the unknowns of all processes.
class ReductionRole {
public:
  virtual ~ReductionRole() = default;

  [[nodiscard]] virtual double sum(double local) const { return local; }
  [[nodiscard]] virtual double max(double local) const { return local; }

  /// A number for an unknown that does not depend on the partition, to start iterations from.
  [[nodiscard]] virtual std::size_t number_of(Index unknown) const { return unknown; }

  /// The weight of each unknown in a mean, such as its lumped mass. Empty for equal weights.
  [[nodiscard]] virtual std::span<const double> weights() const { return {}; }
};

} // namespace mrock
