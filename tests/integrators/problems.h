#pragma once

#include "integrators/integrator.h"
#include "integrators/ode_system.h"

#include <cmath>

/// Small split problems, and ways to run them.
namespace mrock::test {

using Vector = std::vector<double>;

inline constexpr std::array all_methods{Method::rkc1, Method::rock2, Method::mrkc, Method::mrock2};

inline const char *name_of(Method method)
{
  return method_names.at(static_cast<std::size_t>(method));
}

struct Problem {
  Vector initial_state;
  OdeSystem::Force fast;
  OdeSystem::Force slow;
  OdeSystem::Radii radii = {};

  [[nodiscard]] OdeSystem system() const { return {initial_state.size(), fast, slow, radii}; }
};

/// Where a run has got to, by its end or by its failure.
struct Outcome {
  double time = 0;
  Vector state;
  Statistics statistics;
  std::vector<StepReport> accepted;
  Vector last_accepted_state;
  std::string failure;
};

/// Runs until the end time or an IntegrationError.
inline Outcome attempt(const Problem &problem, const IntegratorSettings &settings)
{
  OdeSystem system = problem.system();
  Integrator integrator(system, settings, problem.initial_state);
  Outcome outcome{.last_accepted_state = problem.initial_state};
  try {
    while (!integrator.finished())
      if (const StepReport report = integrator.attempt_step(); report.accepted) {
        outcome.accepted.push_back(report);
        outcome.last_accepted_state.assign(integrator.state().begin(), integrator.state().end());
      }
  } catch (const IntegrationError &error) {
    outcome.failure = error.what();
  }
  outcome.time = integrator.time();
  outcome.state.assign(integrator.state().begin(), integrator.state().end());
  outcome.statistics = integrator.statistics();
  return outcome;
}

/// Runs to the end time, and throws if that fails.
inline Outcome solve(const Problem &problem, const IntegratorSettings &settings)
{
  Outcome outcome = attempt(problem, settings);
  if (!outcome.failure.empty())
    throw IntegrationError(outcome.failure);
  return outcome;
}

/// The largest difference of two vectors; NaN if either holds one.
inline double distance(const Vector &a, const Vector &b)
{
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i)
    if (const double difference = std::abs(a[i] - b.at(i)); !std::islessequal(difference, largest))
      largest = std::isnan(largest) ? largest : difference;
  return largest;
}

using ScalarForce = std::function<double(double t, double y)>;

inline double no_force(double, double)
{
  return 0;
}

inline Problem scalar(double initial_value, const ScalarForce &fast, const ScalarForce &slow)
{
  return {{initial_value},
          [=](double t, auto y, auto f) { f[0] = fast(t, y[0]); },
          [=](double t, auto y, auto f) { f[0] = slow(t, y[0]); }};
}

inline OdeSystem::Radii constant_radii(double slow, double fast)
{
  return [=](double, auto) { return SpectralRadii{slow, fast, slow + fast}; };
}

/// The multirate test equation y' = lambda y + zeta y from y = 1, with its exact radii.
inline Problem test_equation(double lambda, double zeta)
{
  Problem problem = scalar(
      1, [=](double, double y) { return lambda * y; }, [=](double, double y) { return zeta * y; });
  problem.radii = constant_radii(std::abs(zeta), std::abs(lambda));
  return problem;
}

/// Heat in an insulated chain of cells, split by rows: the first `fast_rows` are fast.
struct Chain {
  Vector initial_state = Vector(6, 0.0);
  ScalarForce source = no_force;
  std::function<double(double t)> conductivity = [](double) { return 1.0; };
  std::size_t fast_rows = 3;

  /// The conductance between cells i and i + 1.
  static double link(std::size_t i) { return i < 2 ? 200 : 2; }

  [[nodiscard]] OdeSystem::Force rows(bool fast) const
  {
    return [*this, fast](double t, auto u, auto f) {
      for (std::size_t i = 0; i < u.size(); ++i) {
        const double left = i > 0 ? link(i - 1) * (u[i - 1] - u[i]) : 0;
        const double right = i + 1 < u.size() ? link(i) * (u[i + 1] - u[i]) : 0;
        f[i] = (i < fast_rows) == fast ? conductivity(t) * (left + right) : 0;
        f[i] += fast ? 0 : source(t, u[i]);
      }
    };
  }

  [[nodiscard]] Problem problem() const
  {
    Problem split{initial_state};
    split.fast = rows(true);
    split.slow = rows(false);
    return split;
  }
};

/// Robertson's reactions, with the split and the initial state of Benninghoff and Vilmart.
inline Problem robertson()
{
  return {{1, 2e-5, 0.1},
          [](double, auto y, auto f) {
            f[0] = f[2] = 0;
            f[1] = -1e4 * y[1] * y[2];
          },
          [](double, auto y, auto f) {
            f[0] = -0.04 * y[0] + 1e4 * y[1] * y[2];
            f[1] = 0.04 * y[0] - 3e7 * y[1] * y[1];
            f[2] = 3e7 * y[1] * y[1];
          }};
}

/// y' = lambda (y - cos t) - sin t, whose solution is cos t. The first term is fast.
inline Problem prothero_robinson(double lambda)
{
  return scalar(
      1, [=](double t, double y) { return lambda * (y - std::cos(t)); },
      [](double t, double) { return -std::sin(t); });
}

/// x'' = mu (1 - x^2) x' - x from x = 2 at rest. The friction is fast.
inline Problem van_der_pol(double mu)
{
  return {{2, 0},
          [=](double, auto y, auto f) {
            f[0] = 0;
            f[1] = mu * (1 - y[0] * y[0]) * y[1];
          },
          [](double, auto y, auto f) {
            f[0] = y[1];
            f[1] = -y[0];
          }};
}

/// y' = A (y - g) + g' for g = (cos t, sin t), whose solution is g. The first term is fast, and A
/// has the eigenvalues -decay +- i frequency.
inline Problem spiral(double decay, double frequency)
{
  return {{1, 0},
          [=](double t, auto y, auto f) {
            const std::array offset{y[0] - std::cos(t), y[1] - std::sin(t)};
            f[0] = -decay * offset[0] - frequency * offset[1];
            f[1] = frequency * offset[0] - decay * offset[1];
          },
          [](double t, auto, auto f) {
            f[0] = -std::sin(t);
            f[1] = std::cos(t);
          }};
}

/// The classical Runge-Kutta method from t = 0, which shares no code with the integrators.
inline Vector runge_kutta_reference(const Problem &problem, double end_time, unsigned steps)
{
  const double h = end_time / steps;
  Vector y = problem.initial_state;
  Vector point(y.size());
  Vector fast(y.size());
  Vector slow(y.size());
  Vector next;
  for (unsigned step = 0; step < steps; ++step) {
    next = y;
    for (const auto &[c, weight] : {std::array{0.0, 1.0}, {0.5, 2.0}, {0.5, 2.0}, {1.0, 1.0}}) {
      for (std::size_t i = 0; i < y.size(); ++i)
        point[i] = y[i] + c * h * (fast[i] + slow[i]);
      problem.fast((step + c) * h, point, fast);
      problem.slow((step + c) * h, point, slow);
      for (std::size_t i = 0; i < y.size(); ++i)
        next[i] += weight * h / 6 * (fast[i] + slow[i]);
    }
    y = next;
  }
  return y;
}

} // namespace mrock::test
