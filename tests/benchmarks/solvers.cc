#include "benchmarks/benchmarks.h"
#include "benchmarks/implicit_methods.h"
#include "integrators/integrator.h"
#include "output/progress.h"
#include "space/assembly/direct_assembler.h"

#include <fmt/format.h>

namespace mrock::bench {
namespace {

constexpr double target_error = 1e-3;

/// A baseline is given up once a run takes this many times the fastest baseline so far.
constexpr double patience = 1.6;

struct Measurement {
  double effort = 0; ///< the steps, or a power of the tolerance that goes with them
  double seconds = HUGE_VAL;
  double error = HUGE_VAL;
  std::string name;
  std::function<Solution(double)> solve;
};

template <int dim>
class Contest {
public:
  Contest(test::Discretized<dim> &problem, std::string filter)
      : problem_(problem), filter_(std::move(filter)),
        linear_(edges(), problem.system().weights(), problem.data().mass.inverse())
  {
    IntegratorSettings tight = problem.settings.integrator;
    tight.method = Method::mrkc2;
    tight.relative_tolerance = 5e-5;
    reference_ = integrate(tight).values;
    for (const double value : reference_)
      size_ = std::max(size_, std::abs(value));
    fmt::print("{{\"unknowns\": {}}}\n", problem.system().weights().size());
  }

  void run()
  {
    const auto with = [&](Method method, bool is_adaptive) {
      return [=, this](double effort) {
        IntegratorSettings settings = problem_.settings.integrator;
        settings.method = method;
        if (is_adaptive)
          settings.relative_tolerance = tolerance_for(effort);
        else
          settings.step_size = settings.end_time / std::ceil(effort);
        return integrate(settings);
      };
    };
    std::vector<Measurement> winners{tune("mRKC2, adaptive", 45, 2, with(Method::mrkc2, true), 5)};
    winners.push_back(tune("auto", winners[0].effort, 2, with(Method::automatic, true), 2));
    longest_implicit_run_ = 3 * winners[0].seconds + 3;
    tune("implicit", winners[0].effort, 2, with(Method::implicit, true), 2);
    tune("mRKC2, fixed steps", 30, 2, with(Method::mrkc2, false), 3);
    winners.push_back(tune("mROCK2, adaptive", 45, 2, with(Method::mrock2, true)));
    tune("mROCK2, fixed steps", 70, 2, with(Method::mrock2, false), 3);
    if (filter_ == "ROCK2") // it takes minutes
      tune("ROCK2", winners.back().effort, 2, with(Method::rock2, true), 1);
    run_baselines();

    // The load of a shared machine drifts, so the winners run again, in turns.
    winners.push_back(fastest_baseline_);
    fastest_baseline_ = {};
    for (int round = 0; round < 2; ++round)
      for (const Measurement &winner : winners)
        if (winner.solve)
          measure(winner.name, winner.effort, winner.solve);
  }

private:
  static double tolerance_for(double effort) { return std::min(0.5, 10 / (effort * effort)); }

  void run_baselines()
  {
    double steps = 60;
    double effort = 100;
    for (const std::string kind :
         {dim == 2 ? "AMG" : "IC", "CHOLMOD", dim == 2 ? "IC" : "AMG", "Jacobi"}) {
      // From loose to tight, so that the first which keeps the error is the fastest.
      for (const double reduction : {0.1, 0.03, 0.01, 1e-3}) {
        const auto solve = [=, this](double count) {
          const auto solver = kind == "CHOLMOD" ? make_cholesky(linear_) : make_cg(linear_, kind);
          return bdf2(task(), *solver, std::ceil(count), reduction);
        };
        if (is_settled(tune("BDF2, " + kind, steps, 2, solve, 3), steps) || kind == "CHOLMOD")
          break;
      }
      for (const double reduction : {0.1, 0.02}) {
        const auto solve = [=, this](double level) {
          return cvode(task(), *make_cg(linear_, kind), tolerance_for(level), size_, reduction);
        };
        if (kind == "CHOLMOD" || is_settled(tune("SUNDIALS, " + kind, effort, 2, solve, 4), effort))
          break;
      }
    }
  }

  /// Whether a baseline has met the target or proved too slow. Its effort starts the next search.
  bool is_settled(const Measurement &best, double &effort)
  {
    if (best.error <= target_error) {
      effort = best.effort;
      if (best.seconds < fastest_baseline_.seconds)
        fastest_baseline_ = best;
    }
    return best.error <= target_error || gave_up_;
  }

