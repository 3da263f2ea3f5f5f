#include "physics/reactions/reactions.h"

#include "formulas/solution_terms.h"

namespace mrock {

class Reactions::Report final : public ForceTerm {
public:
  Report(const Reactions &all, std::size_t species) : all_(all), species_(species) {}

  void add_heat(const ForcePoint & /*point*/, const HeatQuery &query) const override
  {
    for (const ReactionSite &site : all_.sites_)
      site.add_heat(species_, query);
    for (const RateSwitch &each : all_.switches_)
      for (const auto &[rate, row, heat] : each.holds())
        if (rate->species == species_ && query.concerns(rate->source.condition))
          query.for_each_among({&row, 1}, [&, own = heat](std::size_t /*i*/, std::size_t k) {
            query.heat[k] += own;
          });
  }

private:
  const Reactions &all_;
  std::size_t species_;
};

bool Reactions::are_needed(const std::deque<Equation> &equations)
{
  return std::ranges::any_of(
      equations, [](const Equation &each) { return !each.data().sources.rates.empty(); });
}

Reactions::Reactions(const Model &model, std::deque<Equation> &equations)
    : model_(model), domain_(equations.front().data().domain()), equations_(equations),
      concentrations_(equations, domain_.processes)
{
  for (std::size_t k = 0; Equation & equation : equations) {
    LumpedData &data = equation.data();
    has_slopes_ |= equation.enthalpy().is_state();
    for (const auto *list : {&data.sources.data, &data.sources.rates})
      for (const PlacedFormula &source : *list)
        uses_time_ |= source.formula.expression.uses(var::t);
    for (const PlacedFormula &source : data.sources.rates)
      rates_.emplace_back(data, k, source, concentrations_);
    equation.add_term(std::make_unique<Report>(*this, k++));
  }
  if (equations.size() == 1 && equations[0].is_linear() && !uses_peak())
    affine_ = AffineRates::of(rates_, equations[0]);
  errors_ = errors_of(rates_, fields());
  peaks_.resize(uses_peak() ? domain_.owned : 0);
  for (std::size_t k = 0; k < equations.size(); ++k)
    if (RateSwitch::is_needed(rates_, k))
      switches_.emplace_back(rates_, k, equations[k].enthalpy());
  trend_.assign(uses_time_ ? equations.size() * domain_.owned : 0, 0.0);
  set_fast_rows({});
}

void Reactions::set_fast_rows(std::span<const Index> fast_rows)
{
  // Each property of some rows splits the kinds so far. A kind keeps the rates of its rows.
  struct Kind {
    std::vector<const Rate *> rates;
    bool is_fast = false;
    bool is_between_phases = false;
    std::vector<Index> rows = {};
  };
  std::vector<Kind> kinds(1);
  std::vector<Index> kind_of(domain_.owned, 0);
  const auto split_by = [&](std::span<const Index> rows, const auto &mark) {
    std::map<Index, Index> successors;
    for (const Index row : rows) {
      const auto [found, is_new] = successors.try_emplace(kind_of[row], kinds.size());
      if (is_new)
        mark(kinds.emplace_back(Kind(kinds[kind_of[row]])));
      kind_of[row] = found->second;
    }
  };
  for (const Rate &rate : rates_)
    split_by(rate.footprint().rows, [&](Kind &kind) { kind.rates.push_back(&rate); });
  split_by(fast_rows, [](Kind &kind) { kind.is_fast = true; });
  std::vector<const Solubility *> solubilities;
  for (const Equation &equation : equations_)
    if (const Solubility *const own = solubilities.emplace_back(equation.solubility()))
      split_by(own->shared_rows(), [](Kind &kind) { kind.is_between_phases = true; });
  std::vector<const LumpedData *> data;
  for (const Equation &equation : equations_)
    for (const PrescribedValue &value : data.emplace_back(&equation.data())->constraints.values())
      split_by(value.rows, [](Kind & /*kind*/) {});
  for (Index row = 0; row < kind_of.size(); ++row)
    kinds[kind_of[row]].rows.push_back(row);

  sites_.clear();
  has_only_sources_.assign(equations_.size() * domain_.owned, 0);
  for (Kind &kind : kinds) {
    if (kind.rows.empty() || kind.rates.empty())
      continue;
    const ReactionSite &site = sites_.emplace_back(
        std::move(kind.rows), std::move(kind.rates), data,
        ReactionSite::Traits{kind.is_fast, has_slopes_, uses_time_, uses_peak() ? &peaks_ : nullptr,
                             kind.is_between_phases ? solubilities
                                                    : std::vector<const Solubility *>()});
    for (std::size_t k = 0; k < equations_.size(); ++k)
      if (site.has_only_sources(k))
        for (const Index row : site.rows())
          has_only_sources_[k * domain_.owned + row] = 1;
  }
}

SolutionView Reactions::view_of(std::span<const double> u, std::vector<double> &room) const
{
  if (!uses_peak())
    return {u, domain_.owned};
  room.assign(u.begin(), u.end());
  room.insert(room.end(), peaks_.begin(), peaks_.end());
  return {room, domain_.owned};
}

ReactionPoint Reactions::point_at(double t, std::span<const double> u, Slopes slopes)
{
  if (has_slopes_ && slopes != Slopes::unused) {
    slopes_.resize(u.size());
    for (std::size_t first = 0; const Equation &equation : equations_) {
      const Enthalpy &enthalpy = equation.enthalpy();
      for (const ReactionSite &site : sites_)
        for (const Index row : site.rows())
          slopes_[first + row] = slopes == Slopes::exact ? enthalpy.slope(row, u[first + row])
                                                         : enthalpy.largest_slope();
      first += domain_.owned;
    }
  }
  return {.t = t,
          .fraction = fraction_of(step_, t),
          .u = u,
          .slopes = slopes_,
          .force = force_,
          .trend = trend_};
}

void Reactions::begin_step(const Range &times)
{
  step_ = times;
  a_ = a_of_fast_rows_ = 0;
  latest_fault_.clear();
  if (uses_peak())
    peaks_ = *equations_.front().assignments().peaks;
  for (Rate &rate : rates_)
    for (RateProduct &product : rate.products)
      product.begin_step(times);
  for (ReactionSite &site : sites_)
    site.begin_step();
  for (RateSwitch &each : switches_)
    each.release();
}

void Reactions::add_to(double t, std::span<const double> u, double factor, std::span<double> force)
{
  std::vector<RateSupply> unused(equations_.size());
  for (ReactionSite &site : sites_)
    site.add_to(point_at(t, u, Slopes::unused), factor, force, unused);
}

void Reactions::average(double a, std::span<const double> u)
{
  a_ = a_of_fast_rows_ = a;
  force_.resize(u.size());
  find_trend(u);
}

void Reactions::find_trend(std::span<const double> u)
{
  if (!uses_time_)
    return;
  std::ranges::fill(trend_, 0);
  for (const double sign : {-1, 1}) {
    const double t = sign < 0 ? step_.low : step_.high;
    const double factor = step_.width() > 0 ? sign / step_.width() : 0;
    add_to(t, u, factor, trend_);
    for (std::size_t first = 0; const Equation &equation : equations_) {
      equation.sweep_at(t).add_to(factor, std::span(trend_).subspan(first, domain_.owned));
      first += domain_.owned;
    }
  }
}

template <typename Work>
void Reactions::for_each_averaged_unknown(const Work &work) const
{
  for (const ReactionSite &site : sites_) {
    if (a_of(site) == 0)
      continue;
    const std::vector<Index> &rows = site.rows();
    const bool is_contiguous = rows.back() - rows.front() + 1 == rows.size();
    for (std::size_t first = 0; first < force_.size(); first += domain_.owned)
      if (is_contiguous)
        for (std::size_t i = first + rows.front(), last = first + rows.back(); i <= last; ++i)
          work(i);
      else
        for (const Index row : rows)
          work(first + row);
  }
}

// A fused stage does not store its force, so that is read back from the update.
void Reactions::begin_stage(const Stage &stage)
{
  for_each_averaged_unknown([&](std::size_t i) { force_[i] = stage.extrapolation(i); });
}

std::span<const RateSupply> Reactions::end_stage(double t, std::span<const double> u,
                                                 const Stage &stage)
{
  for_each_averaged_unknown([&, scale = 1 / stage.step](std::size_t i) {
    force_[i] = (stage.next[i] - force_[i]) * scale;
  });
  supplies_.assign(equations_.size(), {});
  ReactionPoint point = point_at(t, u, a_ > 0 ? Slopes::exact : Slopes::unused);
  for (ReactionSite &site : sites_) {
    point.a = a_of(site);
    site.add_to(point, stage.step, stage.next, supplies_);
  }
  std::vector<double> room;
  for (RateSwitch &each : switches_) {
    each.hold(t, view_of(u, room), stage);
    for (const auto &[rate, row, heat] : each.holds()) {
      supplies_[rate->species].to_free_rows += heat;
      supplies_[rate->species].by_sources += rate->source.condition == nullptr ? heat : 0;
    }
  }

  constexpr double unstable = 1e30; // a NaN beside such values is not the fault of the data
  const auto is_nan = [](const RateSupply &supply) { return std::isnan(supply.to_free_rows); };
  if (latest_fault_.empty() && std::ranges::any_of(supplies_, is_nan) &&
      std::ranges::all_of(u, [](double value) { return std::abs(value) < unstable; }))
    for (const Rate &rate : rates_)
      if (latest_fault_.empty() && !rate.has_limited_domain)
        latest_fault_ =
            rate.find_fault(t, view_of(u, room), std::vector(equations_.size(), 0.0), model_);
  return supplies_;
}

std::span<const Index> Reactions::pinned(std::size_t species) const
{
  const auto found = std::ranges::find(switches_, species, &RateSwitch::species);
  return found != switches_.end() ? found->pinned() : std::span<const Index>();
}

// The step has kept the peak as it was, and so has missed about half of what its rise changes.
void Reactions::add_errors_of_the_peak(const StepOfSpecies &step)
{
  const std::span<const double> u = step.last.of(0);
  std::vector<double> other = peaks_;
  std::ranges::transform(other, u, other.begin(), std::ranges::max);
  std::vector<double> missed(u.size(), 0.0);
  for (const double sign : {1, -1}) {
    std::swap(peaks_, other);
    std::ranges::for_each(sites_, &ReactionSite::begin_step);
    add_to(step.times.high, u, sign * step.times.width() / 2, missed);
  }
  for (std::size_t i = 0; i < missed.size(); ++i)
    step.error[i] = std::max(std::abs(step.error[i]), std::abs(missed[i]));
}

void Reactions::add_errors(std::size_t species, StepOfSpecies step)
{
  std::array<std::vector<double>, 2> rooms;
  step.first = view_of(step.first.all, rooms[0]);
  step.last = view_of(step.last.all, rooms[1]);
  if (uses_peak())
    add_errors_of_the_peak(step);
  for (RateErrors &errors : errors_)
    if (errors.species() == species)
      errors.add_to(step, pinned(errors.along()));
}

SideSpectra Reactions::spectra(const ReactionPoint &point, bool is_boundary_alone)
{
  constexpr double safety = 1.1; // for a rise within the next step
  std::array<double, 4> largest{};
  for (ReactionSite &site : sites_)
    if (!is_boundary_alone || site.is_on_a_boundary())
      site.measure(point, largest);
  domain_.processes.max(largest);
  return {.local = safety * largest[0],
          .growth = safety * largest[1],
          .frequency = std::sqrt(largest[2]),
          .runaway = largest[3]};
}

SideSpectra Reactions::spectra(double t, std::span<const double> u)
{
  return spectra(point_at(t, u, Slopes::bounded), false);
}

void Reactions::list_slopes(double t, std::span<const double> u, Rows rows,
                            const std::function<void(const RateSlopes &)> &visit)
{
  for (ReactionSite &site : sites_)
    if (rows == Rows::all || site.is_fast())
      site.list_slopes(point_at(t, u, Slopes::unused), visit);
}

// The average leaves out what a row stores, and the rate itself magnifies the error of u. The
// second is the larger once the rate relaxes a thousand times within the step.
void Reactions::prepare_heats(double t, std::span<const double> u, double length,
                              const std::function<std::span<const double>()> &force)
{
  constexpr double share_of_the_step = 1e-3;
  constexpr double notable_stiffness = 0.03; // its square is what the average changes
  constexpr double most_stiffness = 1e8;     // by which the elimination magnifies the rounding
  constexpr double most_growth = 0.1;
  ReactionPoint point = point_at(t, u, Slopes::bounded);
  const SideSpectra side = length > 0 ? spectra(point, true) : SideSpectra();
  const bool is_stiff =
      share_of_the_step * length * side.local > notable_stiffness && std::isfinite(side.local);
  if (is_stiff)
    point = point_at(t, u, Slopes::exact);
  point.force = is_stiff ? force() : u; // without an a, any values will do
  if (is_stiff) {
    find_trend(u);
    point.a = std::min(
        {share_of_the_step * length, most_stiffness / side.local, most_growth / side.growth});
  }
  for (ReactionSite &site : sites_)
    if (site.is_on_a_boundary())
      site.prepare_heats(point);
}

RowFlags Reactions::reacting_rows(std::size_t species, double t) const
{
  constexpr double far = 1e30;
  RowFlags is_reacting(domain_.owned, 0);
  for (const Rate &rate : rates_)
    for (const RateProduct &product : rate.products) {
      if (rate.species != species || rate.footprint().is_empty())
        continue;
      std::vector variables(var::count + fields(), Enclosure::anywhere({-far, far}));
      std::transform(rate.footprint().box.begin(), rate.footprint().box.begin() + var::t,
                     variables.begin(), Enclosure::anywhere);
      variables[var::t] = t;
      if (Encloser(product.factor())(variables).value.magnitude() == 0)
        continue;
      for (std::size_t i = 0; const Index row : rate.footprint().rows)
        if (rate.weight(product, i++, t) != 0)
          is_reacting[row] = 1;
    }
  return is_reacting;
}

void Reactions::watch_growth(std::size_t species, const Range &u)
{
  for (RateErrors &errors : errors_)
    if (errors.species() == species)
      errors.watch_growth(u);
}

bool Reactions::may_amplify(std::size_t species) const
{
  const auto amplifies = [&](const RateErrors &errors) {
    return errors.species() == species && errors.may_amplify();
  };
  return domain_.processes.any(std::ranges::any_of(errors_, amplifies) ||
                               may_coupled_rates_amplify(species));
}

bool Reactions::may_coupled_rates_amplify(std::size_t species) const
{
  constexpr double far = 1e30;
  bool may = false;
  for (const PlacedFormula &source : equations_[species].data().sources.rates) {
    std::vector<Enclosure> variables;
    for (const Range &side : source.footprint.box)
      variables.push_back(Enclosure::anywhere(side));
    for (const Equation &equation : equations_)
      variables.push_back(Enclosure::anywhere(
          {equation.data().calibration.initial_values.low < 0 ? -far : 0, far}));
    variables.resize(var::count + fields(), variables.back());
    variables[var::u] = Enclosure::along(0, variables[var::first_species + species].value.low, far);
    may |= source.formula.expression.uses(var::first_species, var::last_species) &&
           !source.footprint.is_empty() &&
           !(Encloser(continued(source.formula.expression, var::u))(variables).slopes[0].high <= 0);
  }
  return may;
}

bool Reactions::is_product(std::size_t species) const
{
  const LumpedData &data = equations_[species].data();
  const auto is_driven = [&](const PlacedFormula &source) {
    const Expression &rate = source.formula.expression;
    return rate.uses(var::t) || rate(std::vector(var::count + fields(), 0.0)) != 0;
  };
  const bool has_data =
      !data.sources.data.empty() || !equations_[species].solution_terms().empty() ||
      data.placement.is_inert() || !equations_[species].species().point_sources.empty() ||
      std::ranges::any_of(data.sources.rates, is_driven) ||
      data.calibration.initial_values.magnitude() > 0 ||
      std::ranges::any_of(data.constraints.values(),
                          [](const auto &value) { return value.formula.expression != 0; });
  return !domain_.processes.any(has_data);
}

std::string Reactions::find_fault(double t, std::span<const double> u,
                                  std::span<const double> slacks, bool is_thorough) const
{
  std::vector<double> room;
  for (const Rate &rate : rates_)
    if (is_thorough || rate.has_limited_domain)
      if (std::string fault = rate.find_fault(t, view_of(u, room), slacks, model_); !fault.empty())
        return fault;
  return is_thorough ? latest_fault_ : "";
}

} // namespace mrock
