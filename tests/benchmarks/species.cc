#include "benchmarks/benchmarks.h"
#include "benchmarks/sundials.h"
#include "integrators/integrator.h"
#include "integrators/numerics/norms.h"
#include "output/progress.h"

#include "solvers/direct_solver.h"
#include <fmt/format.h>
#include <sunlinsol/sunlinsol_spgmr.h>

namespace mrock::bench {
namespace {

enum class Preconditioner { none, blocks, factors };

/// CVODE's BDF with GMRES, on mrock's own force. `blocks` solves with the reactions and the
/// diagonal of diffusion at each vertex. `factors` solves with the reactions, and then with
/// Cholesky's factors for the diffusion of each species.
class SpeciesBaseline {
public:
  SpeciesBaseline(const Discretization &problem, Preconditioner kind)
      : system_(problem.system()), initial_state_(problem.initial_state()), kind_(kind),
        rows_(problem.domain().owned), diagonals_(2 * rows_, 0.0)
  {
    const Domain &domain = problem.domain();
    for (std::size_t k = 0; k < 2; ++k) {
      Equation &equation = problem.operators().equations().at(k);
      const EdgeWeights edges = equation.diffusion().frozen_edges();
      for (Index row = 0; row < rows_ && kind == Preconditioner::blocks; ++row)
        diagonals_[k * rows_ + row] = std::reduce(edges.weights.begin() + edges.starts[row],
                                                  edges.weights.begin() + edges.starts[row + 1]);
      if (kind == Preconditioner::factors && !edges.weights.empty())
        solvers_[k].emplace(edges, equation.data().mass.active(), domain.processes,
                            domain.exchange);
    }
  }

