#include "simulation/observer.h"

#include "integrators/numerics/interval.h"

#include "base/text.h"
#include "reports/error_norms.h"
#include "reports/pool.h"
#include <nlohmann/json.hpp>

namespace mrock {
namespace {

constexpr std::array statistic_names{"min", "mean", "max"};

} // namespace

Observer::Component::Component(Equation &equation, std::size_t regions)
    : equation(equation), species(equation.species().name),
      flows(equation.data().domain(), equation),
      energies(equation.data().domain().boundaries().sets.size(),
               !equation.species().is_at_rest &&
                   (equation.advection() == nullptr || equation.advection()->conserves())),
      history(equation.species().arrays, equation.enthalpy()),
      cooling(equation.species().arrays, equation.data().domain(), equation.enthalpy()),
      latest_flows(flows.names().size(), NAN), values(regions, Range::nothing())
{}

std::vector<std::string> Observer::Component::energy_names() const
{
  std::vector<std::string> names = flows.names();
  std::string sources = "sources";
  while (std::ranges::count(names, sources) > 0)
    sources.insert(0, "volume_");
  names.push_back(sources);
  return names;
}

std::vector<double> Observer::Component::energy_values() const
{
  std::vector<double> all = flows.by_name(energies.by_label());
  all.push_back(equation.species().is_at_rest
                    ? -std::reduce(energies.by_label().begin(), energies.by_label().end())
                    : energies.by_sources());
  return all;
}

Summary &Observer::Component::in(Summary &entry) const
{
  return species.empty() ? entry : entry[species];
}

Observer::Observer(const Discretization &discretization, const DiffusionSettings &settings,
                   const IntegratorSettings &time)
    : discretization_(discretization), time_(time),
      probes_(discretization.domain(), discretization.space().locator(), settings.probes,
              discretization.phases()),
      regions_(discretization.space(), discretization.phases(), !settings.cell_conditions.empty())
{
  operators().notices().give(probes_.notices());
  rebuild();
}

void Observer::rebuild()
{
  components_.clear();
  for (std::size_t c = 0; c < operators().equations().size(); ++c)
    components_.emplace_back(operators().deciding(c), regions_.names().size());
}

TableColumns Observer::table_columns() const
{
  std::vector<std::string> probes;
  for (const std::string &name : probes_.names())
    for (const Component &component : components_)
      probes.push_back(component.species.empty() ? name : component.species + name.substr(1));
  std::vector<std::string> flows;
  std::vector<std::string> energies;
  std::vector<std::string> statistics;
  for (const Component &component : components_) {
    for (const std::string &name : component.energy_names())
      energies.push_back(component.own(name));
    for (const std::string &boundary : component.flows.names())
      flows.push_back(component.own(boundary));
    for (const std::string &region : regions_.names())
      for (const char *name : statistic_names)
        statistics.push_back(component.own(region) + "_" + name);
  }
  TableColumns columns{
      {file_name::probes, probes}, {file_name::flows, flows}, {file_name::regions, statistics}};
  if (!is_steady())
    columns[file_name::energies] = energies;
  for (const Component &component : components_)
    if (component.equation.species().arrays.pool)
      for (const char *name : pool_columns)
        columns[file_name::pool].push_back(component.own(name));
  return columns;
}

// Data that switch at t count as they have been.
double Observer::just_before(double t) const
{
  return is_steady() ? t : Interval{time_.start_time, t}.at(1);
}

std::vector<Energies::Reading> Observer::read(double t, double beside, std::span<const double> y)
{
  operators().prepare_report(beside, y);
  const std::span<const double> u = operators().solution(y);
  std::vector<Energies::Reading> readings;
  for (std::size_t c = 0; Component & component : components_) {
    const ForcePoint point = operators().point(c++, beside, u, y);
    readings.push_back({t, component.equation.enthalpy().total_heat(point.state),
                        component.flows.by_label(point)});
  }
  return readings;
}

void Observer::restart(double t, std::span<const double> y)
{
  const double beside = Interval{t, time_.end_time}.at(0);
  std::vector<double> state(y.begin(), y.end());
  operators().begin_step(beside, state);
  discretization_.system().preview(beside, state);
  for (std::size_t c = 0; Energies::Reading & reading : read(t, beside, state)) {
    Component &component = components_[c];
    std::vector<double> jumps =
        component.flows.held_by_label(operators().part(std::span(state), c));
    std::ranges::transform(jumps, component.flows.held_by_label(operators().part(y, c++)),
                           jumps.begin(), std::minus());
    component.energies.restart(std::move(reading), jumps);
  }
}

void Observer::end_step(double t, std::span<const double> y)
{
  const StepSupplies &supplies = discretization_.system().supplies();
  for (std::size_t c = 0; Energies::Reading & reading : read(t, just_before(t), y)) {
    components_[c].energies.add_step(std::move(reading),
                                     {supplies.latest(c).by_sources, supplies.by_averaging(c)});
    ++c;
  }
}

Problem::TableRows Observer::measure(double t, std::span<const double> y)
{
  const bool is_read = components_.front().energies.latest().t == t;
  const std::vector<Energies::Reading> readings =
      is_read ? std::vector<Energies::Reading>() : read(t, just_before(t), y);
  const std::span<const double> solution = operators().solution(y);
  std::vector<double> probes(probes_.names().size() * components_.size());
  std::vector<double> flows;
  std::vector<double> statistics;
  for (std::size_t c = 0; const Component &component : components_) {
    const SidedField u =
        component.equation.sides(operators().point(c, just_before(t), solution, y));
    const Energies::Reading &reading = is_read ? component.energies.latest() : readings[c];
    std::ranges::copy(component.flows.by_name(reading.flows), std::back_inserter(flows));
    std::ranges::copy(regions_.values(u), std::back_inserter(statistics));
    for (std::size_t k = 0; const double value : probes_.values(u))
      probes[k++ * components_.size() + c] = value;
    ++c;
  }
  Problem::TableRows rows{
      {file_name::probes, probes}, {file_name::flows, flows}, {file_name::regions, statistics}};
  for (std::size_t c = 0; c < components_.size(); ++c)
    if (const std::optional<double> &level = components_[c].equation.species().arrays.pool)
      std::ranges::copy(
          measure_pool(discretization_.domain(), operators().part(solution, c), *level),
          std::back_inserter(rows[file_name::pool]));
  return rows;
}

void Observer::record_histories(double t, std::span<const double> y,
                                const Problem::StateOnTheWay &on_the_way)
{
  if (std::ranges::none_of(components_, [](const Component &own) {
        return own.history.is_wanted() || own.cooling.is_wanted();
      }))
    return;
  std::array<std::vector<double>, 3> earlier;
  if (on_the_way)
    earlier = {on_the_way(0), on_the_way(1.0 / 3), on_the_way(2.0 / 3)};
  const std::span<const double> u = operators().solution(y);
  for (std::size_t c = 0; Component & component : components_) {
    const auto own = [&](std::span<const double> all) { return operators().part(all, c); };
    const History::Path path =
        on_the_way ? History::Path{own(earlier[0]), own(earlier[1]), own(earlier[2]), own(y)}
                   : History::Path();
    component.history.record(t, own(u), path);
    component.cooling.record(t, own(u), path);
    ++c;
  }
}

Problem::TableRows Observer::observe(double t, std::span<const double> y,
                                     const Problem::StateOnTheWay &on_the_way)
{
  record_histories(t, y, on_the_way);
  Problem::TableRows rows = measure(t, y);
  auto flow = rows[file_name::flows].begin();
  auto statistic = rows[file_name::regions].begin();
  for (std::size_t c = 0; Component & component : components_) {
    const std::span<const double> state = operators().part(y, c++);
    for (double &latest : component.latest_flows)
      latest = *flow++;
    for (Range &values : component.values) {
      if (!std::isnan(statistic[0]))
        values.include({statistic[0], statistic[2]});
      statistic += statistic_names.size();
    }
    if (is_steady())
      continue;
    const Energies::Reading &end = component.energies.latest();
    component.energies.move_to(t, t == end.t ? end.heat
                                             : component.equation.enthalpy().total_heat(state));
    std::ranges::copy(component.energy_values(), std::back_inserter(rows[file_name::energies]));
  }
  return rows;
}

Range Observer::values_so_far(std::size_t species, const std::string &material) const
{
  const std::vector<std::string> &names = regions_.names();
  const auto found = std::ranges::find(names, fold(material), fold);
  const Component &own = components_[components_.size() == 1 ? 0 : species]; // or its peak
  return own.values[found != names.end() ? found - names.begin() : 0];
}

std::span<const double> Observer::with_ghosts(std::span<const double> own)
{
  discretization_.domain().exchange.extend(own, arrays_.emplace_back());
  return arrays_.back();
}

void Observer::add_arrays(const Component &component, const ForcePoint &point,
                          std::vector<vtk::PointData> &data)
{
  Equation &equation = component.equation;
  const Species &settings = equation.species();
  if (settings.exact_solution) {
    const std::vector<double> exact =
        equation.data().vertices().values(settings.exact_solution->expression, point.t);
    std::vector<double> error(exact.size());
    std::ranges::transform(point.u, exact, error.begin(), std::minus());
    if (equation.solubility() != nullptr) // the formula has only one of the sides there
      for (const Index row : equation.solubility()->shared_rows())
        error[row] = 0;
    data.push_back({component.own("error"), with_ghosts(error)});
  }
  const FrameArrays &wanted = settings.arrays;
  if (wanted.has_peak)
    data.push_back({component.own("peak"), with_ghosts(component.history.peaks())});
  if (wanted.threshold)
    data.push_back({component.own("arrival"), with_ghosts(component.history.arrivals())});
  if (wanted.cooling_range)
    data.push_back({component.own("cooling_time"), with_ghosts(component.cooling.cooling_times())});
  if (wanted.has_solidification) {
    data.push_back(
        {component.own("freezing_gradient"), with_ghosts(component.cooling.gradients())});
    data.push_back({component.own("freezing_rate"), with_ghosts(component.cooling.rates())});
  }
  // A run that starts from this frame needs the liquid fraction.
  if (wanted.has_liquid_fraction || equation.enthalpy().has_latent_heat())
    data.push_back({component.own("liquid_fraction"),
                    with_ghosts(equation.enthalpy().liquid_fractions(point.state, point.u))});
  if (wanted.has_flux) {
    std::vector<double> all;
    equation.diffusion().set_species(point.all_components);
    for (const std::vector<double> &axis : equation.diffusion().fluxes(point.t, point.u))
      std::ranges::copy(with_ghosts(axis), std::back_inserter(all));
    data.push_back({component.own("flux"), arrays_.emplace_back(std::move(all)), false, 3});
  }
}

std::vector<vtk::PointData> Observer::arrays(double t, std::span<const double> y,
                                             std::span<const double> mesh_errors)
{
  arrays_.clear();
  const std::span<const double> u = operators().solution(y);
  std::vector<vtk::PointData> data;
  for (std::size_t c = 0; const Component &component : components_) {
    const SidedField field = component.equation.sides(operators().point(c++, just_before(t), u, y));
    data.push_back(
        {component.species.empty() ? "u" : component.species, with_ghosts(field.values)});
    for (const std::vector<double> &side : field.by_phase)
      data.back().by_phase.push_back(with_ghosts(side));
  }
  const Mask &mask = discretization_.system().splitting().mask();
  data.push_back({"fast", with_ghosts(std::vector<double>(mask.begin(), mask.end())), true});
  for (std::size_t c = 0; const Component &component : components_)
    add_arrays(component, operators().point(c++, t, u, y), data);
  if (discretization_.domain().processes.any(!mesh_errors.empty()))
    for (std::size_t c = 0; const Component &component : components_)
      data.push_back(
          {component.own("mesh_error"), with_ghosts(operators().part(mesh_errors, c++))});
  return data;
}

// The errors of several species are also given together, as those of one vector.
void Observer::add_errors(Summary &summary, double t, std::span<const double> u) const
{
  for (std::size_t c = 0; c < components_.size(); ++c) {
    if (!components_[c].equation.species().exact_solution)
      continue;
    const ErrorNorms errors = error_norms(
        discretization_.domain(), components_[c].equation.sides(operators().point(c, t, u, u)),
        discretization_.phases(), components_[c].equation.species().exact_solution->expression, t);
    summary["l2_error"] = std::hypot(summary.value("l2_error", 0.0), errors.l2);
    summary["h1_error"] = std::hypot(summary.value("h1_error", 0.0), errors.h1);
    summary["max_error"] = std::max(errors.max, summary.value("max_error", 0.0));
    if (const std::string &species = components_[c].species; !species.empty())
      summary["errors"][species] = {{"l2", errors.l2}, {"h1", errors.h1}, {"max", errors.max}};
  }
}

void Observer::add_results(Summary &summary, double t, std::span<const double> y)
{
  if (std::ranges::any_of(components_[0].latest_flows,
                          [](double flow) { return std::isnan(flow); })) {
    std::vector<double> state(y.begin(), y.end()); // a checkpoint had the final state, and no flows
    operators().begin_step(t, state);
    observe(t, y, {});
  }
  summary["flows"] = Summary::object();
  const std::span<const double> u = operators().solution(y);
  for (std::size_t c = 0; const Component &component : components_) {
    for (std::size_t k = 0; const std::string &name : component.flows.names())
      component.in(summary["flows"][name]) = component.latest_flows[k++];
    const std::vector<double> energies = component.energy_values();
    if (!is_steady())
      for (std::size_t k = 0; const std::string &name : component.energy_names())
        component.in(summary["energies"][name]) = energies[k++];
    const std::vector<double> statistics =
        regions_.values(component.equation.sides(operators().point(c++, just_before(t), u, y)));
    for (std::size_t k = 0; const std::string &region : regions_.names())
      for (const char *name : statistic_names)
        component.in(summary["regions"][region])[name] = statistics[k++];
  }
  add_errors(summary, t, u);
}

void Observer::archive(const Archive &archive)
{
  for (Component &component : components_) {
    component.history.archive(archive[component.own("history")]);
    component.cooling.archive(archive[component.own("cooling")]);
    component.energies.archive(archive["energies"][component.species]);
    for (std::size_t k = 0; Range & values : component.values) {
      const Archive own = archive[component.own("values")][std::to_string(k++)];
      own("lowest", values.low);
      own("highest", values.high);
    }
    for (std::size_t k = 0; k < component.latest_flows.size(); ++k)
      archive[component.own("flows")](std::to_string(k), component.latest_flows[k]);
  }
}

} // namespace mrock
