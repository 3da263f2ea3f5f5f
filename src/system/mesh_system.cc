#include "system/mesh_system.h"

#include "base/value_range.h"
#include "integrators/numerics/interval.h"
#include "integrators/numerics/norms.h"
#include "system/implicit/coupled_solver.h"
#include "system/implicit/symmetric_solver.h"
#include "system/resting_fields.h"

namespace mrock {

namespace {

std::unique_ptr<ImplicitSolver> make_implicit_solver(const ImplicitSolver::Parts &parts,
                                                     const Setting<LinearMethod> &wanted)
{
  if (!parts.operators.is_unsymmetric() && wanted.value != LinearMethod::gmres)
    return std::make_unique<SymmetricSolver>(parts, wanted.value);
  if (wanted.value == LinearMethod::cg)
    throw wanted.place.error(
        "conjugate gradients need a symmetric matrix, which advection, a solubility and "
        "reactions between species do not give\nTake auto, direct, gmres or amg.");
  return std::make_unique<CoupledSolver>(parts, wanted.value);
}

} // namespace

MeshSystem::MeshSystem(Operators &operators, const SolverOptions &options,
                       const IntegratorSettings &time)
    : operators_(operators), domain_(operators.domain()), times_{time.start_time, time.end_time},
      is_steady_(time.method == Method::steady), follows_spread_(!time.absolute_tolerance),
      resting_(operators.at_rest() != nullptr
                   ? std::make_unique<RestingFields>(*operators.at_rest(), options, time)
                   : nullptr),
      traits_(traits_of(operators, options.is_mesh_short_lived, resting_ && resting_->change())),
      stages_(operators), check_(operators, time.relative_tolerance), linearisation_(operators),
      radii_(operators, linearisation_, check_, *this),
      splitting_(operators, options, time, traits_),
      implicit_(
          make_implicit_solver({operators, linearisation_, radii_, traits_}, options.linear_solver))
{
  const bool is_alone = operators.equations().size() == 1;
  if (resting_ && resting_->change())
    stages_.set_settling(std::bind_front(&RestingFields::settle, resting_.get()));
  if (is_alone && !traits_.has_advection && !traits_.has_solubility)
    bounds_.emplace(operators, options.keeps_bounds, time.relative_tolerance);
  if (time.precision == Precision::mixed && !(is_alone && operators.is_linear()))
    throw options.precision.error(
        "mixed needs one linear equation without a velocity, whose data are at most mild films, "
        "and whose conductivity is constant in time\nTake auto.");
}

MeshSystem::~MeshSystem() = default;

void MeshSystem::preview(double t, std::span<double> state)
{
  if (resting_)
    resting_->settle(t, state);
}

std::string MeshSystem::diagnose(double t, std::span<const double> y)
{
  const std::string fault = resting_ ? resting_->diagnose(t, y) : "";
  return fault.empty() ? check_.find_fault(t, y, true) : fault;
}

double MeshSystem::solve_whole(const LinearSolve &task, std::span<double> v)
{
  if (resting_)
    resting_->clear(v);
  return implicit_->solve(task, v);
}

void MeshSystem::start(std::span<double> state)
{
  if (resting_) {
    // They may depend on the prescribed values of the others.
    const double t = Interval{times_.low, times_.high}.at(is_steady_ ? 1 : 0);
    operators_.begin_step(t, state);
    resting_->start(t, state);
  }
  check_.start(times_, state);
  watch_growth(check_.values_at_start(), 1);
  if (bounds_)
    bounds_->start(check_.values_at_start().front());
  restart(Interval{times_.low, times_.high}.at(0), state);
}

void MeshSystem::restart(double t, std::span<const double> state)
{
  if (bounds_)
    bounds_->admit(domain_.processes.hull(range_of(operators_.solution(state))));
  pass_on_bounds();
  if (resting_)
    resting_->restart(t, state);
  implicit_->forget();
  radii_.forget();
  radii_.set_point(t, state);
  radii_.update_typical_bound();
  splitting_.choose(radii_.bounds());
  stages_.set_fast_support(fast_support());
}

void MeshSystem::archive(const Archive &archive)
{
  splitting_.archive(archive);
  radii_.archive(archive);
  implicit_->archive(archive["jacobian"]);
  check_.archive(archive);
  operators_.archive(archive);
  ledger_.archive(archive["ledger"]);
  supplies_.archive(archive["supplies"]);
  if (resting_)
    resting_->archive(archive["at_rest"]);
  if (bounds_)
    bounds_->archive(archive["bounds"]);
  if (!archive.is_loading())
    return;
  watch_growth(check_.values_at_start(), 1);
  pass_on_bounds();
  stages_.set_fast_support(fast_support());
}

void MeshSystem::watch_growth(std::span<const Range> values, double reach)
{
  operators_.watch_growth(values, reach);
  may_amplify_ = operators_.may_amplify();
  components_ = operators_.state_components();
}

void MeshSystem::pass_on_bounds()
{
  if (bounds_)
    check_.set_plausible_values(bounds_->explained_values());
}

SpectralRadii MeshSystem::spectral_radii(double t, std::span<const double> y)
{
  const SpectralRadii radii = radii_.at(t, y, splitting_.parts(), splitting_.fast());
  const auto [side, added] = operators_.side_spectra(t, y);
  side_ = side;
  if (!std::isfinite(added + side.local))
    return undefined_radii;
  return {radii.slow + added, radii.fast, radii.whole + added};
}

bool MeshSystem::revise_split()
{
  if (!radii_.take_news() || operators_.is_linear() || !splitting_.revise(radii_.bounds()))
    return false;
  radii_.forget();
  stages_.set_fast_support(fast_support());
  return true;
}

void MeshSystem::begin_step(double begin, double end, std::span<double> y)
{
  if (resting_)
    resting_->settle_for_a_step(begin, y);
  stages_.begin_step({begin, end}, y);
  implicit_->begin_step();
  const bool is_direct = direct_solve_cost().has_value();
  splitting_.fast().begin_step(begin, is_direct ? operators_.solution(y) : y, is_direct);
}

void MeshSystem::end_step(double begin, double end, std::span<const double> start,
                          std::span<double> y, std::span<double> error)
{
  const SolutionEnds u = stages_.end_step(start, y);
  const double unseen = std::max(end - stages_.latest_time(), 0.0) * radii_.typical_bound();
  complete_errors(operators_, {{begin, end}, start, y, error, u, unseen},
                  follows_spread_ ? check_.values_now() : std::span<const Range>());
  if (!resting_)
    return;
  resting_->settle(end, y);
  resting_->clear(error);
}

void MeshSystem::accept_step(const AcceptedStep &step)
{
  const AcceptedStep in_u = stages_.in_terms_of_u(step);
  if (bounds_)
    bounds_->accept(in_u, step.result);
  pass_on_bounds();
  const std::size_t species = operators_.equations().size();
  std::vector values(species, Range(in_u.lowest, in_u.highest));
  if (species > 1)
    for (std::size_t c = 0; c < species; ++c)
      values[c] = domain_.processes.hull(range_of(operators_.part(in_u.result, c)));
  check_.record(values);
  radii_.count_stages(step.weights.size());
  supplies_.add(step, stages_, fast_support(), splitting_.fast().has_reactions());
  HeatSupply all;
  double by_averaging = 0;
  for (std::size_t c = 0; c < species; ++c) {
    all.add(1, supplies_.latest(c));
    by_averaging += supplies_.by_averaging(c);
  }
  ledger_.add(operators_, step, all, by_averaging, is_steady_);
}

std::string MeshSystem::begin_steady_state(double t, std::span<const double> y)
{
  constexpr double reach = 1e9; // it may lie far from the initial value
  watch_growth(check_.values_so_far(), reach);
  return implicit_->begin_steady_state(t, y);
}

void MeshSystem::aim_at_prescribed(double a, std::span<double> known) const
{
  for (std::size_t c = 0; c < operators_.equations().size(); ++c)
    for (const auto &term : operators_.equations()[c].terms())
      term->aim(a, operators_.part(known, c));
}

void MeshSystem::conclude() const
{
  if (bounds_)
    bounds_->report();
}

} // namespace mrock
