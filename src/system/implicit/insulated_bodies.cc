#include "system/implicit/insulated_bodies.h"

#include "space/assembly/choice.h"

#include "integrators/integrator.h"
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

/// Data that balance exactly do so on the mesh only as well as they are integrated.
constexpr double error_of_the_data = 3e-3;
constexpr double rounding = 1e-9;

EdgeWeights edges_of_unit_conductivity(const Domain &domain, const LumpedData &data)
{
  static constexpr std::array one{1.0};
  const auto k = [](Index /*cell*/) { return std::span<const double>(one); };
  return assemble_edges(*make_assembler(Assembly::direct, domain), k, data.mass.inverse());
}

std::vector<bool> outlets_of(const Equation &equation, double t)
{
  std::vector<bool> is_outlet(equation.data().mass.size(), false);
  for (const auto &term : equation.terms())
    for (const Index row : term->reacting_rows(t))
      is_outlet[row] = true;
  return is_outlet;
}

} // namespace

InsulatedBodies::InsulatedBodies(Equation &equation, const ForcePoint &point,
                                 const LinearSystem &frozen)
{
  const Domain &domain = equation.data().domain();
  // A conductivity that varies may vanish at the first guess, and that parts no body.
  std::optional<LinearSystem> unit;
  if (!equation.diffusion().is_constant())
    unit.emplace(edges_of_unit_conductivity(domain, equation.data()), equation.data().mass.active(),
                 domain.processes, domain.exchange);
  const LinearSystem &system = unit ? *unit : frozen;
  const ConnectedParts &bodies = system.parts();
  const std::vector<bool> is_closed = system.closed_parts(outlets_of(equation, point.t));

  const std::vector<double> force = equation.terms_at(point);
  const std::vector<double> &mass = equation.data().mass.values();
  const auto net = bodies.sums([&](Index i) { return mass[i] * force[i]; });
  const auto gross = bodies.sums([&](Index i) { return mass[i] * std::abs(force[i]); });
  const auto rows = bodies.sums([](Index /*row*/) { return 1; });
  for (Index i = 0; i < domain.owned; ++i)
    sizes_.push_back(is_closed[bodies.of(i)] ? rows[bodies.of(i)] : 0);

  const auto first_with_more_than = [&](double share) {
    std::string text;
    for (Index i = 0; i < domain.owned && text.empty(); ++i)
      if (const Index body = bodies.of(i);
          is_closed[body] && std::abs(net[body]) > share * gross[body])
        text = fmt::format("body at {} {} heat at the rate {:.4g}, and is otherwise insulated.",
                           equation.data().vertices().text(i, 6), net[body] > 0 ? "gains" : "loses",
                           std::abs(net[body]));
    return domain.processes.first_text(text);
  };
  if (const std::string text = first_with_more_than(error_of_the_data); !text.empty())
    obstacle_ = "the " + text;
  else if (equation.enthalpy().is_nonlinear() &&
           domain.processes.any(std::ranges::any_of(sizes_, [](double size) { return size > 0; })))
    throw IntegrationError(
        "no steady state has been found: none can be found directly for an insulated body with a "
        "latent heat, or with a capacity that depends on u. Step it in time.");
  else if (const std::string slight = first_with_more_than(rounding); !slight.empty())
    equation.data().notices().give(
        "The " + slight +
        " That is so small beside its sources that the mesh may be the cause, and it is left "
        "out. If they truly do not balance, there is no steady state.");
}

std::vector<bool> InsulatedBodies::among(const ConnectedParts &parts) const
{
  const auto rows = parts.sums([](Index /*row*/) { return 1; });
  const auto sizes = parts.sums([&](Index row) { return sizes_[row]; });
  std::vector<bool> is_whole(rows.size());
  for (std::size_t part = 0; part < rows.size(); ++part)
    is_whole[part] = std::abs(sizes[part] - rows[part] * rows[part]) < rows[part] / 2;
  return is_whole;
}

} // namespace mrock
