#include "system/implicit/symmetric_solver.h"

namespace mrock {

SymmetricSolver::SymmetricSolver(const Parts &parts, LinearMethod wanted)
    : ImplicitSolver(parts),
      costs_(parts.traits, wanted,
             [this] {
               return fill_of(operators_.domain(),
                              operators_.equations().front().data().constraints.free_rows());
             }),
      matrices_(operators_.equations().size())
{}

void SymmetricSolver::freeze(double t, std::span<const double> state)
{
  const std::span<const double> u = operators_.solution(state);
  linearisation_.freeze(t, u);
  latest_slopes_ = linearisation_.own_slopes(t, u);
  latest_by_state_.assign(matrices_.size(), {});
  for (std::size_t c = 0; c < matrices_.size(); ++c)
    if (const Enthalpy &enthalpy = operators_.equations()[c].enthalpy(); enthalpy.is_state())
      for (Index row = 0; const double value : operators_.part(u, c))
        latest_by_state_[c].push_back(enthalpy.slope(row++, value));
}

bool SymmetricSolver::has_moved(double a)
{
  constexpr double notable_share =
      0.25; // about the rate at which Newton's iteration then converges
  bool has_moved = false;
  const auto compare = [&](std::span<const double> now, std::span<const double> then) {
    for (std::size_t i = 0; i < now.size(); ++i)
      has_moved |= !(std::abs(now[i] - then[i]) <=
                     notable_share * (1 / a + std::min(std::abs(now[i]), std::abs(then[i]))));
  };
  compare(latest_slopes_, slopes_);
  for (std::size_t c = 0; c < matrices_.size(); ++c) {
    if (Diffusion &diffusion = linearisation_.diffusion(c); !diffusion.is_constant())
      compare(diffusion.bounds(), matrices_[c].bounds);
    for (std::size_t i = 0; const double now : latest_by_state_[c])
      has_moved |= !(std::abs(now - matrices_[c].by_state[i++]) <= notable_share * now);
  }
  return operators_.domain().processes.any(has_moved);
}

std::span<const double> SymmetricSolver::slopes_of(std::size_t species) const
{
  const std::span<const double> all = slopes_;
  return all.empty() ? all : operators_.part(all, species);
}

void SymmetricSolver::build()
{
  const Domain &domain = operators_.domain();
  for (std::size_t c = 0; c < matrices_.size(); ++c) {
    const Equation &equation = operators_.equations()[c];
    Diffusion &diffusion = linearisation_.diffusion(c);
    auto &[system, bounds, by_state] = matrices_[c];
    if (!system || !diffusion.is_constant() || equation.enthalpy().is_state()) {
      by_state = latest_by_state_[c];
      system.emplace(diffusion.frozen_edges(), equation.data().mass.active(), by_state,
                     domain.processes, domain.exchange);
      bounds = diffusion.bounds();
    }
    if (is_steady() && !equation.enthalpy().is_state())
      system->in_u().hold(bodies_[c].among(system->in_u()));
    system->set_slopes(slopes_of(c));
  }
  is_built_ = true;
}

bool SymmetricSolver::linearise(double t, std::span<const double> state, double a, bool must)
{
  const bool is_linear = operators_.is_linear();
  if (point_.is_set && !is_built_) {
    freeze(point_.t, is_linear ? state : point_.state);
    if (slopes_.size() != latest_slopes_.size()) // a checkpoint may have zeros for none
      slopes_ = latest_slopes_;
    build();
  }
  if (point_.is_set && is_linear)
    return false;

  freeze(t, state);
  if (point_.is_set && !must && !has_moved(a))
    return false;

  point_ = {true, t};
  if (!is_linear)
    point_.state.assign(state.begin(), state.end());
  slopes_ = latest_slopes_;
  build();
  return true;
}

SolverCosts::Choice SymmetricSolver::choice_for(double a)
{
  return costs_.symmetric(a * radii_.typical_bound(), is_steady());
}

double SymmetricSolver::stage_seconds(double a)
{
  return costs_.symmetric_stage_seconds(choice_for(a));
}

LinearSolver::Outcome SymmetricSolver::solve_with_matrices(const LinearSolver::Task &task,
                                                           std::span<double> v)
{
  LinearSolver::Outcome all;
  for (std::size_t c = 0; c < matrices_.size(); ++c) {
    const auto [iterations, error] = matrices_[c].system->solve(task, operators_.part(v, c));
    all = {all.iterations + iterations, std::max(all.error, error)};
  }
  return all;
}

// LinearSystem holds the heat of an insulated body at any a, but only if that is linear in u.
double SymmetricSolver::largest_condition() const
{
  for (std::size_t c = 0; c < bodies_.size(); ++c)
    if (bodies_[c].exist() && operators_.equations()[c].enthalpy().is_state())
      return condition_that_conserves;
  return 1e30;
}

void SymmetricSolver::archive(const Archive &archive)
{
  ImplicitSolver::archive(archive);

  archive("slopes", slopes_);
  if (archive.is_loading())
    is_built_ = false;
}

} // namespace mrock