  /// Empty if it fails, or takes longer than this.
  std::vector<double> solve(IntegratorSettings time, double seconds)
  {
    SUNContext context = nullptr;
    SUNContext_Create(nullptr, &context);
    std::vector<double> y = initial_state_;
    N_Vector state = N_VMake_Serial(y.size(), y.data(), context);
    SUNLinearSolver gmres =
        SUNLinSol_SPGMR(state, kind_ == Preconditioner::none ? SUN_PREC_NONE : SUN_PREC_LEFT,
                        kind_ == Preconditioner::factors ? 5 : 20, context);
    void *memory = CVodeCreate(CV_BDF, context);
    CVodeInit(memory, force, time.start_time, state);
    CVodeSetErrFile(memory, nullptr);
    CVodeSetUserData(memory, this);
    CVodeSStolerances(memory, time.relative_tolerance, time.relative_tolerance / 2);
    CVodeSetLinearSolver(memory, gmres, nullptr);
    CVodeSetPreconditioner(memory, set_up, precondition);
    CVodeSetMaxNumSteps(memory, 100'000);
    clock_ = {};
    patience_ = seconds;
    time.stop_times.push_back(time.end_time);
    int status = 0;
    for (double t = time.start_time; const double stop : time.stop_times) {
      system_.begin_step(t, stop, y);
      CVodeReInit(memory, t, state);
      CVodeSetStopTime(memory, stop);
      status = std::min(status, CVode(memory, stop, state, &t, CV_NORMAL));
    }
    CVodeFree(&memory);
    SUNLinSolFree(gmres);
    N_VDestroy(state);
    SUNContext_Free(&context);
    return status < 0 ? std::vector<double>() : y;
  }

private:
  static int force(double t, N_Vector y, N_Vector result, void *data)
  {
    auto &self = *static_cast<SpeciesBaseline *>(data);
    self.system_.stage(t, Stage::evaluation(values_of(y), values_of(result)));
    return self.clock_.seconds() < self.patience_ ? 0 : -1;
  }

  static int set_up(double t, N_Vector y, N_Vector, int, int *is_current, double gamma, void *data)
  {
    auto &self = *static_cast<SpeciesBaseline *>(data);
    self.blocks_.assign(self.rows_, {1, 0, 0, 1});
    self.system_.operators().reactions()->list_slopes(
        t, values_of(y), Reactions::Rows::all, [&](const RateSlopes &slopes) {
          for (std::size_t i = 0; const Index row : slopes.rows)
            self.blocks_[row][2 * slopes.species + slopes.by] -= gamma * slopes.values[i++];
        });
    for (Index row = 0; row < self.rows_; ++row) {
      auto [a, b, c, d] = self.blocks_[row];
      a += gamma * self.diagonals_[row];
      d += gamma * self.diagonals_[self.rows_ + row];
      const double scale = 1 / (a * d - b * c);
      self.blocks_[row] = {scale * d, -scale * b, -scale * c, scale * a};
    }
    self.lasting_gamma_ = std::exp2(std::round(std::log2(gamma)));
    *is_current = 1;
    return 0;
  }

  static int precondition(double, N_Vector, N_Vector, N_Vector right, N_Vector result, double,
                          double, int, void *data)
  {
    auto &self = *static_cast<SpeciesBaseline *>(data);
    const std::span<const double> r = values_of(right);
    const std::span<double> z = values_of(result);
    for (Index i = 0, j = self.rows_; const auto &[a, b, c, d] : self.blocks_) {
      z[i] = a * r[i] + b * r[j];
      z[j] = c * r[i] + d * r[j];
      ++i, ++j;
    }
    for (std::size_t k = 0; k < 2; ++k)
      if (self.solvers_[k])
        self.solvers_[k]->solve({self.lasting_gamma_}, z.subspan(k * self.rows_, self.rows_));
    return 0;
  }

  MeshSystem &system_;
  std::vector<double> initial_state_;
  Preconditioner kind_;
  Index rows_;
  std::vector<double> diagonals_;
  std::vector<std::array<double, 4>> blocks_;
  std::array<std::optional<DirectSolver>, 2> solvers_;
  double lasting_gamma_ = 0;
  Stopwatch clock_;
  double patience_ = 0;
};

} // namespace

void species(const Discretization &problem, const IntegratorSettings &settings)
{
  const auto own_run = [&](IntegratorSettings time, Method method) {
    time.method = method;
    Integrator integrator(problem.system(), time, problem.initial_state());
    integrator.run();
    return std::vector(integrator.state().begin(), integrator.state().end());
  };
  IntegratorSettings time = settings;
  time.relative_tolerance = 1e-6;
  const std::vector<double> reference = own_run(time, Method::mrkc2);

  // Each method tightens its tolerance until it is below the error that the report asks for.
  double fastest = HUGE_VAL;
  const auto contest = [&](const char *name, const std::function<std::vector<double>()> &solve) {
    for (int k = 0; k < 10; ++k) {
      time.relative_tolerance = 3e-2 * std::pow(0.3, k);
      const Stopwatch clock;
      const std::vector<double> y = solve();
      const double seconds = clock.seconds();
      const auto norm = [&](double share) {
        return std::sqrt(weighted_sum(problem.system(), y.size(), [&](std::size_t i) {
          return std::pow(reference[i] - share * y[i], 2);
        }));
      };
      const double error = y.empty() ? 1 : norm(1) / norm(0);
      fmt::print("{{\"method\": \"{}\", \"tolerance\": {}, \"seconds\": {}, \"error\": {}}}\n",
                 name, time.relative_tolerance, seconds, error);
      if (error < 1e-3 || seconds > 3 * fastest)
        return seconds;
    }
    return HUGE_VAL;
  };
  contest("mrock2", [&] { return own_run(time, Method::mrock2); });
  contest("mrkc2", [&] { return own_run(time, Method::mrkc2); });
  for (const auto &baseline : {std::pair("CVODE, factors", Preconditioner::factors),
                               {"CVODE, blocks", Preconditioner::blocks},
                               {"CVODE", Preconditioner::none}})
    fastest = std::min(fastest, contest(baseline.first, [&] {
                         return SpeciesBaseline(problem, baseline.second).solve(time, 3 * fastest);
                       }));
}

} // namespace mrock::bench
