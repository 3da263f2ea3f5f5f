#include "app/observer.h"

#include "integrators/interval.h"

#include <nlohmann/json.hpp>

namespace mrock {
namespace {

constexpr std::array statistic_names{"min", "mean", "max"};

} // namespace

Observer::Observer(Discretization &discretization, const DiffusionSettings &settings,
                   const IntegratorSettings &time)
    : discretization_(discretization), settings_(settings), time_(time),
      force_(discretization.system().force()), equation_(force_.equations().front()),
      probes_(discretization.domain(), settings.probes), flows_(discretization.domain(), equation_),
      regions_(discretization.domain(), equation_.data().footprints), history_(settings.arrays),
      latest_flows_(flows_.names().size(), NAN)
{}

TableColumns Observer::table_columns() const
{
  std::vector<std::string> statistics;
  for (const std::string &region : regions_.names())
    for (const char *name : statistic_names)
      statistics.push_back(region + "_" + name);
  return {{file_name::probes, probes_.names()},
          {file_name::flows, flows_.names()},
          {file_name::regions, statistics}};
}

Problem::TableRows Observer::observe(double t, std::span<const double> y)
{
  // Data that switch at t count as they have been, and at the start as they will be.
  double inside = time_.method == Method::steady ? t : Interval{time_.start_time, t}.at(1);
  if (t == time_.start_time) {
    inside = Interval{t, time_.end_time}.at(0);
    std::vector<double> state(y.begin(), y.end());
    force_.begin_step(inside, inside, state);
  }
  const std::span<const double> u = force_.solution(y);
  history_.record(t, u);
  latest_flows_ = flows_.values({inside, u, u});
  return {{file_name::probes, probes_.values(u)},
          {file_name::flows, latest_flows_},
          {file_name::regions, regions_.values(u)}};
}

std::vector<double> Observer::liquid_fractions(std::span<const double> y,
                                               std::span<const double> u) const
{
  std::vector<double> fractions(u.size(), 0.0);
  for (Index row = 0; equation_.heat_laws() != nullptr && row < u.size(); ++row) {
    const HeatLaw &law = equation_.heat_laws()->law(row);
    const bool holds_heat =
        equation_.storage() != nullptr && equation_.data().inverse_mass[row] > 0;
    fractions[row] = law.liquid_fraction(holds_heat ? y[row] : law.heat(u[row]), u[row]);
  }
  return fractions;
}

std::vector<vtk::PointData> Observer::arrays(double t, std::span<const double> y)
{
  arrays_.clear();
  const auto with_ghosts = [&](std::span<const double> own) {
    discretization_.domain().exchange.extend(own, arrays_.emplace_back());
    return std::span<const double>(arrays_.back());
  };
  const std::span<const double> u = force_.solution(y);
  std::vector<vtk::PointData> data{{"u", with_ghosts(u)},
                                   {"fast", with_ghosts(discretization_.system().mask()), true}};
  if (settings_.exact_solution) {
    std::vector<double> error =
        equation_.data().vertices.values(settings_.exact_solution->expression, t);
    std::transform(u.begin(), u.end(), error.begin(), error.begin(), std::minus());
    data.push_back({"error", with_ghosts(error)});
  }

  const FrameArrays &wanted = settings_.arrays;
  if (wanted.has_peak)
    data.push_back({"peak", with_ghosts(history_.peaks())});
  if (wanted.threshold)
    data.push_back({"arrival", with_ghosts(history_.arrivals())});
  // A run that starts from this frame needs the liquid fraction.
  if (wanted.has_liquid_fraction ||
      (equation_.heat_laws() != nullptr && equation_.heat_laws()->has_latent_heat()))
    data.push_back({"liquid_fraction", with_ghosts(liquid_fractions(y, u))});
  if (wanted.has_flux) {
    std::vector<double> all;
    for (const std::vector<double> &component : equation_.diffusion().fluxes(t, u))
      std::ranges::copy(with_ghosts(component), std::back_inserter(all));
    data.push_back({"flux", arrays_.emplace_back(std::move(all)), false, 3});
  }
  return data;
}

void Observer::add_results(Summary &summary, double t, std::span<const double> y)
{
  if (std::ranges::any_of(latest_flows_, [](double flow) { return std::isnan(flow); })) {
    std::vector<double> state(y.begin(), y.end()); // a checkpoint had the final state, and no flows
    force_.begin_step(t, t, state);
    observe(t, y);
  }
  summary["flows"] = Summary::object();
  for (std::size_t k = 0; const std::string &name : flows_.names())
    summary["flows"][name] = latest_flows_[k++];

  const std::span<const double> u = force_.solution(y);
  const std::vector<double> statistics = regions_.values(u);
  for (std::size_t k = 0; const std::string &region : regions_.names())
    for (const char *name : statistic_names)
      summary["regions"][region][name] = statistics[k++];
  if (settings_.exact_solution) {
    const ErrorNorms errors = discretization_.errors(t, u);
    summary["l2_error"] = errors.l2;
    summary["h1_error"] = errors.h1;
    summary["max_error"] = errors.max;
  }
}

void Observer::archive(const Archive &archive)
{
  history_.archive(archive["history"]);
  for (std::size_t k = 0; k < latest_flows_.size(); ++k)
    archive["flows"](std::to_string(k), latest_flows_[k]);
}

} // namespace mrock
