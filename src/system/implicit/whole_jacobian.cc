#include "system/implicit/whole_jacobian.h"

namespace mrock {

WholeJacobian::WholeJacobian(const Domain &domain, MeshForce &force, const MeshRadii &radii,
                             const ForceTraits &traits, LinearSolver wanted)
    : domain_(domain), force_(force), radii_(radii), traits_(traits),
      costs_(traits, wanted,
             [&] { return fill_of(domain, force.equations().front().data().inverse_mass); }),
      systems_(force.equations().size())
{}

void WholeJacobian::freeze(double t, std::span<const double> state, double size)
{
  if (jacobians_.empty())
    jacobians_ = jacobians_of_all_rows(force_.equations());
  const std::span<const double> u = force_.solution(state);
  latest_storage_slopes_.assign(jacobians_.size(), {});
  for (std::size_t c = 0; c < jacobians_.size(); ++c) {
    force_.equations()[c].diffusion().set_species(u);
    jacobians_[c].freeze(t, force_.part(u, c), size);
    if (const Storage *storage = force_.equations()[c].storage())
      for (Index row = 0; row < domain_.owned; ++row)
        latest_storage_slopes_[c].push_back(storage->slope(row, force_.part(u, c)[row]));
  }
}

bool WholeJacobian::has_moved(double a)
{
  constexpr double notable_share = 0.25;
  bool has_moved = false;
  const auto compare = [&](std::span<const double> now, std::span<const double> then) {
    for (std::size_t i = 0; i < now.size(); ++i)
      has_moved |= !(std::abs(now[i] - then[i]) <=
                     notable_share * (1 / a + std::min(std::abs(now[i]), std::abs(then[i]))));
  };
  for (std::size_t c = 0; c < jacobians_.size(); ++c) {
    compare(jacobians_[c].slopes(), slopes_of(c));
    if (Diffusion &diffusion = force_.equations()[c].diffusion(); !diffusion.is_constant())
      compare(diffusion.bounds(), bounds_[c]);
    for (std::size_t i = 0; const double now : latest_storage_slopes_[c])
      has_moved |= !(std::abs(now - storage_slopes_[c][i++]) <= notable_share * now);
  }
  return domain_.processes.max(has_moved ? 1 : 0) > 0;
}

std::span<const double> WholeJacobian::slopes_of(std::size_t component) const
{
  const std::span<const double> all = slopes_;
  return all.empty() ? all : force_.part(all, component);
}

void WholeJacobian::build()
{
  bounds_.resize(systems_.size());
  storage_slopes_ = latest_storage_slopes_;
  for (std::size_t c = 0; c < systems_.size(); ++c) {
    Equation &equation = force_.equations()[c];
    if (!systems_[c] || !equation.diffusion().is_constant() || equation.storage() != nullptr) {
      systems_[c].emplace(equation.diffusion().frozen_edges(), equation.data().active_mass(),
                          storage_slopes_[c], domain_.processes, domain_.exchange);
      bounds_[c] = equation.diffusion().bounds();
      if (c < bodies_.size())
        systems_[c]->in_u().hold(bodies_[c].among(systems_[c]->in_u().parts()));
    }
    systems_[c]->set_slopes(slopes_of(c));
  }
  is_built_ = true;
}

bool WholeJacobian::linearise(double t, std::span<const double> state, double a, bool must)
{
  if (has_point_ && !is_built_) {
    freeze(t_, force_.is_linear() ? state : state_, size_);
    build();
  }
  if (has_point_ && force_.is_linear())
    return false;
  double size = radii_.solution_size();
  for (const double value : force_.solution(state))
    size = std::max(size, std::abs(value));
  size = domain_.processes.max(size);
  freeze(t, state, size);
  if (has_point_ && !must && !has_moved(a))
    return false;
  t_ = t;
  size_ = size;
  state_.assign(state.begin(), force_.is_linear() ? state.begin() : state.end());
  slopes_.assign(state_.size(), 0.0);
  for (std::size_t c = 0; c < jacobians_.size() && !slopes_.empty(); ++c)
    std::copy(jacobians_[c].slopes().begin(), jacobians_[c].slopes().end(),
              force_.part(std::span(slopes_), c).begin());
  has_point_ = true;
  build();
  return true;
}

SolverCosts::Choice WholeJacobian::choice_for(double a)
{
  const double solves_in_a_run = force_.is_linear() ? 25 : 15;
  return costs_.cheapest(a * radii_.typical_bound(), bodies_.empty() ? solves_in_a_run : 4);
}

double WholeJacobian::solve(const ImplicitRole::LinearSolve &task, std::span<double> v)
{
  const LinearSolver solver = solver_for(task.lasting_a);
  double error = 0;
  for (std::size_t c = 0; c < systems_.size(); ++c) {
    const auto outcome = systems_[c]->solve(task, solver, force_.part(v, c));
    iterations_ += outcome.iterations;
    error = std::max(error, outcome.error);
  }
  return error;
}

double WholeJacobian::stage_seconds(double a)
{
  constexpr double vector_work = 25e-9; // a row
  const double iterations = force_.is_linear() ? 1.1 : 2.3;
  const double evaluation = mrock::stage_seconds(traits_, false);
  return iterations * (evaluation +
                       traits_.components * (choice_for(a).seconds + vector_work * traits_.rows)) +
         (force_.is_linear() ? 1 : 3) * evaluation;
}

std::string WholeJacobian::begin_steady_state(double t, std::span<const double> state)
{
  has_point_ = false;
  bodies_.clear();
  linearise(t, state, 1, true);
  const std::span<const double> u = force_.solution(state);
  for (std::size_t c = 0; c < systems_.size(); ++c) {
    const InsulatedBodies &bodies = bodies_.emplace_back(
        domain_, force_.equations()[c], ForcePoint{t, force_.part(u, c), u}, systems_[c]->in_u());
    if (!bodies.obstacle().empty())
      return bodies.obstacle();
    systems_[c]->in_u().hold(bodies.among(systems_[c]->in_u().parts()));
  }
  return {};
}

std::vector<std::string> WholeJacobian::notices() const
{
  std::vector<std::string> notices;
  for (const InsulatedBodies &bodies : bodies_)
    if (!bodies.notice().empty())
      notices.push_back(bodies.notice());
  return notices;
}

void WholeJacobian::archive(const Archive &archive)
{
  archive("has_point", has_point_);
  archive("time", t_);
  archive("size", size_);
  archive("state", state_);
  archive("slopes", slopes_);
  archive("iterations", iterations_);
  is_built_ &= !archive.is_loading();
}

} // namespace mrock
