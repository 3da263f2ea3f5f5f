#include "physics/reactions/reactions.h"

#include "base/value_range.h"
#include "formulas/solution_terms.h"

#include <fmt/format.h>

namespace mrock {

class Reactions::Report final : public ForceTerm {
public:
  Report(const Reactions &all, std::size_t species) : all_(all), species_(species) {}

  void add_heat(const ForcePoint & /*point*/, const HeatQuery &query) const override
  {
    for (const ReactionSite &site : all_.sites_)
      site.add_heat(species_, query);
  }

private:
  const Reactions &all_;
  std::size_t species_;
};

bool Reactions::are_needed(const std::deque<Equation> &equations)
{
  return std::ranges::any_of(
      equations, [](const Equation &each) { return !each.data().sources.coupled.empty(); });
}

Reactions::Reactions(const Domain &domain, std::deque<Equation> &equations)
    : domain_(domain), equations_(equations)
{
  const Concentrations concentrations(equations, domain.processes);
  for (std::size_t k = 0; Equation & equation : equations) {
    has_slopes_ |= equation.enthalpy().is_state();
    for (const auto *list : {&equation.data().sources.own, &equation.data().sources.coupled})
      for (const PlacedFormula &source : *list)
        uses_time_ |= source.formula.expression.uses(var::t);
    add_terms(k, concentrations);
    equation.add_term(std::make_unique<Report>(*this, k++));
  }
  trend_.assign(uses_time_ ? equations.size() * domain.owned : 0, 0.0);
  make_sites();
}

void Reactions::add_terms(std::size_t species, const Concentrations &concentrations)
{
  constexpr double notable_error = 0.02;
  LumpedData &data = equations_[species].data();
  for (const PlacedFormula &source : data.sources.coupled) {
    RateTerm term{species, &source, continued(source.formula.expression, var::u)};
    term.has_limited_domain = term.rate != source.formula.expression;
    term.rate = concentrations.without_poles(term.rate, species);
    for (const Expression &part : Expression(term.rate).extract_parts(var::x, var::t, 0)) {
      DataLumper lumper = data.lumper(source, part);
      const double t = source.footprint.box[var::t].centre();
      if (part.uses(var::t) &&
          lumper.sampling_error(t, lumper.samples(t), notable_error) >= notable_error)
        data.notices().give(source.formula.place.name +
                            " has a factor in x and t on a species. It is sampled at the "
                            "vertices, which miss some of it. Refine the mesh there.");
    }
    for (const Expression &part :
         term.rate.extract_parts(var::x, var::z, var::count + equations_.size()))
      term.profiles.push_back(data.lumper(source, part).values());
    terms_.push_back(std::move(term));
  }
}

void Reactions::make_sites()
{
  // Each property of some rows splits the kinds so far.
  std::vector<Index> kinds(domain_.owned, 0);
  Index count = 1;
  const auto split_by = [&](std::span<const Index> rows) {
    std::vector<Index> new_kinds(count, 0);
    for (const Index row : rows) {
      Index &kind = new_kinds[kinds[row]];
      kinds[row] = kind = kind > 0 ? kind : count++;
    }
  };
  for (const RateTerm &term : terms_)
    split_by(term.source->footprint.rows);
  std::vector<const LumpedData *> data;
  for (const Equation &equation : equations_)
    for (const PrescribedValue &value : data.emplace_back(&equation.data())->constraints.values())
      split_by(value.rows);

  std::vector<std::vector<Index>> rows(count);
  for (Index row = 0; row < kinds.size(); ++row)
    rows[kinds[row]].push_back(row);
  for (std::vector<Index> &own : rows) {
    std::vector<const RateTerm *> terms;
    for (const RateTerm &term : terms_)
      if (!own.empty() && std::ranges::binary_search(term.source->footprint.rows, own.front()))
        terms.push_back(&term);
    if (!terms.empty())
      sites_.emplace_back(std::move(own), std::move(terms), data, has_slopes_, uses_time_);
  }
}

ReactionPoint Reactions::point_at(double t, std::span<const double> u)
{
  slopes_.assign(has_slopes_ ? u.size() : 0, 1.0);
  for (std::size_t i = 0; i < slopes_.size(); ++i)
    slopes_[i] = equations_[i / domain_.owned].enthalpy().slope(i % domain_.owned, u[i]);
  return {.t = t, .u = u, .slopes = slopes_, .trend = trend_};
}

double Reactions::add_to(double t, std::span<const double> u, const Stage &stage)
{
  double supply = 0;
  for (ReactionSite &site : sites_)
    supply += site.add_to({t, u}, stage.step, stage.next);
  return supply;
}

void Reactions::average(double a, const Range &step, std::span<const double> u)
{
  a_ = a;
  if (a == 0 || !uses_time_)
    return;
  std::ranges::fill(trend_, 0);
  for (const double sign : {-1, 1}) {
    const double t = sign < 0 ? step.low : step.high;
    const double factor = step.width() > 0 ? sign / step.width() : 0;
    add_to(t, u, {.next = trend_, .step = factor});
    for (std::size_t first = 0; const Equation &equation : equations_) {
      equation.sweep_at(t).add_to(factor, std::span(trend_).subspan(first, domain_.owned));
      first += domain_.owned;
    }
  }
}

double Reactions::add_averaged(double t, std::span<const double> u, std::span<const double> force,
                               const Stage &stage)
{
  ReactionPoint point = point_at(t, u);
  point.a = a_;
  point.force = force;
  double supply = 0;
  for (ReactionSite &site : sites_)
    supply += site.add_to(point, stage.step, stage.next);
  return supply;
}

SideSpectra Reactions::spectra(double t, std::span<const double> u)
{
  constexpr double safety = 1.1; // for a rise within the next step
  const ReactionPoint point = point_at(t, u);
  std::array<double, 3> largest{};
  for (ReactionSite &site : sites_)
    site.measure(point, largest);
  domain_.processes.max(largest);
  return {.local = safety * largest[0],
          .growth = safety * largest[1],
          .frequency = std::sqrt(largest[2])};
}

void Reactions::for_each_entry(double t, std::span<const double> u,
                               const ReactionSite::EntryVisitor &visit)
{
  const ReactionPoint point = point_at(t, u);
  for (ReactionSite &site : sites_)
    site.for_each_entry(point, visit);
}

void Reactions::prepare_heats(double t, std::span<const double> u, double length,
                              const std::function<std::span<const double>()> &force)
{
  constexpr double most_stiffness = 1e8;
  const SideSpectra side = length > 0 ? spectra(t, u) : SideSpectra();
  const bool is_stiff = length * side.local > 1 && std::isfinite(side.local);
  const std::span<const double> rest = is_stiff ? force() : u; // without an a, any values will do
  ReactionPoint point = point_at(t, u);
  point.a = is_stiff ? std::min({length / 4, most_stiffness / side.local, 0.1 / side.growth}) : 0;
  point.force = rest;
  for (ReactionSite &site : sites_)
    site.prepare_heats(point);
}

bool Reactions::may_amplify(std::size_t species) const
{
  constexpr double far = 1e30;
  bool may = false;
  for (const PlacedFormula &source : equations_[species].data().sources.coupled) {
    std::vector<Enclosure> variables;
    for (const Range &side : source.footprint.box)
      variables.push_back(Enclosure::anywhere(side));
    for (const Equation &equation : equations_)
      variables.push_back(Enclosure::anywhere(
          {equation.data().calibration.initial_values.low < 0 ? -far : 0, far}));
    variables[var::u] = Enclosure::along(0, variables[var::first_species + species].value.low, far);
    may |= !source.footprint.is_empty() &&
           !(Encloser(continued(source.formula.expression, var::u))(variables).slopes[0].high <= 0);
  }
  return domain_.processes.any(may);
}

bool Reactions::is_product(std::size_t species) const
{
  const LumpedData &data = equations_[species].data();
  const auto is_driven = [&](const PlacedFormula &source) {
    const Expression &rate = source.formula.expression;
    return rate.uses(var::t) || rate(std::vector(var::count + equations_.size(), 0.0)) != 0;
  };
  const bool has_data =
      !data.sources.own.empty() || !equations_[species].species().point_sources.empty() ||
      std::ranges::any_of(data.sources.coupled, is_driven) ||
      data.calibration.initial_values.magnitude() > 0 ||
      std::ranges::any_of(data.constraints.values(),
                          [](const auto &value) { return value.formula.expression != 0; });
  return !domain_.processes.any(has_data);
}

std::string Reactions::find_fault(const RateTerm &term, double t, std::span<const double> u,
                                  std::span<const double> slacks) const
{
  const Formula &formula = term.source->formula;
  const LumpedData &data = equations_[term.species].data();
  const std::vector<Index> rows = data.constraints.free_among(term.source->footprint.rows);
  std::vector<std::vector<double>> species(equations_.size());
  for (std::size_t k = 0; k < species.size(); ++k)
    if (formula.expression.uses(k == term.species ? var::u : var::first_species + k))
      gather(u.subspan(k * domain_.owned), rows, species[k]);

  const PointSet points = data.vertices().subset(rows);
  const std::vector<Column> columns(species.begin(), species.end());
  const std::vector<double> values =
      points.values(formula.expression, t, columns[term.species], columns);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto is_finite_at = [&](double sign) {
      std::vector variables{points.coordinate(i, 0), points.coordinate(i, 1),
                            points.coordinate(i, 2), t, 0.0};
      for (std::size_t k = 0; k < species.size(); ++k)
        variables.push_back(u[k * domain_.owned + rows[i]] + sign * slacks[k]);
      variables[var::u] = variables[var::first_species + term.species];
      return std::isfinite(formula.expression(variables));
    };
    if (std::isfinite(values[i]) || is_finite_at(1) || is_finite_at(-1))
      continue;
    std::string message =
        fmt::format("it is {} at the point {}, t = {:.6g}",
                    std::isnan(values[i]) ? "NaN" : "infinite", points.text(i), t);
    for (std::size_t k = 0; k < species.size(); ++k)
      if (!species[k].empty())
        message += fmt::format(", {} = {:.6g}", equations_[k].species().name, species[k][i]);
    return formula.place.error(message).what();
  }
  return {};
}

std::string Reactions::find_fault(double t, std::span<const double> u, bool is_thorough) const
{
  const bool is_any_limited = std::ranges::any_of(terms_, &RateTerm::has_limited_domain);
  std::vector<double> slacks(equations_.size(), 0.0);
  for (std::size_t k = 0; k < slacks.size() && is_any_limited; ++k)
    slacks[k] =
        domain_slack(0) *
        domain_.processes.hull(range_of(u.subspan(k * domain_.owned, domain_.owned))).magnitude();
  for (const RateTerm &term : terms_)
    if (is_thorough || term.has_limited_domain)
      if (std::string fault = find_fault(
              term, t, u, term.has_limited_domain ? slacks : std::vector(slacks.size(), 0.0));
          !fault.empty())
        return fault;
  return {};
}

} // namespace mrock
