#include "simulation/observer.h"

#include "integrators/numerics/interval.h"

#include "reports/error_norms.h"
#include <nlohmann/json.hpp>

namespace mrock {
namespace {

constexpr std::array statistic_names{"min", "mean", "max"};

std::vector<double> liquid_fractions(const Equation &equation, const ForcePoint &point)
{
  std::vector<double> fractions(point.u.size());
  for (Index row = 0; row < fractions.size(); ++row)
    fractions[row] = equation.enthalpy().liquid_fraction(row, point.state[row], point.u[row]);
  return fractions;
}

} // namespace

Observer::Component::Component(Equation &equation)
    : equation(equation), species(equation.species().name),
      flows(equation.data().domain(), equation), history(equation.species().arrays),
      latest_flows(flows.names().size(), NAN)
{}

Summary &Observer::Component::in(Summary &entry) const
{
  return species.empty() ? entry : entry[species];
}

Observer::Observer(const Discretization &discretization, const DiffusionSettings &settings,
                   const IntegratorSettings &time)
    : discretization_(discretization), time_(time),
      probes_(discretization.domain(), discretization.space().locator(), settings.probes),
      regions_(discretization.space())
{
  operators().notices().give(probes_.notices());
  rebuild();
}

void Observer::rebuild()
{
  components_.clear();
  for (Equation &equation : operators().equations())
    components_.emplace_back(equation);
}

TableColumns Observer::table_columns() const
{
  std::vector<std::string> probes;
  for (const std::string &name : probes_.names())
    for (const Component &component : components_)
      probes.push_back(component.species.empty() ? name : component.species + name.substr(1));
  std::vector<std::string> flows;
  std::vector<std::string> statistics;
  for (const Component &component : components_) {
    for (const std::string &boundary : component.flows.names())
      flows.push_back(component.own(boundary));
    for (const std::string &region : regions_.names())
      for (const char *name : statistic_names)
        statistics.push_back(component.own(region) + "_" + name);
  }
  return {{file_name::probes, probes}, {file_name::flows, flows}, {file_name::regions, statistics}};
}

Problem::TableRows Observer::observe(double t, std::span<const double> y)
{
  // Data that switch at t count as they have been, and at the start as they will be.
  double inside = time_.method == Method::steady ? t : Interval{time_.start_time, t}.at(1);
  if (t == time_.start_time) {
    inside = Interval{t, time_.end_time}.at(0);
    std::vector<double> state(y.begin(), y.end());
    operators().begin_step(inside, state);
  }
  operators().prepare_report(inside, y);
  const std::span<const double> u = operators().solution(y);
  std::vector<double> probes(probes_.names().size() * components_.size());
  std::vector<double> flows;
  std::vector<double> statistics;
  for (std::size_t c = 0; Component & component : components_) {
    const ForcePoint point = operators().point(c, inside, u, y);
    component.history.record(t, point.u);
    component.latest_flows = component.flows.values(point);
    std::ranges::copy(component.latest_flows, std::back_inserter(flows));
    std::ranges::copy(regions_.values(point.u), std::back_inserter(statistics));
    for (std::size_t k = 0; const double value : probes_.values(point.u))
      probes[k++ * components_.size() + c] = value;
    ++c;
  }
  return {{file_name::probes, probes}, {file_name::flows, flows}, {file_name::regions, statistics}};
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
    std::vector<double> error =
        equation.data().vertices().values(settings.exact_solution->expression, point.t);
    std::ranges::transform(point.u, error, error.begin(), std::minus());
    data.push_back({component.own("error"), with_ghosts(error)});
  }
  const FrameArrays &wanted = settings.arrays;
  if (wanted.has_peak)
    data.push_back({component.own("peak"), with_ghosts(component.history.peaks())});
  if (wanted.threshold)
    data.push_back({component.own("arrival"), with_ghosts(component.history.arrivals())});
  // A run that starts from this frame needs the liquid fraction.
  if (wanted.has_liquid_fraction || equation.enthalpy().has_latent_heat())
    data.push_back(
        {component.own("liquid_fraction"), with_ghosts(liquid_fractions(equation, point))});
  if (wanted.has_flux) {
    std::vector<double> all;
    equation.diffusion().set_species(point.all_components);
    for (const std::vector<double> &axis : equation.diffusion().fluxes(point.t, point.u))
      std::ranges::copy(with_ghosts(axis), std::back_inserter(all));
    data.push_back({component.own("flux"), arrays_.emplace_back(std::move(all)), false, 3});
  }
}

std::vector<vtk::PointData> Observer::arrays(double t, std::span<const double> y)
{
  arrays_.clear();
  const std::span<const double> u = operators().solution(y);
  std::vector<vtk::PointData> data;
  for (std::size_t c = 0; const Component &component : components_)
    data.push_back({component.species.empty() ? "u" : component.species,
                    with_ghosts(operators().part(u, c++))});
  const Mask &mask = discretization_.system().splitting().mask();
  data.push_back({"fast", with_ghosts(std::vector<double>(mask.begin(), mask.end())), true});
  for (std::size_t c = 0; const Component &component : components_)
    add_arrays(component, operators().point(c++, t, u, y), data);
  return data;
}

// The errors of several species are also given together, as those of one vector.
void Observer::add_errors(Summary &summary, double t, std::span<const double> u) const
{
  for (std::size_t c = 0; c < components_.size(); ++c) {
    if (!components_[c].equation.species().exact_solution)
      continue;
    const ErrorNorms errors =
        error_norms(discretization_.domain(), operators().part(u, c),
                    components_[c].equation.species().exact_solution->expression, t);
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
    observe(t, y);
  }
  summary["flows"] = Summary::object();
  const std::span<const double> u = operators().solution(y);
  for (std::size_t c = 0; const Component &component : components_) {
    for (std::size_t k = 0; const std::string &name : component.flows.names())
      component.in(summary["flows"][name]) = component.latest_flows[k++];
    const std::vector<double> statistics = regions_.values(operators().part(u, c++));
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
    for (std::size_t k = 0; k < component.latest_flows.size(); ++k)
      archive[component.own("flows")](std::to_string(k), component.latest_flows[k]);
  }
}

} // namespace mrock
