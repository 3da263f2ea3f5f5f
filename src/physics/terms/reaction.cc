#include "formulas/separation.h"
#include "formulas/sliding.h"
#include "formulas/solution_terms.h"
#include "integrators/numerics/norms.h"
#include "physics/terms/profile.h"
#include "physics/terms/terms.h"
#include "space/quadrature/moving_lumper.h"

namespace mrock {
namespace {

/// A term of a source or a flux that depends on u: a profile, which is integrated as any source is,
/// times a rate, which is evaluated at the vertex. It acts on each row alone.
class Reaction final : public ForceTerm {
public:
  Reaction(LumpedData &data, const Enthalpy &enthalpy, const PlacedFormula &source,
           const ProfileTimesRest &parts)
      : data_(data), enthalpy_(enthalpy), footprint_(source.footprint),
        condition_(source.condition), formula_{parts.rest, source.formula.place},
        rate_(continued(parts.rest, var::u)), branch_(parts.rest.branch(var::u, var::u)),
        profile_(parts.profile), moves_(parts.profile.uses(var::t)),
        lumper_(data.lumper(source, parts.profile), data.placement.times())
  {
    // A profile that stays is needed only where it is not zero.
    densities_ = moves_ ? std::vector(footprint_.rows.size(), 1.0) : lumper_.values(0, 0);
    std::vector<double> weights = densities_;
    data.mass.to_rates(footprint_, weights);
    for (Index i = 0; i < weights.size(); ++i)
      if (weights[i] != 0) {
        positions_.push_back(i);
        rows_.push_back(footprint_.rows[i]);
      }
    gather(weights, positions_, weights_);
    gather(data.mass.values(), rows_, mass_);
    points_ = data.vertices().subset(rows_);
    rates_.emplace(rate_.expression(), points_);
    branches_.emplace(branch_, points_);
  }

  [[nodiscard]] bool uses_solution() const override { return true; }
  [[nodiscard]] bool may_pin() const override { return branch_ != 0; }

  [[nodiscard]] std::span<const Index> reacting_rows(double t) override
  {
    VariableBox box = footprint_.box;
    box[var::t] = t;
    box[var::u] = {-1e30, 1e30};
    const bool is_off =
        rows_.empty() ||
        (Encloser(profile_).over(box).value * rate_.along_u(box).value).magnitude() == 0;
    return is_off ? std::span<const Index>() : rows_;
  }

  void begin_step(double begin, double end, std::span<double> /*state*/) override
  {
    pinned_.clear();
    latest_fault_.clear();
    if (!moves_)
      return;
    profile_in_step_.sample(begin, end, [&](double t) { return lumper_.values(t, end - begin); });
    parabola_.sample(begin, end, [&, k = 0](double /*t*/) mutable {
      std::vector<double> all = profile_in_step_.samples[k++];
      data_.mass.to_rates(footprint_, all);
      gather(all, positions_, weights_);
      return weights_;
    });
  }

  void add_heat(const ForcePoint &point, const HeatQuery &query) const override
  {
    if (!query.concerns(condition_))
      return;
    std::vector<std::pair<std::size_t, std::size_t>> matches;
    std::vector<Index> rows;
    query.for_each_among(footprint_.rows, [&](std::size_t i, std::size_t k) {
      matches.emplace_back(i, k);
      rows.push_back(query.rows[k]);
    });
    if (rows.empty())
      return;
    std::vector<double> u;
    gather(point.u, rows, u);
    const std::vector<double> rates =
        data_.vertices().subset(rows).values(compiled_rate_, point.t, u);
    for (std::size_t m = 0; const auto &[i, k] : matches)
      query.heat[k] += footprint_.amount(
          i, rates[m++] * (moves_ ? profile_in_step_.value(i, point.t) : densities_[i]));
    for (std::size_t p = 0; p < pinned_.size(); ++p)
      query.for_each_among({&rows_[pinned_[p]], 1},
                           [&](std::size_t, std::size_t k) { query.heat[k] += holding_heats_[p]; });
  }

  double add_to(const ForcePoint &point, const Stage &stage) override
  {
    move_weights(point.t);
    gather(point.u, rows_, u_);
    values_.resize(rows_.size());
    rates_->evaluate(point.t, u_, values_);
    const double heat = interleaved_sum(rows_.size(), [&](std::size_t i) {
      const double force = weights_[i] * values_[i];
      stage.next[rows_[i]] += stage.step * force;
      return mass_[i] * force;
    });
    for (std::size_t i = 0; std::isnan(heat) && latest_fault_.empty() && i < rows_.size(); ++i)
      if (std::isnan(values_[i]) && std::abs(u_[i]) < 1e30) // or else the step has been unstable
        latest_fault_ = points_.fault(formula_, "it is NaN", i, point.t, u_);
    return heat;
  }

