#pragma once

#include "integrators/numerics/dense_factors.h"
#include "integrators/problems.h"

#include <memory>

/// Runs that between them reach each part of the step control that has a memory.
namespace mrock::test {

/// What a system on a mesh may tell the integrator, and an OdeSystem does not.
struct Claims {
  bool is_linear = false; ///< and split by rows
  bool has_direct_solves = false;
  bool has_jumps = false;
  bool has_cheap_factors = false; ///< so that `auto` takes implicit steps, of lasting sizes
  SideSpectra side = {};
};

class ClaimingSystem final : public OdeSystem {
public:
  ClaimingSystem(const Problem &problem, const Claims &claims)
      : OdeSystem(problem.system()), fast_(problem.fast), claims_(claims)
  {}

  [[nodiscard]] bool has_constant_radii() const override { return claims_.is_linear; }
  [[nodiscard]] bool is_row_split() const override { return claims_.is_linear; }
  [[nodiscard]] bool has_jumps() const override { return claims_.has_jumps; }
  [[nodiscard]] SideSpectra side_spectra() const override { return claims_.side; }
  bool favours_lasting_solves(double /*a*/) override { return claims_.has_cheap_factors; }
  double implicit_stage_cost(double a) override
  {
    return claims_.has_cheap_factors ? 3 : OdeSystem::implicit_stage_cost(a);
  }

  [[nodiscard]] std::optional<double> direct_solve_cost() const override
  {
    return claims_.has_direct_solves ? std::optional(2.0) : std::nullopt;
  }
  void solve_fast(double a, std::span<double> v) override
  {
    std::vector<Vector> matrix(v.size(), Vector(v.size()));
    Vector column(v.size());
    for (std::size_t j = 0; j < v.size(); ++j) {
      Vector unit(v.size(), 0.0);
      unit[j] = 1;
      fast_(0, unit, column);
      for (std::size_t i = 0; i < v.size(); ++i)
        matrix[i][j] = unit[i] - a * column[i];
    }
    DenseFactors(std::move(matrix)).solve(v);
  }

private:
  Force fast_;
  Claims claims_;
};

struct VariedRun {
  std::string name;
  Problem problem;
  IntegratorSettings settings;
  Claims claims = {};

  [[nodiscard]] std::unique_ptr<SplitSystem> system() const
  {
    return std::make_unique<ClaimingSystem>(problem, claims);
  }
};

/// Some of these fail with some methods, and are meant to.
inline std::vector<VariedRun> varied_problems()
{
  const auto pulse = [](double t) { return t >= 1 && t < 2 ? 1.0 : 0.0; };
  const Problem heated = Chain{.source = [=](double t, double) { return pulse(t); }}.problem();
  const Problem cooling = Chain{.initial_state = {1, 1, 1, 0, 0, 0}}.problem();
  const Problem stiffening = Chain{
      .initial_state = {6, 0, 0, 0, 0, 0}, .conductivity = [](double t) {
        return t < 0.52 ? 1 : 300;
      }}.problem();
  const Problem onset = scalar(
      0, no_force, [](double t, double y) { return (t > 0.3 ? std::pow(t - 0.3, 3) : 0) - y * y; });
  const Problem sliding = scalar(0.3, no_force, [](double, double y) { return y > 0 ? -1 : 1; });
  const Problem blowing_up = scalar(1, no_force, [](double, double y) { return y * y; });
  Problem understated = test_equation(-1000, -1);
  understated.radii = constant_radii(1, 10);
  return {
      {"Robertson", robertson(), {.end_time = 5}},
      {"late start", robertson(), {.start_time = 1e9, .end_time = 1e9 + 2}},
      {"van der Pol", van_der_pol(10), {.end_time = 10, .relative_tolerance = 1e-3}},
      {"stop times", heated, {.end_time = 3, .stop_times = {1, 2}}},
      {"signal", heated, {.end_time = 3, .signals = {pulse}}, {.is_linear = true}},
      {"direct solves", cooling, {.end_time = 50}, {.is_linear = true, .has_direct_solves = true}},
      {"long steps", cooling, {.end_time = 3e4}, {.is_linear = true, .has_cheap_factors = true}},
      {"drift", cooling, {}, {.side = {.drift = 20}}},
      {"stiffening", stiffening, {}},
      {"onset", onset, {}},
      {"sliding", sliding, {.absolute_tolerance = 1e-3, .max_steps = 300}, {.has_jumps = true}},
      {"blow-up", blowing_up, {.end_time = 2, .relative_tolerance = 1e-2}},
      {"understated radii", understated, {.end_time = 0.1}},
  };
}

/// Each problem with each method, with adaptive steps where it has them, and with fixed ones.
inline std::vector<VariedRun> varied_runs()
{
  std::vector<VariedRun> runs;
  for (const VariedRun &problem : varied_problems())
    for (std::size_t method = 0; method < method_names.size(); ++method)
      for (const bool is_fixed : {false, true}) {
        VariedRun run = problem;
        run.name += std::string(", ") + method_names[method] + (is_fixed ? ", fixed" : "");
        run.settings.method = static_cast<Method>(method);
        if (is_fixed)
          run.settings.step_size = (run.settings.end_time - run.settings.start_time) / 25;
        if (!find_fault(run.settings))
          runs.push_back(std::move(run));
      }
  return runs;
}

} // namespace mrock::test
