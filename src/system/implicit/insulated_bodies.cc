#include "system/implicit/insulated_bodies.h"

#include "physics/terms/profile.h"
#include "space/assembly/choice.h"
#include <fmt/format.h>
#include <numeric>

namespace mrock {

namespace {

/// Data that balance exactly do so on the mesh only as well as they are integrated.
constexpr double error_of_the_data = 3e-3;
constexpr double rounding_of_the_data = 1e-9;

/// A constant rate for each row.
class Offset final : public ForceTerm {
public:
  Offset(const LumpedData &data, std::span<const double> rates)
  {
    std::vector<Index> rows(rates.size());
    std::iota(rows.begin(), rows.end(), 0);
    profile_.add(data, rows, rates);
  }

  void list_profiles(double /*t*/, std::vector<ScaledProfile> &list) const override
  {
    profile_.list(1, list);
  }

private:
  Profile profile_;
};

// A conductivity in the solution may vanish at the first guess, and that parts no body.
EdgeWeights edges_that_may_conduct(Equation &equation, const ForcePoint &point)
{
  if (!equation.assignments().conductivity_uses(var::u, var::u)) {
    equation.diffusion().set_species(point.all_components);
    equation.diffusion().freeze(point.t, point.u, Freezing::for_stages);
    return equation.diffusion().frozen_edges();
  }
  static constexpr std::array one{1.0};
  const auto k = [](Index /*cell*/) { return std::span<const double>(one); };
  return assemble_edges(*make_assembler(Assembly::direct, equation.data().domain()), k,
                        equation.data().mass.inverse());
}

} // namespace

InsulatedBodies::InsulatedBodies(Operators &operators, std::size_t species, const ForcePoint &point)
{
  const Domain &domain = operators.domain();
  Equation &equation = operators.equations()[species];
  const LumpedMass &mass = equation.data().mass;
  const RowFlags is_outlet = operators.exchanging_rows(species, point.t);
  is_outlet_.assign(is_outlet.begin(), is_outlet.end());
  heats_ = equation.terms_at(point);
  for (Index i = 0; i < domain.owned; ++i) {
    heats_[i] *= mass[i];
    if (equation.advection() != nullptr && equation.advection()->renewal(i) > 0)
      is_outlet_[i] = true;
  }

  const LinearSystem system(edges_that_may_conduct(equation, point), mass.active(),
                            domain.processes, domain.exchange);
  const ConnectedParts &bodies = system.parts();
  std::vector<bool> is_closed = system.closed_parts(is_outlet_);
  is_closed.back() = false; // the prescribed rows
  exist_ = std::ranges::count(is_closed, true) > 0;
  const auto net = bodies.sums([&](Index i) { return heats_[i]; });
  const auto gross = bodies.sums([&](Index i) { return std::abs(heats_[i]); });
  const auto first_with_more_than = [&](double share) {
    std::string text;
    for (Index i = 0; i < domain.owned && text.empty(); ++i)
      if (const Index body = bodies.of(i);
          is_closed[body] && std::abs(net[body]) > share * gross[body])
        text = fmt::format("body at {} {} {} at the rate {:.4g}, and is otherwise insulated.",
                           equation.data().vertices().text(i, 6), net[body] > 0 ? "gains" : "loses",
                           equation.species().is_one_of_several ? equation.species().name : "heat",
                           std::abs(net[body]));
    return domain.processes.first_text(text);
  };
  if (const std::string text = first_with_more_than(error_of_the_data); !text.empty()) {
    obstacle_ = "the " + text;
    return;
  }
  if (const std::string slight = first_with_more_than(rounding_of_the_data); !slight.empty())
    operators.notices().give(
        "The " + slight +
        " That is so small beside its sources that the mesh may be the cause, and it is left "
        "out. If they truly do not balance, there is no steady state.");
  if (!exist_)
    return;
  const auto masses = bodies.sums([&](Index i) { return mass[i]; });
  std::vector<double> offsets(domain.owned, 0.0);
  for (Index i = 0; i < domain.owned; ++i)
    if (const Index body = bodies.of(i); is_closed[body])
      heats_[i] += mass[i] * (offsets[i] = -net[body] / masses[body]);
  equation.add_term(std::make_unique<Offset>(equation.data(), offsets));
}

std::vector<bool> InsulatedBodies::among(const LinearSystem &system) const
{
  std::vector<bool> is_held = system.closed_parts(is_outlet_);
  const auto net = system.parts().sums([&](Index i) { return heats_[i]; });
  const auto gross = system.parts().sums([&](Index i) { return std::abs(heats_[i]); });
  for (std::size_t part = 0; part < is_held.size(); ++part)
    is_held[part] = is_held[part] && std::abs(net[part]) <= rounding_of_the_data * gross[part];
  return is_held;
}

} // namespace mrock