  double correct(const ForcePoint &point, const Stage &stage) override
  {
    pinned_.clear();
    holding_heats_.clear();
    if (branch_ == 0)
      return 0;
    std::vector<double> later(rows_.size());
    std::vector<double> later_branches(rows_.size());
    std::vector<double> slopes(rows_.size()); // of u by the state
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      slopes[i] = enthalpy_.slope(rows_[i], u_[i]);
      later[i] = u_[i] + slopes[i] * (stage.next[rows_[i]] - stage.current[rows_[i]]);
    }
    branches_->evaluate(point.t, u_, values_);
    branches_->evaluate(point.t + stage.advance, later, later_branches);
    double heat = 0;
    Slider slide;
    for (Index i = 0; i < rows_.size(); ++i) {
      if (values_[i] == later_branches[i] && !stage.is_evaluation())
        continue;
      const auto branch = [&](double t, double u) { return points_.value(branch_, i, t, u); };
      const auto force = [&](double t, double u) {
        return weights_[i] * points_.value(rate_.expression(), i, t, u);
      };
      if (const auto added = slide(stage, rows_[i], point.t, u_[i], branch, force, slopes[i])) {
        pinned_.push_back(i);
        heat += holding_heats_.emplace_back(mass_[i] * *added);
      }
    }
    return heat;
  }

  void end_step(const StepEnds &step, std::span<double> /*state*/, std::span<double> error) override
  {
    move_weights(step.end);
    gather(step.first_u, rows_, u_);
    gather(step.last_u, rows_, values_);
    if (amplifies_)
      add_errors_of_growth(step, error);
    for (const Index i : pinned_)
      u_[i] = values_[i];
    add_unseen_errors(step, error, 0, rows_.size());
  }

  SlopeFunction slopes_at(std::span<const Index> rows) override
  {
    constexpr Index absent = -1;
    std::vector<Index> own;   // positions among the rows of this term
    std::vector<Index> given; // their positions among `rows`
    std::vector<Index> given_by_own(rows_.size(), absent);
    for (Index k = 0; k < rows.size(); ++k)
      if (const auto found = std::lower_bound(rows_.begin(), rows_.end(), rows[k]);
          found != rows_.end() && *found == rows[k]) {
        own.push_back(found - rows_.begin());
        given.push_back(given_by_own[own.back()] = k);
      }
    return [=, this, rate = CachedFormula(rate_.expression(), points_.subset(own))](
               double t, std::span<const double> u, double size, LocalSlopes &slopes) {
      std::vector<double> at_rows;
      gather(u, given, at_rows);
      std::vector<double> values(given.size());
      rate.differentiate(t, at_rows, size, values);
      move_weights(t);
      for (std::size_t k = 0; k < given.size(); ++k)
        slopes.values[given[k]] += weights_[own[k]] * values[k];
      for (const Index i : pinned_)
        if (given_by_own[i] != absent)
          slopes.pinned.push_back(given_by_own[i]);
    };
  }

  void watch_growth(const Range &u) override
  {
    VariableBox box = footprint_.box;
    box[var::u] = u;
    amplifies_ = box[0].low <= box[0].high &&
                 (Encloser(profile_).over(box).value * rate_.along_u(box).slopes[0]).high > 0;
  }

  [[nodiscard]] bool may_amplify() const override { return amplifies_; }

  [[nodiscard]] bool has_limited_domain() const override
  {
    return rate_.expression() != formula_.expression;
  }

  [[nodiscard]] std::string find_fault(const ForcePoint &point, double slack) const override
  {
    std::vector<double> u;
    gather(point.u, rows_, u);
    const std::string fault =
        points_.find_fault(formula_, point.t, u, has_limited_domain() ? slack : 0);
    return fault.empty() ? latest_fault_ : fault;
  }

private:
  void move_weights(double t)
  {
    if (moves_ && !parabola_.samples[0].empty())
      parabola_.evaluate(t, weights_);
  }

  /// A value that is far below the tolerance may still grow to matter. So where this term makes it
  /// grow, or fall for a time, a step must follow that at least roughly.
  void add_errors_of_growth(const StepEnds &step, std::span<double> error) const
  {
    constexpr double weight = 0.005; // a step then changes such a value by a tenth, by default
    const bool may_turn = formula_.expression.uses(var::t);
    std::vector<double> rates(rows_.size());
    std::vector<double> at_zero(rows_.size());
    rates_->evaluate(step.end, values_, rates);
    rates_->evaluate(step.end, std::array{0.0}, at_zero);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const double growth =
          (step.end - step.begin) * weights_[i] * (rates[i] - at_zero[i]) / values_[i];
      const double change =
          std::min(std::abs(growth),
                   std::abs(values_[i] - u_[i]) / std::min(std::abs(u_[i]), std::abs(values_[i])));
      if (u_[i] * values_[i] > 0 && (growth > 0 || may_turn) &&
          std::abs(values_[i]) > 1e-30 * step.spread)
        error[rows_[i]] =
            std::max(std::abs(error[rows_[i]]), weight * change * change * step.spread);
    }
  }

