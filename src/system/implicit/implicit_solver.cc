#include "system/implicit/implicit_solver.h"

#include "base/sums.h"
#include "kernels/vectors.h"
#include "system/implicit/coupled_iteration.h"

namespace mrock {

double ImplicitSolver::solve(const ImplicitRole::LinearSolve &task, std::span<double> v)
{
  return operators_.has_coupling() ? solve_with_coupling(task, v) : solve_locally(task, v);
}

double ImplicitSolver::solve_locally(const ImplicitRole::LinearSolve &task, std::span<double> v)
{
  const LinearSolver::Outcome outcome = solve_with_matrices(
      {task.a, task.lasting_a, task.reduction, choice_for(task.lasting_a).method}, v);
  iterations_ += outcome.iterations;
  return outcome.error;
}

double ImplicitSolver::solve_with_coupling(const ImplicitRole::LinearSolve &task,
                                           std::span<double> v)
{
  // A body that radiates far more than it loses magnifies the residual.
  const double reduction = is_steady() ? 1e-9 : 0.1 * task.reduction;
  const ImplicitRole::LinearSolve local{task.a, task.lasting_a, std::max(reduction, 1e-6)};
  const std::span<const double> at_point = operators_.solution(point_.state);
  const std::vector u(at_point.begin(), at_point.end());
  double error = reduction;
  const CoupledIteration iteration{
      [&](std::span<double> own) { error = std::max(error, solve_locally(local, own)); },
      [&](std::span<const double> change, std::span<double> image) {
        operators_.add_coupling(point_.t, u, change, -task.a, image);
      },
      operators_.mass(), operators_.domain().processes};
  const std::vector<double> residual = iteration.run(reduction, v);

  // The heat in the residual goes to all free rows alike, so that a step conserves it.
  for (std::size_t c = 0; const Equation &equation : operators_.equations()) {
    const std::vector<double> mass = equation.data().mass.active();
    const std::span<const double> rest = operators_.part(std::span(residual), c);
    const std::span<double> own = operators_.part(v, c++);
    std::array sums{interleaved_sum(mass.size(), [&](std::size_t i) { return mass[i] * rest[i]; }),
                    std::reduce(mass.begin(), mass.end())};
    iteration.processes.sum(sums);
    if (const double shift = sums[0] / sums[1];
        std::abs(shift) < 0.1 * iteration.processes.max(largest_magnitude(own)))
      for (std::size_t i = 0; i < own.size(); ++i)
        own[i] += mass[i] > 0 ? shift : 0;
  }
  return error;
}

std::string ImplicitSolver::begin_steady_state(double t, std::span<const double> state)
{
  forget();
  const std::span<const double> u = operators_.solution(state);
  for (std::size_t c = bodies_.size(); c < operators_.equations().size(); ++c)
    bodies_.emplace_back(operators_, c, operators_.point(c, t, u, state));
  for (const InsulatedBodies &bodies : bodies_)
    if (!bodies.obstacle().empty())
      return bodies.obstacle();
  return {};
}

// Where u is far from linear in the enthalpy, an update is right neither as one of the enthalpy nor
// as one of u. It is right for the sum of the two that the row's own equation has. With that, a
// front passes many rows in one iteration, and does not come back.
bool ImplicitSolver::follow_enthalpy(std::size_t species, double a, const ForcePoint &point,
                                     std::span<const double> slopes, std::span<double> update)
{
  constexpr double notable_share = 0.3; // the iteration makes up for less by itself
  constexpr double rounding = 1e-9;     // of the tabulated laws
  const Equation &equation = operators_.equations()[species];
  const Enthalpy &enthalpy = equation.enthalpy();
  std::vector<double> next(update.size());
  std::vector<double> next_u(update.size());
  std::ranges::transform(point.state, update, next.begin(), std::plus());
  enthalpy.to_solution(next, next_u);

  const std::vector<double> &bounds = linearisation_.diffusion(species).bounds();
  bool has_changed = false;
  for (Index i = 0; i < update.size(); ++i) {
    if (!enthalpy.is_state(i) || !std::isfinite(update[i]))
      continue;
    const double loss = bounds[i] / 2 + (slopes.empty() ? 0 : std::max(-slopes[i], 0.0));
    const double weight =
        a * loss /
        (1 + (equation.advection() != nullptr ? a * equation.advection()->renewal(i) : 0));
    const double of_u = enthalpy.slope(i, point.u[i]) * update[i];
    const double change = update[i] + weight * of_u;
    const double surprise =
        std::abs(next_u[i] - point.u[i] - of_u) - rounding * std::abs(point.u[i]);
    if (weight * surprise > notable_share * std::abs(change)) {
      update[i] =
          enthalpy.state_after(i, point.state[i], point.u[i], weight, change) - point.state[i];
      has_changed = true;
    }
  }
  return has_changed;
}

// Rates may have other roots below zero. A little room is left for the errors of the mesh.
bool ImplicitSolver::keep_from_falling_below_zero(std::span<const double> state,
                                                  std::span<double> update) const
{
  constexpr double room = 0.02;
  const double floor = -room * operators_.domain().processes.max(largest_magnitude(state));
  bool has_changed = false;
  for (std::size_t i = 0; i < update.size(); ++i)
    if (floor < 0 && state[i] + update[i] < floor && update[i] < 0) {
      update[i] = -std::max(state[i], 0.0);
      has_changed = true;
    }
  return has_changed;
}

bool ImplicitSolver::restrain_update(double a, std::span<const double> state,
                                     std::span<double> update)
{
  const Reactions *const reactions = is_steady() ? operators_.reactions() : nullptr;
  if (!operators_.steps_enthalpy() && reactions == nullptr)
    return false;
  const std::span<const double> u = operators_.solution(state);
  const std::vector<double> slopes =
      operators_.steps_enthalpy() ? linearisation_.own_slopes(point_.t, u) : std::vector<double>();
  bool has_changed = false;
  for (std::size_t c = 0; c < operators_.equations().size(); ++c)
    if (operators_.equations()[c].enthalpy().is_state())
      has_changed |=
          follow_enthalpy(c, a, operators_.point(c, point_.t, u, state),
                          slopes.empty() ? slopes : operators_.part(std::span(slopes), c),
                          operators_.part(update, c));
    else if (reactions != nullptr && reactions->concentrations().includes(c))
      has_changed |=
          keep_from_falling_below_zero(operators_.part(state, c), operators_.part(update, c));
  return operators_.domain().processes.any(has_changed);
}

} // namespace mrock