  /// Looks for the least effort that meets the target, for a method whose error falls with this
  /// power of the effort. Returns the fastest run that met it.
  Measurement tune(const std::string &name, double effort, double order,
                   const std::function<Solution(double)> &solve, int tries = 4)
  {
    Measurement best{effort};
    gave_up_ = name.find(filter_) == std::string::npos;
    for (int attempt = 0; !gave_up_ && attempt < tries + (best.error > target_error ? 1 : 0);
         ++attempt) {
      const Measurement run = measure(name, effort, solve);
      if (run.error <= target_error && run.seconds < best.seconds)
        best = run;
      const double next =
          std::max(3.0, effort * std::clamp(std::pow(run.error / (0.93 * target_error), 1 / order),
                                            0.25, 3.0));
      if ((run.error <= target_error && next > 0.93 * effort) ||
          (tries == 3 && run.error > 2.5 * target_error))
        break;
      effort = next;
    }
    return best;
  }

  Measurement measure(const std::string &name, double effort,
                      const std::function<Solution(double)> &solve)
  {
    clock_ = {};
    try {
      const Solution solution = solve(effort);
      Measurement run{effort, clock_.seconds(), relative_error(solution.values), name, solve};
      fmt::print("{{\"method\": \"{}\", \"seconds\": {:.4g}, \"error\": {:.4g}, \"steps\": {}}}\n",
                 name, run.seconds, run.error, solution.steps);
      return run;
    } catch (const TooSlow &) {
      fmt::print("{{\"method\": \"{}\", \"given_up_after\": {:.4g}}}\n", name, clock_.seconds());
      gave_up_ = true;
      return {effort};
    }
  }

  [[nodiscard]] double relative_error(const std::vector<double> &values) const
  {
    std::array<double, 2> squares{};
    for (std::size_t i = 0; i < values.size(); ++i) {
      squares[0] += linear_.mass[i] * std::pow(values[i] - reference_[i], 2);
      squares[1] += linear_.mass[i] * std::pow(reference_[i], 2);
    }
    return std::min(1e9, std::sqrt(squares[0] / squares[1]));
  }

  [[nodiscard]] EdgeWeights edges() const
  {
    const Mesh<dim> &mesh = problem_.mesh();

    return assemble_edges(
        DirectAssembler<dim>(mesh),
        Conductivity(problem_.discretization.domain(), problem_.data().placement.assignments()),
        problem_.data().mass.inverse());
  }

  /// The clock starts once the split is made, and so covers the spectral radii and the factors.
  Solution integrate(const IntegratorSettings &settings)
  {
    Discretization fresh(MeshShare::of_first(problem_.mesh()), problem_.problem(), settings,
                         problem_.notices);
    clock_ = {};
    Integrator integrator(fresh.system(), settings, fresh.initial_state());
    while (!integrator.finished()) {
      integrator.attempt_step();
      if (settings.method == Method::implicit && clock_.seconds() > longest_implicit_run_)
        throw TooSlow();
    }
    Solution solution{.steps = integrator.statistics().steps};
    gather(integrator.state(), linear_.rows, solution.values);
    return solution;
  }

  ImplicitTask task()
  {
    all_.assign(problem_.system().weights().size(), 0.0);
    all_forces_ = all_;
    const auto force = [this](double t, std::span<const double> u, std::span<double> result) {
      if (clock_.seconds() > patience * fastest_baseline_.seconds)
        throw TooSlow();
      for (std::size_t i = 0; i < u.size(); ++i)
        all_[linear_.rows[i]] = u[i];
      problem_.system().stage(t, Stage::evaluation(all_, all_forces_));
      for (std::size_t i = 0; i < u.size(); ++i)
        result[i] = all_forces_[linear_.rows[i]];
    };
    return {linear_, problem_.settings.integrator.end_time, force};
  }

  test::Discretized<dim> &problem_;
  std::string filter_;

  LinearProblem linear_;
  std::vector<double> reference_, all_, all_forces_;
  double size_ = 0;
  double longest_implicit_run_ = 0; ///< of our own method
  Stopwatch clock_;
  Measurement fastest_baseline_;
  bool gave_up_ = false;
};

} // namespace

template <int dim>
void solvers(test::Discretized<dim> &problem, const std::string &filter)
{
  Contest<dim>(problem, filter).run();
}

template void solvers(test::Discretized<2> &, const std::string &);
template void solvers(test::Discretized<3> &, const std::string &);

} // namespace mrock::bench
