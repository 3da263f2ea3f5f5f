#include "system/mesh_system.h"

#include "integrators/numerics/interval.h"
#include "space/assembly/choice.h"
#include "system/implicit/coupled_jacobian.h"
#include "system/implicit/whole_jacobian.h"

namespace mrock {
namespace {

/// A new mask must cost less than this share of the old one.
constexpr double worthwhile_share = 0.8;

/// Whether each vertex has a component whose value is not prescribed.
std::vector<bool> free_vertices(const MeshForce &force)
{
  std::vector<bool> is_free(force.equations().front().data().mass.size(), false);
  for (const Equation &equation : force.equations())
    for (std::size_t i = 0; i < is_free.size(); ++i)
      is_free[i] = is_free[i] || equation.data().inverse_mass[i] > 0;
  return is_free;
}

ForceTraits traits_of(const Domain &domain, const MeshForce &force)
{
  const Equation &first = force.equations().front();
  const bool is_by_cells = first.diffusion_maker().kind() == OperatorKind::cells;
  const bool has_runs =
      !conductivity_uses(first.assignments(), var::x, is_by_cells ? var::u : var::z);
  ForceTraits traits{domain.dim(), domain.processes.sum(domain.owned),
                     has_runs ? 1.0 * domain.grid_vertices() : 0, force.is_linear()};
  for (const Equation &equation : force.equations()) {
    traits.has_varying_conductivity |= !equation.diffusion().is_constant();
    traits.is_swept_by_cells |= equation.diffusion_maker().kind() == OperatorKind::cells &&
                                !equation.diffusion().is_constant();
    traits.has_advection |= equation.advection() != nullptr;
    for (const auto &term : equation.terms())
      traits.may_pin |= term->may_pin();
  }
  traits.components = force.equations().size();
  return traits;
}

std::unique_ptr<MeshJacobian> jacobian_of(const Domain &domain, MeshForce &force,
                                          const MeshRadii &radii, const ForceTraits &traits,
                                          const Setting<LinearSolver> &wanted)
{
  if (!force.is_unsymmetric() && wanted.value != LinearSolver::gmres)
    return std::make_unique<WholeJacobian>(domain, force, radii, traits, wanted.value);
  if (wanted.value == LinearSolver::amg || wanted.value == LinearSolver::cg)
    throw wanted.place.error("conjugate gradients need a symmetric matrix, which advection and "
                             "reactions between species do not give\nTake auto, direct or gmres.");
  return std::make_unique<CoupledJacobian>(domain, force, radii, traits, wanted.value);
}

} // namespace

MeshSystem::MeshSystem(const Domain &domain, Assembly assembly,
                       std::span<const EquationSettings> equations,
                       const DiffusionSettings &settings, const IntegratorSettings &time)
    : domain_(domain), assembly_(assembly),
      force_(domain, *make_assembler(assembly, domain), equations, settings, time),
      radii_(domain, force_, *this), traits_(traits_of(domain, force_)),
      jacobian_(jacobian_of(domain, force_, radii_, traits_, settings.linear_solver)),
      may_amplify_(domain.processes.max(force_.may_amplify(1) ? 1 : 0) > 0),
      components_(force_.state_components()),
      chooser_(domain, free_vertices(force_), SplitCosts(settings, time, traits_)),
      chooses_mask_(is_multirate(time.method) && !settings.fast_region)
{
  if (equations.size() == 1 && !traits_.has_advection)
    bounds_.emplace(domain, force_.equations().front(), force_.values_so_far(),
                    settings.keeps_bounds, time.relative_tolerance);
  pass_on_bounds();
  radii_.set_point(Interval{time.start_time, time.end_time}.at(0), initial_state());
  radii_.update_typical_bound();
  split(plan_for(chooser_, settings, time));
  if (time.precision == Precision::mixed && (!force_.is_linear() || equations.size() > 1))
    throw settings.precision.error(
        "mixed needs one linear equation without a velocity, whose data do not depend on u, "
        "and whose conductivity is constant in time\nTake auto.");
}

SplitPlan MeshSystem::plan_for(const MaskChooser &chooser, const DiffusionSettings &settings,
                               const IntegratorSettings &time) const
{
  if (!is_multirate(time.method))
    return {Mask(domain_.owned, 0.0)};
  if (settings.fast_region)
    return chooser.plan_for(chooser.where(*settings.fast_region, data().vertices), radii_.bounds());
  return chooser.cheapest(radii_.bounds());
}

double MeshSystem::least_cost(const DiffusionSettings &settings,
                              const IntegratorSettings &time) const
{
  const MaskChooser chooser(domain_, free_vertices(force_), SplitCosts(settings, time, traits_));
  return chooser.cost(plan_for(chooser, settings, time), radii_.bounds());
}

void MeshSystem::split(SplitPlan plan)
{
  plan_ = std::move(plan);
  fast_shares_ = chooser_.fast_shares(mask());
  fast_ = std::make_unique<FastPart>(domain_, force_, mask(), chooser_.admitted(mask()), assembly_);
  support_rows_ = sum(static_cast<double>(fast_->support().size())) / force_.equations().size();
  radii_.forget();
  force_.set_fast_support(fast_->support());
}

SpectralRadii MeshSystem::spectral_radii(double t, std::span<const double> y)
{
  const SpectralRadii radii = radii_.at(t, y, fast_shares_, *fast_);
  double by_advection = 0;
  side_ = force_.side_spectra(t, y, by_advection);
  if (!std::isfinite(by_advection + side_.local))
    return undefined_radii;
  return {radii.slow + by_advection, radii.fast, radii.whole + by_advection};
}

bool MeshSystem::revise_split()
{
  if (!radii_.take_news() || !chooses_mask_ || force_.is_linear())
    return false;
  SplitPlan plan = chooser_.cheapest(radii_.bounds());
  if (chooser_.cost(plan, radii_.bounds()) >=
      worthwhile_share * chooser_.cost(plan_, radii_.bounds()))
    return false;
  split(std::move(plan));
  return true;
}

double MeshSystem::predicted_gain() const
{
  return support_rows_ > 0 ? chooser_.cost({Mask(mask().size(), 0.0)}, radii_.bounds()) /
                                 chooser_.cost(plan_, radii_.bounds())
                           : 1;
}

double MeshSystem::inner_stage_cost() const
{
  return chooses_mask_ ? chooser_.costs().inner_stage(support_rows_) : 0;
}

void MeshSystem::begin_step(double begin, double end, std::span<double> y)
{
  force_.begin_step(begin, end, y);
  if (has_direct_solves())
    fast_->prepare_solves(begin, force_.solution(y), radii_.solution_size());
}

std::string MeshSystem::begin_steady_state(double t, std::span<const double> y)
{
  constexpr double reach = 1e9; // it may lie far from the initial value
  may_amplify_ = max(force_.may_amplify(reach) ? 1 : 0) > 0;
  return jacobian_->begin_steady_state(t, y);
}

void MeshSystem::accept_step(const AcceptedStep &step)
{
  const AcceptedStep in_u = force_.in_terms_of_u(step);
  if (bounds_)
    bounds_->accept(in_u, step.result);
  pass_on_bounds();
  force_.record({in_u.lowest, in_u.highest});
  radii_.count_stages(step.weights.size());

  HeatLedger::Entries entries{force_.supplied(step.weights)};
  const double offset = std::sqrt(0.15); // of Gauss's outer points
  for (const Equation &equation : force_.equations()) {
    entries.has_prescribed_values |= !equation.data().values.empty();
    for (const auto &[c, weight] :
         {std::pair(0.5 - offset, 5.0 / 18), {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}})
      entries.by_data +=
          weight * step.length * equation.sweep_at(std::lerp(step.begin, step.end, c)).heat_rate;
  }
  if (step.begin == step.end) // a steady state
    entries.carried = force_.heat_carried(step.end, step.result);
  ledger_.add(step, entries, force_.mass(), fast_->support(), domain_.processes);
}

std::vector<std::string> MeshSystem::notices() const
{
  std::vector<std::string> notices;
  for (const Equation &equation : force_.equations())
    for (const std::string &notice : equation.data().report.notices)
      notices.push_back(notice);
  std::ranges::copy(jacobian_->notices(), std::back_inserter(notices));
  if (bounds_ && !bounds_->notice().empty())
    notices.push_back(bounds_->notice());
  return notices;
}

void MeshSystem::archive(const Archive &archive)
{
  bool is_direct = has_direct_solves() && !archive.is_loading();
  archive("mask", plan_.mask);
  archive("is_direct", is_direct);
  if (archive.is_loading())
    split({mask(), is_direct ? std::optional(chooser_.direct_solve_cost(mask())) : std::nullopt});
  radii_.archive(archive);
  jacobian_->archive(archive["jacobian"]);
  force_.archive(archive);
  ledger_.archive(archive["ledger"]);
  if (bounds_)
    bounds_->archive(archive["bounds"]);
  pass_on_bounds();
}

void MeshSystem::pass_on_bounds()
{
  if (bounds_)
    force_.set_plausible_values(bounds_->explained_values());
}

} // namespace mrock
