#include "discretization/mesh_system.h"

#include "discretization/assembly/choice.h"
#include "integrators/interval.h"

namespace mrock {
namespace {

/// A new mask must cost less than this share of the old one.
constexpr double worthwhile_share = 0.8;

/// Whether each vertex has a component whose value is not prescribed.
template <int dim>
std::vector<bool> free_vertices(const MeshForce<dim> &force)
{
  std::vector<bool> is_free(force.equations().front().data().mass.size(), false);
  for (const Equation<dim> &equation : force.equations())
    for (std::size_t i = 0; i < is_free.size(); ++i)
      is_free[i] = is_free[i] || equation.data().inverse_mass[i] > 0;
  return is_free;
}

} // namespace

template <int dim>
MeshSystem<dim>::MeshSystem(const Domain<dim> &domain, Assembly assembly,
                            std::span<const EquationSettings> equations,
                            const DiffusionSettings &settings, const IntegratorSettings &time)
    : domain_(domain), assembly_(assembly),
      force_(domain, *make_assembler(assembly, domain.mesh), equations, settings, time),
      radii_(domain, force_, *this), may_amplify_(force_.may_amplify()),
      chooser_(domain, free_vertices(force_), equations.front().assignments),
      chooses_mask_(is_multirate(time.method) && !settings.fast_region)
{
  if (equations.size() == 1 && !force_.has_storage())
    bounds_.emplace(domain, force_.equations().front(), force_.values_so_far(),
                    settings.keeps_bounds, time.relative_tolerance);
  pass_on_bounds();
  radii_.set_point(Interval{time.start_time, time.end_time}.at(0), initial_state());
  if (chooses_mask_)
    set_mask(chooser_.cheapest(radii_.bounds()));
  else if (is_multirate(time.method))
    set_mask(chooser_.where(*settings.fast_region, data().vertices));
  else
    set_mask(Mask(domain.owned, 0.0));
}

template <int dim>
void MeshSystem<dim>::set_mask(Mask mask)
{
  mask_ = std::move(mask);
  fast_ = std::make_unique<FastPart<dim>>(domain_, force_, mask_, assembly_);
  support_rows_ = sum(static_cast<double>(fast_->support().size())) / force_.equations().size();
  radii_.forget();
  force_.set_fast_support(fast_->support());
}

template <int dim>
bool MeshSystem<dim>::revise_split()
{
  if (!radii_.take_news() || !chooses_mask_ || force_.is_linear())
    return false;
  Mask mask = chooser_.cheapest(radii_.bounds());
  if (chooser_.cost(mask, radii_.bounds()) >=
      worthwhile_share * chooser_.cost(mask_, radii_.bounds()))
    return false;
  set_mask(std::move(mask));
  return true;
}

template <int dim>
double MeshSystem<dim>::predicted_gain() const
{
  return support_rows_ > 0 ? chooser_.cost(Mask(mask_.size(), 0.0), radii_.bounds()) /
                                 chooser_.cost(mask_, radii_.bounds())
                           : 1;
}

template <int dim>
double MeshSystem<dim>::inner_stage_cost() const
{
  return chooses_mask_ ? chooser_.inner_stage_cost(support_rows_) : 0;
}

template <int dim>
void MeshSystem<dim>::accept_step(const AcceptedStep &step)
{
  if (bounds_)
    bounds_->accept(step);
  pass_on_bounds();
  force_.record({step.lowest, step.highest});

  HeatLedger::Entries entries{force_.supplied()};
  const double offset = std::sqrt(0.15); // of Gauss's outer points
  for (const Equation<dim> &equation : force_.equations()) {
    entries.has_prescribed_values |= !equation.data().values.empty();
    for (const auto &[c, weight] :
         {std::pair(0.5 - offset, 5.0 / 18), {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}})
      entries.by_data +=
          weight * step.length * equation.sweep_at(std::lerp(step.begin, step.end, c)).heat_rate;
  }
  ledger_.add(step, entries, force_.mass(), fast_->support(), domain_.processes);
}

template <int dim>
std::vector<std::string> MeshSystem<dim>::notices() const
{
  std::vector<std::string> notices;
  for (const Equation<dim> &equation : force_.equations())
    for (const std::string &notice : equation.data().report.notices)
      notices.push_back(notice);
  if (bounds_ && !bounds_->notice().empty())
    notices.push_back(bounds_->notice());
  return notices;
}

template <int dim>
void MeshSystem<dim>::archive(const Archive &archive)
{
  archive("mask", mask_);
  if (archive.is_loading())
    set_mask(mask_);
  radii_.archive(archive);
  force_.archive(archive);
  ledger_.archive(archive["ledger"]);
  if (bounds_)
    bounds_->archive(archive["bounds"]);
  pass_on_bounds();
}

template <int dim>
void MeshSystem<dim>::pass_on_bounds()
{
  if (bounds_)
    force_.set_plausible_values(bounds_->explained_values());
}

template class MeshSystem<2>;
template class MeshSystem<3>;

} // namespace mrock