  /// Raises the estimates of rows from `first` to before `last` that cross a kink or a jump. One
  /// enclosure clears many rows at once.
  void add_unseen_errors(const StepEnds &step, std::span<double> error, std::size_t first,
                         std::size_t last)
  {
    if (first == last)
      return;
    VariableBox box{Range::nothing(), Range::nothing(), Range::nothing(), step.end,
                    Range::nothing()};
    if (branch_.uses(var::t))
      box[var::t] = {step.begin, step.end};
    double largest_change = 0;
    double largest_weight = 0;
    const bool needs_points = formula_.expression.uses(var::x, var::z);
    for (std::size_t i = first; i < last; ++i) {
      const Range crossed = last - first > 1 ? Range::between(u_[i], values_[i])
                                             : crossed_between(u_[i], values_[i]).value;
      box[var::u].include(crossed);
      largest_change = std::max(largest_change, crossed.width());
      largest_weight = std::max(largest_weight, std::abs(weights_[i]));
      for (unsigned d = var::x; d <= var::z && (needs_points || i == first); ++d)
        box[d].include(points_.coordinate(i, d));
    }
    if (!(largest_change > 0) || std::isinf(largest_change))
      return;

    // A threshold that moves is followed along with u, once there is only one row.
    const bool follows_time = last - first == 1 && branch_.uses(var::t);
    const Enclosure rate =
        follows_time
            ? rate_(std::array{Enclosure(box[0].low), Enclosure(box[1].low), Enclosure(box[2].low),
                               crossed_between(step.begin, step.end),
                               crossed_between(u_[first], values_[first])})
            : rate_.along_u(box);
    const double effect = (step.end - step.begin) * largest_weight;
    const double unseen = unseen_force(rate);
    const double bound = effect * std::min(rate.value.width(),
                                           rate.bending(0) * largest_change / box[var::u].width());
    if (unseen == 0 || !(bound > step.known_error / 2))
      return;
    if (last - first > 1) {
      constexpr std::size_t parts = 8;
      for (std::size_t k = 0; k < parts; ++k)
        add_unseen_errors(step, error, first + (last - first) * k / parts,
                          first + (last - first) * (k + 1) / parts);
      return;
    }
    const double least_damping =
        std::max(-(weights_[first] * rate.slopes[0]).high, 0.0) / (box[var::u].width() / 2);
    error[rows_[first]] = std::max(std::abs(error[rows_[first]]),
                                   effect * unseen / (1 + (step.end - step.begin) * least_damping));
  }

  const LumpedData &data_;
  const Enthalpy &enthalpy_;
  const Footprint &footprint_;
  const BoundarySettings *condition_;
  Formula formula_; ///< the rate, as the user has written it
  Encloser rate_;   ///< continued beyond its domain
  CompiledFormula compiled_rate_{rate_.expression()};
  Expression branch_, profile_;
  bool moves_;
  bool amplifies_ = false;
  MovingLumper lumper_;
  std::vector<double> densities_; ///< of a profile that stays, on the footprint
  StepParabola profile_in_step_;  ///< those of one that moves
  StepParabola parabola_;         ///< of its weights

  std::vector<Index> rows_, positions_; ///< the second in the footprint
  std::vector<double> weights_, mass_;
  PointSet points_;
  std::optional<CachedFormula> rates_, branches_;

  std::vector<double> u_, values_;    ///< of the latest stage
  std::vector<Index> pinned_;         ///< the positions that it has held on a threshold
  std::vector<double> holding_heats_; ///< that have kept those rows on their thresholds
  std::string latest_fault_;          ///< of any stage in this step
};

/// Gives a notice if a term in which x and u cannot be separated has features between the vertices.
void check_sampling(LumpedData &data, const PlacedFormula &source, const Expression &term)
{
  const double u = data.calibration.initial_values.centre();
  DataLumper lumper = data.lumper(source, continued(term, var::u).with(var::u, u));
  constexpr double notable_error = 0.02;
  const double t = source.footprint.box[var::t].centre();
  if (lumper.sampling_error(t, lumper.samples(t), notable_error) >= notable_error)
    data.notices().give(source.formula.place.name +
                        " has a term in which the position and u cannot be separated. It "
                        "is sampled at the vertices, which miss some of it. Refine the "
                        "mesh there, or write it as a product f(x) g(u).");
}

} // namespace

void add_reactions(const TermSources &from, Terms &terms)
{
  for (const PlacedFormula &source : from.data.sources.own)
    if (const Expression part = separate(source.formula.expression).reaction; part != 0)
      for (const ProfileTimesRest &term : split_off_profiles(part)) {
        terms.push_back(std::make_unique<Reaction>(from.data, from.enthalpy, source, term));
        if (term.rest.uses(var::x, var::z))
          check_sampling(from.data, source, Expression::apply("*", term.profile, term.rest));
      }
}

} // namespace mrock
