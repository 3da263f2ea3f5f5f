#include "space/quadrature/data_lumper.h"
#include "base/value_range.h"
#include "space/quadrature/varying_elements.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numbers>
#include <numeric>

namespace mrock {

/// The integral of g less the sum of its samples, in two parts.
struct SamplingError {
  double cancelling = 0; ///< has a sign, and may cancel that of other elements
  double lasting = 0;    ///< bounds the rest

  [[nodiscard]] double total() const { return std::abs(cancelling) + lasting; }
};

namespace {

/// The error allowed in the sum of the samples, as a share of the integral of |g|. Beyond it the
/// values move from the samples to the means, gradually so that they stay smooth in time, and have
/// arrived at ten times that error.
constexpr double largest_error = 3e-3;
constexpr double gross_error = 3e-2;

/// An estimate of that error must stay below this share of it, since it is itself uncertain and
/// depends on the partition.
constexpr double margin_of_the_estimate = 0.7;

/// A variation of g by less than this share of the mean of |g| is ignored. Even if it occurs
/// everywhere, it uses up only a third of largest_error.
constexpr double negligible_share_of_the_mean = 1e-3;

/// So is one below this share of the largest |g| in the run. A beam that is off, or beside the
/// mesh, then costs nothing.
constexpr double negligible_share_of_the_peak = 1e-9;

/// Errors of either sign cancel where the formula is smooth, but this share is assumed not to.
constexpr double uncancelled_share = 0.01;

/// The error of the smooth parts is estimated from some of their elements, so that its cost does
/// not grow with the mesh: this many over all parts, but some in each.
constexpr std::size_t elements_to_sample = 600;
constexpr std::size_t fewest_to_sample = 6;

/// In a box with this many elements each sees only a small part of the bending of g, which may then
/// be this large beside the values: three times what is_smooth() allows in one element.
constexpr std::size_t many_elements = 40;
constexpr double bending_over_many_elements = 1.5;

/// As a shortcut, the estimate may look into so many boxes, and into one more for each few rows on
/// which g is notable.
constexpr std::ptrdiff_t fewest_looks = 300;
constexpr std::ptrdiff_t rows_for_a_look = 2;

/// With fewer vertices a PointTree has at most eight leaves, and little to skip.
constexpr std::size_t fewest_points_for_a_tree = 1000;

/// Replaces each value by its sum over the processes, in one message.
template <typename... Reals>
void sum_each(const Communicator &processes, Reals &...values)
{
  std::array sums{values...};
  processes.sum(sums);
  std::size_t k = 0;
  ((values = sums[k++]), ...);
}

/// A formula such as x == 0.5 speaks of vertices. It has no integral over a volume.
bool picks_points(const Expression &formula)
{
  bool picks = false;
  static_cast<void>(formula.rewritten([&](std::string_view name,
                                          std::vector<Expression> &arguments) {
    for (const Expression &argument : arguments)
      picks |= name == "==" && argument.uses(var::x, var::z) && !argument.jumps_in(var::x, var::z);
  }));
  return picks;
}

double mean_at_corners(const Expression &formula, const Element &element, double t,
                       const Barycentric &weights)
{
  double sum = 0;
  for (int i = 0; i < element.corners; ++i)
    sum += weights[i] * value_at(formula, element.points[i], t);
  return sum;
}

/// The integral over an element less the sum of its samples. This is exact for a quadratic.
double error_in(const Expression &formula, const Element &element, double t)
{
  const double n = element.corners;
  const Barycentric centre{1 / n, 1 / n, 1 / n, 1 / n};
  const double at_centre = value_at(formula, element.point_at(centre), t);
  return element.measure() * n / (n + 1) *
         (at_centre - mean_at_corners(formula, element, t, centre));
}

/// The error of the samples in an element, given its means from the adaptive rule. Where the
/// formula is rough, a large error does not cancel at all, since it puts heat in the wrong place.
SamplingError errors_in(const Element &element, const AdaptiveRule::Means &means,
                        const Variation &variation)
{
  // From small to large, beside the mean of |g|. The flank of a resolved front is steep too.
  const Range scale = std::isfinite(variation.bending) ? Range(0.7, 0.95) : Range(0.1, 0.2);
  const double error = std::reduce(means.moments.begin(), means.moments.end()) - means.sampled;
  if (!std::isfinite(error)) // a pole at a corner
    return {0, element.measure() * means.absolute};
  const double excess = !variation.is_smooth && error != 0
                            ? (std::abs(error) / means.absolute - scale.low) / scale.width()
                            : 0;
  const double share = std::clamp(excess, 0.0, 1.0);
  return {element.measure() * error * (1 - share), element.measure() * std::abs(error) * share};
}

/// How far to go from the samples to the means, for an error of this share of the total.
double need_for(double error, double total)
{
  const double excess = error > 0 ? 1 - largest_error * total / error : 0;
  return std::clamp(excess / (1 - largest_error / gross_error), 0.0, 1.0);
}

} // namespace

/// What the adaptive rule has found on the elements where the formula is not flat.
struct DataLumper::Sums {
  std::vector<double> moments, measures; ///< at each owned vertex
  double total = 0;                      ///< of |g| over all elements
  double in_peaks = 0;                   ///< the part of it in elements where g has a narrow peak
  double doubt = 0;                      ///< bounds the error of the pieces that were left rough
  double peak = 0;                       ///< the largest |g| that was met
  SamplingError error = {};
  std::vector<std::pair<double, Point<3>>> peaks =
      {}; ///< the amount and the centre of each of those elements
};

DataLumper::DataLumper(const Formula &formula, const Footprint &footprint, const PointSet &vertices,
                       QuadratureContext *context)
    : place_(formula.place), footprint_(footprint), context_(context),
      points_(vertices.subset(footprint.rows)), at_vertices_(formula.expression, points_),
      formula_(formula.expression), compiled_(formula.expression),
      is_patch_((!footprint.is_volume || footprint.dim == 1) && !formula.expression.uses(var::t) &&
                formula.expression.jumps_in(var::x, var::z) && !picks_points(formula.expression))
{
  if (!formula.expression.uses(var::x, var::z) || footprint.dim == 0 ||
      formula.expression.is_pointwise() ||
      (footprint.is_volume && picks_points(formula.expression)))
    context_ = nullptr;
  if (context_ == nullptr)
    return;
  measure_ = footprint.measure();
  if (measure_ > 0 && formula.expression.uses(var::t)) {
    motion_ = &context_->studies.motion(formula.expression, footprint.box);
    negligible_ = negligible_share_of_the_peak * motion_->peak();
  }
  if (negligible_ > 0 && points_.size() > fewest_points_for_a_tree)
    point_tree_.emplace(points_);
}

Encloser &DataLumper::formula_at(double t)
{
  if (motion_ == nullptr)
    return formula_;
  if (!at_one_time_ || at_one_time_->first != t)
    at_one_time_.emplace(t, Encloser(formula_.expression().with(var::t, t).rewritten(
                                [](std::string_view, std::vector<Expression> &) {})));
  return at_one_time_->second;
}

Enclosure DataLumper::enclose(VariableBox box, double t)
{
  box[var::t] = t;
  return formula_at(t).over(box);
}

bool DataLumper::is_plain(double t)
{
  if (!integrates())
    return true;
  const Enclosure bounds = enclose(footprint_.box, t);
  return bounds.bending() == 0 || bounds.value.width() <= negligible_;
}

std::vector<double> DataLumper::samples(double t)
{
  std::vector<double> values = at_vertices(t);
  const Expression &g = formula_.expression();
  if (footprint_.images.empty() || !g.uses(var::x, var::z) || g.is_pointwise())
    return values;
  for (const auto &[i, point, share] : footprint_.images)
    values[i] += share * (value_at(g, point, t) - points_.value(g, i, t, 0));
  return values;
}

std::vector<double> DataLumper::at_vertices(double t)
{
  constexpr double lost_share = 1e-14; // of the largest value: within the rounding of sums
  std::vector<double> values(footprint_.rows.size(), 0.0);
  if (point_tree_) {
    const double size = std::min(negligible_ / negligible_share_of_the_peak,
                                 enclose(footprint_.box, t).value.magnitude());
    const std::vector<Index> near = point_tree_->near(formula_at(t), t, lost_share * size);
    if (2 * near.size() < values.size()) {
      for (std::size_t k = 0; const double value : points_.subset(near).values(compiled_, t))
        values[near[k++]] = value;
      return values;
    }
  }
  at_vertices_.evaluate(t, {}, values);
  return values;
}

double DataLumper::sampled_total(std::span<const double> samples) const
{
  double total = 0;
  for (std::size_t i = 0; i < samples.size(); ++i)
    total += std::isfinite(samples[i]) ? footprint_.measures[i] * std::abs(samples[i]) : 0;
  return footprint_.processes.sum(total);
}

std::vector<double> DataLumper::values(double t)
{
  std::vector<double> values = samples(t);
  if (may_sample(t, values))
    return values;
  const auto [integrated, need, local_need] = means(t, values);
  if (!(need > 0))
    return values;

  // Where the mesh resolves g, only the total of the samples is off. The rows whose means differ in
  // that direction make up for it, and go no farther than they must.
  double gains = 0;
  double losses = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double amount = footprint_.amount(i, integrated[i] - values[i]);
    (amount > 0 ? gains : losses) += std::abs(amount);
  }
  sum_each(footprint_.processes, gains, losses);
  const double way =
      gains != losses ? need * std::abs(gains - losses) / std::max(gains, losses) : 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const bool helps = (integrated[i] > values[i]) == (gains > losses);
    const double share = helps ? std::lerp(way, 1.0, local_need) : local_need;
    values[i] = share == 1 ? integrated[i] : std::lerp(values[i], integrated[i], share);
  }
  return values;
}

