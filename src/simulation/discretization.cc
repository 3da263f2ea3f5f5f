#include "simulation/discretization.h"

#include "base/value_range.h"
#include "distribution/balance.h"
#include "distribution/migration.h"
#include "integrators/control/averaging_choice.h"
#include "reports/resolution.h"
#include "space/assembly/choice.h"

namespace mrock {

namespace {

/// Marks the support of the inner solves at the start of a run, and returns their work.
InnerWork expected_inner_work(const Space &space, const DiffusionSettings &settings,
                              const IntegratorSettings &time, RowFlags &is_inner)
{
  SolverOptions options = settings.solver;
  options.operator_kind.value = OperatorKind::cells; // which has nothing to assemble
  options.quadrature = Quadrature::vertices;
  Studies studies;
  Notices unheard;
  const Setup setup{space,
                    settings.model,
                    options,
                    {time.start_time, time.end_time},
                    studies,
                    unheard,
                    just_after(time.start_time, time)};
  const Start start = evaluate_initial_values(setup);
  Operators operators(setup, start.calibration, time.method == Method::steady);
  MeshSystem system(operators, options, time);
  std::vector<double> state = operators.state_of(start.values);
  system.start(state);

  for (const Index unknown : system.fast_support())
    is_inner[unknown % is_inner.size()] = 1;
  return system.splitting().inner_work(system.radii().bounds());
}

Space make_space(MeshShare share, const DiffusionSettings &settings, const IntegratorSettings &time,
                 const Communicator &processes, const Continuation *continuation)
{
  const Assembly assembly =
      assembly_for(settings.solver.assembly, averages_as_published(time), share.mesh, processes);
  Domain domain = slabs_of(std::move(share), processes);
  if (processes.count() > 1) {
    RowFlags is_inner(domain.owned, 0);
    InnerWork inner;
    if (continuation != nullptr || settings.mesh.tolerance ||
        !settings.cell_conditions.empty()) { // it does not last long
      is_inner = finest_rows(domain);
      inner = {static_cast<double>(processes.count())};
    } else if (is_multirate(time.method)) {
      Space trial(std::move(domain), Assembly::direct);
      inner = expected_inner_work(trial, settings, time, is_inner);
      domain = std::move(trial).release();
    }
    std::vector<int> owners = balanced_owners(domain, is_inner, inner);
    domain = hand_over(std::move(domain), std::move(owners));
  }
  if (continuation != nullptr && continuation->embedding)
    domain.embedding = std::make_shared<const Embedding>(
        Embedding{domain.whole_map().fetch(continuation->embedding->numbers),
                  continuation->embedding->vertices});
  return {std::move(domain), assembly};
}

} // namespace

double just_after(double t, const IntegratorSettings &time)
{
  constexpr double instant = 1e-13; // well beyond the rounding by which stop times are merged
  if (time.method == Method::steady)
    return time.end_time;
  return t + instant * std::max(std::abs(t), time.end_time - time.start_time);
}

Discretization::Discretization(MeshShare share, const DiffusionSettings &settings,
                               const IntegratorSettings &time, Notices &notices,
                               const Communicator &processes, const Continuation *continuation)
    : time_(time), space_(make_space(std::move(share), settings, time, processes, continuation)),
      studies_(continuation != nullptr ? continuation->studies : std::make_shared<Studies>()),

