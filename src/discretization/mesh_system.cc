#include "discretization/mesh_system.h"

#include "integrators/norms.h"
#include "integrators/spectral_radius.h"
#include "integrators/stepper.h"

namespace mrock {
namespace {

/// After this many steps, Lanczos' method is within the safety factor for all but a few in 10^5
/// starting vectors, on a million rows (Kuczynski and Wozniakowski, 1992).
constexpr unsigned lanczos_steps = 40;
constexpr double lanczos_safety = 1.05;

OperatorKind choose_operator(const Setting<OperatorKind> &wanted, const Assignments &assignments)
{
  const bool changes = conductivity_uses(assignments, var::t, var::u);
  if (wanted.value == OperatorKind::stencil && changes)
    throw wanted.place.error("stencil needs a conductivity that depends on neither t nor u\nTake "
                             "auto or cells.");
  if (wanted.value == OperatorKind::automatic)
    return changes ? OperatorKind::cells : OperatorKind::stencil;
  return wanted.value;
}

bool is_linear(const Assignments &assignments)
{
  const auto uses_u = [](const Formula *formula) { return formula->expression.uses(var::u); };
  const auto has_flux_in_u = [&](const BoundarySettings *condition) {
    return condition != nullptr && condition->flux && uses_u(&*condition->flux);
  };
  return !conductivity_uses(assignments, var::t, var::u) &&
         std::none_of(assignments.source.begin(), assignments.source.end(), uses_u) &&
         std::none_of(assignments.boundary.begin(), assignments.boundary.end(), has_flux_in_u) &&
         !has_flux_in_u(assignments.other_boundaries);
}

} // namespace

template <int dim>
MeshSystem<dim>::MeshSystem(const Domain<dim> &domain, const DiffusionSettings &settings,
                            const Assignments &assignments, const IntegratorSettings &time)
    : domain_(domain), assignments_(assignments),