std::optional<std::vector<double>> DataLumper::values_ahead(double t)
{
  const std::string earlier_fault = std::exchange(context_->fault, {});
  std::vector<double> all = values(t);
  const bool is_valid =
      std::exchange(context_->fault, earlier_fault).empty() &&
      std::all_of(all.begin(), all.end(), [](double value) { return std::isfinite(value); });
  return footprint_.processes.max(is_valid ? 0 : 1) == 0 ? std::optional(std::move(all))
                                                         : std::nullopt;
}

bool DataLumper::may_sample(double t, std::span<const double> samples)
{
  return !(is_patch_ && integrates()) &&
         std::isfinite(sampling_error(t, samples, margin_of_the_estimate * largest_error, true));
}

double DataLumper::sampling_error(double t, std::span<const double> samples, double enough,
                                  bool is_a_shortcut)
{
  if (is_plain(t))
    return 0;
  const double total = sampled_total(samples);
  const double negligible =
      std::max(negligible_, negligible_share_of_the_mean / 4 * total / measure_);
  const auto is_counted = [&](const Element &element) {
    return element.vertices[0] < footprint_.owned;
  };

  // A jump or a kink may run along the faces, and then costs nothing.
  constexpr std::size_t few_pieces = 32;
  AdaptiveRule rule(formula_at(t), compiled_, t,
                    {negligible, negligible_share_of_the_total * total, few_pieces});
  SamplingError errors;
  const auto add_rough = [&](const Element &element, const Variation &variation) {
    const AdaptiveRule::Means means = rule.integrate(element, variation);
    const auto [cancelling, lasting] = errors_in(element, means, variation);
    errors.cancelling += cancelling;
    errors.lasting +=
        lasting + uncancelled_share * std::abs(cancelling) + means.doubt * element.measure();
  };
  std::vector<std::span<const Index>> smooth_parts;
  auto looks_left = fewest_looks + std::ranges::count_if(samples, [&](double value) {
                                     return std::abs(value) > 4 * negligible;
                                   }) / rows_for_a_look;
  tree().search([&](const VariableBox &box, std::span<const Index> elements) {
    if (is_a_shortcut && --looks_left < 0)
      errors.lasting = HUGE_VAL;
    if (errors.lasting > enough * total)
      return true;
    const Enclosure bounds = enclose(box, t);
    if (bounds.roughness() <= negligible)
      return true;
    // The tail of a beam is steep, and yet gentle enough if it holds nothing.
    const double most =
        bounds.roughness() * tree().element(elements[0]).measure() * elements.size();
    const bool is_gentle =
        is_smooth(bounds) ||
        (std::isfinite(bounds.bending()) && most <= negligible_share_of_the_total * total) ||
        (elements.size() >= many_elements &&
         bounds.bending() <= bending_over_many_elements * bounds.value.magnitude());
    if (is_gentle)
      smooth_parts.push_back(elements);
    else if (const Element element = tree().element(elements[0]);
             elements.size() == 1 && is_counted(element))
      add_rough(element, Variation::of(bounds));
    return is_gentle;
  });

  for (const std::span<const Index> part : smooth_parts) {
    const std::size_t count =
        std::min(part.size(), std::max(fewest_to_sample, elements_to_sample / smooth_parts.size()));
    for (std::size_t k = 0; k < count; ++k) {
      if (!(errors.lasting <= enough * total))
        break;
      const double offset = std::fmod(k * std::numbers::phi, 1); // out of step with any grid
      const auto position = static_cast<std::size_t>((k + offset) * part.size() / count);
      if (const Element element = tree().element(part[position]); is_counted(element)) {
        const double error = error_in(formula_at(t).expression(), element, t) * part.size() / count;
        errors.cancelling += error;
        errors.lasting += uncancelled_share * std::abs(error);
      }
    }
  }
  sum_each(footprint_.processes, errors.cancelling, errors.lasting);
  const double error = errors.total();
  return error == 0 ? 0 : error < enough * total ? error / total : HUGE_VAL;
}