      setup_{space_,
             settings.model,
             settings.solver,
             {time.start_time, time.end_time},
             *studies_,
             notices,
             just_after(time.start_time, time)}
{
  if (continuation != nullptr && (continuation->now || processes.sum(domain().owned) == 0)) {
    calibration_ = continuation->calibration;
    rebuild(continuation->now.value_or(setup_.now));
    if (!continuation->now)
      system_->start(initial_state_);
    return;
  }
  const Start start = evaluate_initial_values(setup_);
  calibration_ = continuation != nullptr ? continuation->calibration : start.calibration;
  for (const InitialValues &values : start.values)
    initial_files_ += values.file_identity;
  rebuild(setup_.now);
  const std::vector<double> given = initial_state_ = operators_->state_of(start.values);
  system_->start(initial_state_);
  for (std::size_t i = 0; i < given.size(); ++i)
    if (std::isfinite(given[i]) && !settings.model.species[i / domain().owned].is_at_rest)
      initial_state_[i] = given[i];
  for (const Species &species : settings.model.species)
    if (species.exact_solution)
      throw_if_any(processes, space_.vertices().find_fault(*species.exact_solution, time.end_time));
}

void Discretization::archive(const Archive &archive)
{
  for (std::size_t c = 0; SpeciesCalibration & species : calibration_) {
    const Archive own = archive[std::to_string(c++)];
    own("lowest", species.initial_values.low);
    own("highest", species.initial_values.high);
    for (SpeciesCalibration::Mass &mass : species.masses) {
      const auto &[capacity, latent_heat, initial_value, melting_range] = mass.substance;
      const Archive of_mass = own[capacity->place.name][latent_heat->place.name]
                                 [initial_value->place.name][melting_range->place.name];
      of_mass("reference", mass.reference);
      of_mass("share_of_means", mass.share_of_means);
    }
    for (auto &[conductivity, lowest] : species.lowest_values)
      if (conductivity != nullptr)
        own(conductivity->place.name, lowest);
  }
}

std::vector<FieldBlock> Discretization::whole_sides(std::size_t species, double t,
                                                    std::span<const double> state) const
{
  const SidedField field = sides(species, t, state);
  const VertexMap map = domain().whole_map();
  std::vector<FieldBlock> all(field.sides());
  for (Index phase = 0; phase < all.size(); ++phase) {
    std::vector<double> own(field.in(phase).begin(), field.in(phase).end());
    blank_insulators(operators_->deciding(species), own);
    all[phase] = map.deposit(own);
  }
  return all;
}

void Discretization::rebuild(double now)
{
  setup_.now = now;
  system_.reset();
  operators_.reset();
  operators_ = std::make_unique<Operators>(setup_, calibration_, time_.method == Method::steady);
  system_ = std::make_unique<MeshSystem>(*operators_, setup_.options, time_);
}

std::vector<double> Discretization::switches() const
{
  std::vector<double> times;
  for (std::size_t c = 0; c < setup_.model.species.size(); ++c)
    std::ranges::copy(operators_->deciding(c).data().constraints.switches(),
                      std::back_inserter(times));
  return domain().processes.joined(std::move(times));
}

bool Discretization::suits(double t) const
{
  const auto may_switch = [](const Species &species) {
    return std::ranges::any_of(species.boundaries, [](const BoundarySettings &boundary) {
      return boundary.value_when.has_value();
    });
  };
  if (std::ranges::none_of(setup_.model.species, may_switch))
    return true;
  bool holds = true;
  for (std::size_t c = 0; c < setup_.model.species.size(); ++c)
    holds = holds && operators_->deciding(c).data().constraints.hold_at(t);
  return domain().processes.all(holds);
}

// A prescribed row holds u, and a free one may hold its enthalpy.
void Discretization::convert(std::span<double> state, double t) const
{
  for (std::size_t c = 0; const Equation &equation : operators_->equations()) {
    const std::span<double> own = operators_->part(state, c++);
    const Enthalpy &enthalpy = equation.enthalpy();
    if (!enthalpy.is_state())
      continue;
    RowFlags will_be_free(own.size(), 1);
    for (const std::vector<Index> &rows : equation.data().constraints.rows_at(t))
      for (const Index row : rows) {
        own[row] = enthalpy.solution(row, own[row]);
        will_be_free[row] = 0;
      }
    for (Index row = 0; row < own.size(); ++row)
      if (will_be_free[row] != 0 && !enthalpy.is_state(row))
        own[row] = enthalpy.law(row).heat(own[row]);
  }
}

std::vector<double> Discretization::admit(std::size_t species, std::span<const double> u)
{
  calibration_[species].initial_values.include(domain().processes.hull(range_of(u)));
  std::vector<double> state(u.size());
  for (Index row = 0; row < u.size(); ++row)
    state[row] = operators_->equations()[species].enthalpy().state_of(row, u[row], 0);
  return state;
}

} // namespace mrock
