#include "discretization/implicit/insulated_bodies.h"

#include "discretization/assembly/direct_assembler.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

/// Data that balance exactly do so on the mesh only as well as they are integrated.
constexpr double error_of_the_data = 3e-3;
constexpr double rounding = 1e-9;

template <int dim>
EdgeWeights edges_of_unit_conductivity(const Mesh<dim> &mesh, const LumpedData &data)
{
  static constexpr std::array one{1.0};
  const auto k = [](Index /*cell*/) { return std::span<const double>(one); };
  return assemble_edges(DirectAssembler<dim>(mesh), k, data.inverse_mass);
}

template <int dim>
std::vector<bool> outlets_of(const Equation<dim> &equation, double t)
{
  std::vector<bool> is_outlet(equation.data().mass.size(), false);
  for (const auto &term : equation.terms())
    for (const Index row : term->reacting_rows(t))
      is_outlet[row] = true;
  return is_outlet;
}

} // namespace

template <int dim>
InsulatedBodies::InsulatedBodies(const Domain<dim> &domain, Equation<dim> &equation,
                                 const ForcePoint &point, const LinearSystem &frozen)
{
  // A conductivity that varies may vanish at the first guess, and that parts no body.
  std::optional<LinearSystem> unit;
  if (!equation.diffusion().is_constant())
    unit.emplace(edges_of_unit_conductivity(domain.mesh, equation.data()),
                 equation.data().active_mass(), domain.processes, domain.exchange);
  const LinearSystem &system = unit ? *unit : frozen;
  const ConnectedParts &bodies = system.parts();
  const std::vector<bool> is_closed = system.closed_parts(outlets_of(equation, point.t));

  const std::vector<double> force = equation.terms_at(point);
  const std::vector<double> &mass = equation.data().mass;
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
        text =
            fmt::format("body at ({:.6g}) {} heat at the rate {:.4g}, and is otherwise insulated.",
                        fmt::join(domain.mesh.points[i], ", "), net[body] > 0 ? "gains" : "loses",
                        std::abs(net[body]));
    return domain.processes.first_text(text);
  };
  if (const std::string text = first_with_more_than(error_of_the_data); !text.empty())
    obstacle_ = "the " + text;
  else if (const std::string slight = first_with_more_than(rounding); !slight.empty())
    notice_ = "The " + slight +
              " That is so small beside its sources that the mesh may be the cause, and it is left "
              "out. If they truly do not balance, there is no steady state.";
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

template InsulatedBodies::InsulatedBodies(const Domain<2> &, Equation<2> &, const ForcePoint &,
                                          const LinearSystem &);
template InsulatedBodies::InsulatedBodies(const Domain<3> &, Equation<3> &, const ForcePoint &,
                                          const LinearSystem &);

} // namespace mrock