DataLumper::Sums DataLumper::integrate(double t, double total)
{
  const double negligible = std::max(negligible_, negligible_share_of_the_mean * total / measure_);
  const VaryingElements varying(footprint_, formula_at(t).expression(), t, negligible);
  Sums sums{std::vector(footprint_.owned, 0.0), std::vector(footprint_.owned, 0.0)};
  varying.integrate(total, [&](const Element &element, const AdaptiveRule::Means &means,
                               const Variation &variation) {
    const double measure = element.measure();
    const Barycentric shares = element.corner_shares();
    for (int k = 0; k < element.corners; ++k)
      if (const Index row = element.vertices[k]; row < footprint_.owned) {
        sums.moments[row] += measure * means.moments[k];
        sums.measures[row] += measure * shares[k];
      }
    if (!std::isfinite(means.absolute))
      context_->fault =
          place_
              .error(fmt::format(
                  "it is NaN or infinite between the vertices, near the point ({:.10g})",
                  fmt::join(element.points[0], ", ")))
              .what();
    else if (element.vertices[0] < footprint_.owned) {
      sums.total += measure * means.absolute;
      if (means.peak > 2 * means.absolute)
        sums.in_peaks +=
            sums.peaks.emplace_back(measure * means.absolute, element.point_at(shares)).first;
      sums.peak = std::max(sums.peak, means.peak);
      sums.doubt += measure * means.doubt;
      const auto [cancelling, lasting] = errors_in(element, means, variation);
      sums.error.cancelling += cancelling;
      sums.error.lasting += lasting;
    }
  });
  sum_each(footprint_.processes, sums.total, sums.in_peaks, sums.doubt, sums.error.cancelling,
           sums.error.lasting);
  sums.peak = footprint_.processes.max(sums.peak);
  return sums;
}