      data_(lump(domain, assignments)),
      diffusion_(domain, assignments, data_.inverse_mass,
                 choose_operator(settings.operator_kind, assignments)),
      forcing_(data_), reactions_(data_), is_linear_(is_linear(assignments)),
      chooses_mask_(is_multirate(time.method) && !settings.fast_region),
      cost_model_(CostModel::of(domain, assignments))
{
  set_initial_state(settings.initial_value, time);
  if (chooses_mask_)
    set_mask(cheapest_mask(domain, data_, bounds_, cost_model_));
  else if (is_multirate(time.method))
    set_mask(mask_where(domain, data_, *settings.fast_region));
  else
    set_mask(Mask(domain.owned, 0.0));
}

template <int dim>
void MeshSystem<dim>::set_initial_state(const Formula &formula, const IntegratorSettings &time)
{
  const double t = Interval{time.start_time, time.end_time}.at(0);
  std::vector<double> &u = initial_state_;
  u = data_.vertices.values(formula.expression, time.start_time);
  forcing_.begin_step(t, t, u);

  std::string fault;
  for (Index i = 0; i < u.size() && fault.empty(); ++i)
    if (!std::isfinite(u[i]) && data_.inverse_mass[i] > 0)
      fault = data_.vertices.subset({i}).find_fault(formula, time.start_time);
  fault = domain_.processes.first_text(fault);

  // Data such as sin(t)/t are fine, as no stage reads them at the very start.
  if (fault.empty() && !diagnose(t, u).empty())
    for (const double when : {time.start_time, t})
      fault = fault.empty() ? diagnose(when, u) : fault;
  if (!fault.empty())
    throw InputError({}, fault);
  set_point(t, u);
}

template <int dim>
double MeshSystem<dim>::support_rows(const Mask &mask) const
{
  const std::vector<double> is_near = domain_.spread(mask);
  return sum(static_cast<double>(std::count(is_near.begin(), is_near.end(), 1.0)));
}

template <int dim>
void MeshSystem<dim>::set_mask(Mask mask)
{
  mask_ = std::move(mask);
  fast_ = std::make_unique<FastPart<dim>>(domain_, assignments_, data_, mask_, diffusion_);
  support_rows_ = sum(static_cast<double>(fast_->support().size()));
  tracker_ = {};
  if (const Stencil *stencil = diffusion_.closed_stencil();
      stencil != nullptr && reactions_.empty())
    wavefront_.emplace(*stencil, fast_->support());
}

template <int dim>
bool MeshSystem<dim>::revise_split()
{
  if (!std::exchange(has_new_radii_, false) || !chooses_mask_ || is_linear_)
    return false;
  const auto cost = [&](const Mask &mask) {
    return cost_model_.cost(largest_by_mask(domain_.processes, mask, bounds_), support_rows(mask));
  };
  Mask mask = cheapest_mask(domain_, data_, bounds_, cost_model_);
  if (cost(mask) >= 0.8 * cost(mask_))
    return false;
  set_mask(std::move(mask));
  return true;
}

template <int dim>
double MeshSystem<dim>::predicted_gain() const
{
  const SpectralRadii radii = largest_by_mask(domain_.processes, mask_, bounds_);
  return support_rows_ > 0 ? cost_model_.cost(radii, 0) / cost_model_.cost(radii, support_rows_)
                           : 1;
}

template <int dim>
double MeshSystem<dim>::inner_stage_cost() const
{
  return chooses_mask_ ? cost_model_.inner_stage_cost(support_rows_) : 0;
}

template <int dim>
void MeshSystem<dim>::stage(double t, const Stage &stage)
{
  diffusion_.set_point(t, stage.current);
  diffusion_.stage(stage, forcing_.dense_terms(t));
  for (const SparseTerm &term : forcing_.sparse_terms(t))
    term.add_to(stage, 0, domain_.owned);
  reactions_.add_to(t, stage);
}

template <int dim>
void MeshSystem<dim>::stages(const StageSequence &sequence)
{
  if (!wavefront_ || wavefront_->depth() == 1)
    return SplitSystem::stages(sequence);

  std::vector<std::vector<DenseTerm>> dense;
  std::vector<std::vector<SparseTerm>> sparse;
  for (const double t : sequence.times) {
    dense.push_back(forcing_.dense_terms(t));
    sparse.push_back(forcing_.sparse_terms(t));
  }
  const auto sweep = [&](std::size_t j, std::span<const Stencil::Segment> part) {
    diffusion_.closed_stencil()->sweep(part, sequence.stages[j], dense[j]);
    for (const SparseTerm &term : sparse[j])
      term.add_to(sequence.stages[j], part.front().first, part.back().first + part.back().rows);
  };
  wavefront_->run(sequence.stages.size(), {sweep, sequence.before, sequence.after});
}

template <int dim>
void MeshSystem<dim>::begin_inner_solves(double t, std::span<const double> y)
{
  fast_->set_point(t, y, size_);
}

template <int dim>
void MeshSystem<dim>::inner_stage(std::span<const double> drive, const Stage &stage)
{
  fast_->stage(stage, std::array{DenseTerm{drive.data(), 1}});
}

template <int dim>
void MeshSystem<dim>::begin_step(double begin, double end, std::span<double> y)
{
  forcing_.begin_step(begin, end, y);
}

template <int dim>
void MeshSystem<dim>::end_step(double begin, double end, std::span<const double> start,
                               std::span<double> y, std::span<double> error)
{
  reactions_.add_jumps(begin, end, start, y, error);
  forcing_.end_step(y, error);
}

template <int dim>
void MeshSystem<dim>::set_point(double t, std::span<const double> y)
{
  size_ = max_norm(*this, y);
  diffusion_.set_point(t, y);
  reactions_.differentiate(t, y, size_, slopes_);
  bounds_ = diffusion_.bounds();
  for (std::size_t i = 0; i < bounds_.size(); ++i)
    bounds_[i] += std::abs(slopes_[i]);
}

template <int dim>
SpectralRadii MeshSystem<dim>::spectral_radii(double t, std::span<const double> y)
{
  set_point(t, y);
  const bool has_fault = operator_kind() == OperatorKind::cells && !diffusion_.find_fault().empty();
  if (std::isinf(max_norm(*this, bounds_)) || max(has_fault ? 1 : 0) > 0)
    return {NAN, NAN, NAN};

  auto radii = tracker_.follow(domain_.processes, mask_, bounds_);
  if (!radii) {
    measure_radii(t, y);
    radii = tracker_.follow(domain_.processes, mask_, bounds_);
  }
  const SpectralRadii more =
      largest_by_mask(domain_.processes, mask_, diffusion_.nonlinear_bounds(size_));
  return {radii->slow + more.slow, radii->fast + more.fast, radii->whole + more.whole};
}

template <int dim>
void MeshSystem<dim>::measure_radii(double t, std::span<const double> y)
{
  // Start from all modes, but favour the rows that can hold the stiffest.
  const SpectralRadii largest = largest_by_mask(domain_.processes, mask_, bounds_);
  const auto start_value = [&](Index row, double top) {
    const double share = bounds_[row] / top;
    return rough_value(domain_.numbers[row]) * share * share / std::sqrt(data_.mass[row]);
  };
  const auto radius = [&](std::span<const double> mass, const VectorMap &map,
                          std::vector<double> start, double bound) {
    const VectorMap counted = [&](std::span<const double> v, std::span<double> image) {
      map(v, image);
      ++radius_evaluations_;
    };
    return lanczos_safety * lanczos_radius(*this, mass, counted, std::move(start), lanczos_steps,
                                           bound / lanczos_safety);
  };

  std::vector<double> start(domain_.owned, 0.0);
  for (Index row = 0; row < domain_.owned; ++row)
    if (mask_[row] == 0 && bounds_[row] > 0)
      start[row] = start_value(row, largest.slow);
  const auto fast_rows = fast_->support().first(fast_->fast_rows());
  const VectorMap slow_block = [&](std::span<const double> v, std::span<double> image) {
    diffusion_.stage(Stage::evaluation(v, image), {});
    for (std::size_t i = 0; i < v.size() && !reactions_.empty(); ++i)
      image[i] += slopes_[i] * v[i];
    for (const Index row : fast_rows)
      image[row] = 0;
  };
  const double slow = radius(data_.mass, slow_block, std::move(start), largest.slow);

  std::vector<double> mass;
  gather(data_.mass, fast_->support(), mass);
  start.assign(mass.size(), 0.0);
  for (Index i = 0; i < fast_rows.size(); ++i)
    start[i] = start_value(fast_rows[i], largest.fast);
  fast_->set_point(t, y, size_);
  const VectorMap fast_block = [&](std::span<const double> v, std::span<double> image) {
    fast_->stage(Stage::evaluation(v, image), {});
  };
  tracker_ = {
      {slow, radius(mass, fast_block, std::move(start), largest.fast)}, largest, bounds_, true};
  has_new_radii_ = true;
}

template <int dim>
std::string MeshSystem<dim>::diagnose(double t, std::span<const double> y)
{
  diffusion_.set_point(t, y);
  std::string fault;
  std::vector<double> u;
  for (const auto *loads : {&data_.values, &data_.loads})
    for (const Load &load : *loads)
      if (fault.empty()) {
        gather(y, load.rows, u);
        fault = data_.vertices.subset(load.rows).find_fault(load.formula, t, u);
      }
  return domain_.processes.first_text(fault.empty() ? diffusion_.find_fault() : fault);
}

template <int dim>
void MeshSystem<dim>::archive(const Archive &archive)
{
  archive("mask", mask_);
  if (archive.is_loading())
    set_mask(mask_);
  archive("size", size_);
  archive("radius_evaluations", radius_evaluations_);
  archive("has_new_radii", has_new_radii_);
  if (!is_linear_)
    tracker_.archive(archive["tracker"]);
}

template class MeshSystem<2>;
template class MeshSystem<3>;

} // namespace mrock