DataLumper::Means DataLumper::means(double t, std::vector<double> samples)
{
  if (!integrates())
    return {samples};

  // The accuracy is relative to the total, which only the integration shows. So start from a guess
  // that is too large rather than too small, which would be costly, and lower it until it holds.
  constexpr double largest_correction = 1e3; // in one pass
  constexpr int most_passes = 8;             // which reach a total of 1e-24 of the bound
  constexpr double rounding = 1e-10; // of a row's measure, when all its elements are integrated
  const double largest = enclose(footprint_.box, t).value.magnitude();
  constexpr double telling_share = 0.05; // of the bound: samples that reach it have met the peak
  const bool is_seen =
      footprint_.processes.max(range_of(samples).magnitude()) > telling_share * largest;
  double total =
      std::max(sampled_total(samples),
               std::isfinite(largest) && !is_seen ? largest * measure_ / largest_correction : 0);
  for (int pass = 1;; ++pass) {
    Sums sums = integrate(t, total);
    std::vector<double> values = samples;
    double in_flat_elements = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Index row = footprint_.rows[i];
      const double rest = footprint_.in_elements(i) - sums.measures[row];
      const double flat = rest > rounding * footprint_.measures[i] ? rest * samples[i] : 0;
      in_flat_elements += std::abs(flat);
      if (sums.measures[row] > 0)
        values[i] = (sums.moments[row] + flat) / footprint_.in_elements(i);
    }
    sums.total += footprint_.processes.sum(in_flat_elements);
    if (!(sums.total < total / 2) || pass == most_passes ||
        negligible_share_of_the_mean * total <= negligible_ * measure_) {
      give_notices(sums);
      restore_total(sums, values);
      if (is_patch_ || footprint_.processes.any(!context_->fault.empty()))
        return {values, 1, 1};
      return {values, need_for(sums.error.total(), sums.total),
              need_for(sums.error.lasting, sums.total)};
    }
    total = std::max(sums.total, total / largest_correction);
  }
}

// The means are those on tiles, and the measures those of whole cells. The rows that have been
// integrated make up for the difference.
void DataLumper::restore_total(const Sums &sums, std::vector<double> &values) const
{
  const auto is_integrated = [&](std::size_t i) { return sums.measures[footprint_.rows[i]] > 0; };
  double of_tiles = 0; // their measure
  double on_tiles = 0; // the integral of g
  double lumped = 0;   // the sum of the values with the measures of whole cells
  double movable = 0;  // the absolute part of that in the integrated rows
  for (std::size_t i = 0; i < footprint_.measures_of_tiles.size(); ++i) {
    const double amount = footprint_.amount(i, values[i]);
    of_tiles += footprint_.in_elements(i);
    on_tiles += amount * footprint_.in_elements(i) / footprint_.measures[i];
    lumped += amount;
    movable += is_integrated(i) ? std::abs(amount) : 0;
  }
  sum_each(footprint_.processes, of_tiles, on_tiles, lumped, movable);
  if (!(movable > 0))
    return;
  for (std::size_t i = 0; i < values.size(); ++i)
    if (is_integrated(i))
      values[i] += std::abs(values[i]) * (on_tiles * measure_ / of_tiles - lumped) / movable;
}

void DataLumper::give_notices(const Sums &sums) const
{
  const auto give = [&](const char *text) { context_->notices.give(place_.name + " " + text); };
  // The far tail of a beam is steep too, but holds nothing.
  if (sums.peak < negligible_ / negligible_share_of_the_peak / 4)
    return;
  const bool is_narrow = sums.in_peaks > sums.total / 2;
  constexpr double notable_share = 0.3; // of the mean of those elements
  const double all_peaks = footprint_.processes.sum(static_cast<double>(sums.peaks.size()));
  for (const auto &[amount, centre] : sums.peaks)
    if (is_narrow && amount > notable_share * sums.in_peaks / all_peaks)
      context_->notices.narrow_places.insert(centre);

  constexpr double notable_doubt = 0.02; // well above largest_error, as the doubt is only a bound
  if (sums.doubt > notable_doubt * sums.total)
    give("has more fine detail than can be integrated on this mesh, or is singular, so its total "
         "may be off. Refine the mesh, or give its mean.");
  else if (is_narrow && !context_->notices.are_narrow_places_heeded)
    give("is narrower than the cells there. It keeps its total, but the mesh cannot resolve its "
         "shape. Refine the mesh there if the values nearby matter.");
}

} // namespace mrock
