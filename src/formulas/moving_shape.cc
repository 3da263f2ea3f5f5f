#include "formulas/moving_shape.h"

namespace mrock {
namespace {

/// Over the cover. A Gaussian then moves by about its width.
constexpr double largest_sweep = 1.5;

/// Once the bounds are within this factor of proving a step resolved, the parts follow the shape
/// well enough for their centres to decide. To close the bounds would take thousands more.
constexpr double looseness = 20;
constexpr double trust_in_centres = 0.7;

/// Of the peak, and of the energy of a resolved step there.
constexpr double negligible_share_of_the_value = 1e-9;
constexpr double negligible_share_of_the_energy = 1e-4;

/// Stands for an infinite bound, so that sums of such bounds can still be compared.
constexpr double largest_finite = 1e200;

} // namespace

MovingShape::MovingShape(Expression formula, const VariableBox &whole)
    : formula_(std::move(formula)), whole_(whole),
      slices_(whole[var::t], std::bind_front(&MovingShape::is_resolved_by, this))
{
  const auto [peak, time] = largest_magnitude(formula_, whole);
  peak_ = peak;
  if (!std::isfinite(formula_.over(whole).value.width())) // the peak may be a pole
    return;
  negligible_value_ = negligible_share_of_the_value * peak;
  const Range &run = whole[var::t];
  for (double length = run.width() / 16; peak > 0 && length > 1e-15 * run.magnitude();
       length /= 4) {
    const Integrals at_peak = survey((time + Range(-0.5, 0.5) * length).clamped(run));
    if (at_peak.finding == Finding::resolved) {
      negligible_energy_ = negligible_share_of_the_energy * at_peak.least_cover * length;
      break;
    }
  }
}

// Most steps are far shorter than they need be for this, so one survey serves many.
Finding MovingShape::check(const Range &step)
{
  constexpr double fewest_steps_in_a_slice = 4; // so that a step lies in at most two, mostly one
  const int deepest = slices_.level_for(fewest_steps_in_a_slice * step.width());
  for (int level = 1; level <= deepest; ++level)
    if (slices_.passes(level, step.low) && slices_.passes(level, step.high))
      return Finding::resolved;
  return survey(step).finding;
}

MovingShape::Part MovingShape::look_at(VariableBox box, const Range &step)
{
  const auto sweep = [&](const Enclosure &e) {
    const double variation = std::min(e.value.width(), 2 * e.slopes[var::t].magnitude());
    return variation > negligible_value_ ? std::min(variation, largest_finite) : 0;
  };
  double volume = 1;
  for (unsigned d = var::x; d <= var::z; ++d)
    volume *= whole_[d].is_point() ? 1 : box[d].width() / whole_[d].width();

  box[var::t] = step;
  Part part{box, formula_.over(box)};
  part.integrals.most_sweep = volume * sweep(part.enclosure);
  if (part.integrals.most_sweep > 0)
    part.integrals.sweep_at_centres =
        volume * sweep(formula_.over({box[0].centre(), box[1].centre(), box[2].centre(), step}));
  if (part.enclosure.value.magnitude() > negligible_value_) {
    box[var::t] = step.centre();
    const Enclosure middle = formula_.over(box);
    const Range &values = middle.value;
    part.integrals.cover_at_centres =
        std::isfinite(middle.centre) ? volume * std::abs(middle.centre) : 0;
    part.integrals.least_cover = volume * values.least_magnitude();
    part.integrals.most_cover = volume * std::min(values.magnitude(), largest_finite);
  }
  part.enclosure.slopes[var::t] = part.box[var::t] = 0; // so that only space is cut
  return part;
}

MovingShape::Integrals MovingShape::survey(const Range &step)
{
  constexpr std::size_t fewest_for_a_verdict = 64; // the centres of fewer parts sample too little
  std::vector<SearchPiece<Part>> parts;
  const auto add = [&](const VariableBox &box) {
    const Part part = look_at(box, step);
    parts.push_back(
        {part.integrals.most_sweep + (part.integrals.most_cover - part.integrals.least_cover) / 4,
         part});
    std::push_heap(parts.begin(), parts.end());
  };
  add(whole_);
  for (std::size_t round = 1;; round += (round + 1) / 2) {
    Integrals sum;
    for (const auto &[hidden, part] : parts)
      for (const auto member :
           {&Integrals::most_sweep, &Integrals::sweep_at_centres, &Integrals::least_cover,
            &Integrals::most_cover, &Integrals::cover_at_centres})
        sum.*member += part.integrals.*member;
    const auto allowed = [&](double cover) {
      return std::max(largest_sweep * cover, negligible_energy_ / step.width());
    };
    const bool is_spent = parts.size() > most_halvings(formula_) / 4;
    // A pattern that is too fine for these parts has no lower bound, but their centres sample it
    // well.
    const bool do_centres_tell = sum.most_sweep <= allowed(looseness * sum.least_cover);
    if (sum.most_sweep <= allowed(is_spent ? sum.cover_at_centres : sum.least_cover) ||
        (do_centres_tell &&
         sum.sweep_at_centres <= allowed(trust_in_centres * sum.cover_at_centres)))
      sum.finding = Finding::resolved;
    else if ((is_spent && peak_ > 0) ||
             (parts.size() > fewest_for_a_verdict &&
              sum.sweep_at_centres > allowed(do_centres_tell
                                                 ? trust_in_centres * sum.cover_at_centres
                                                 : sum.most_cover)))
      sum.finding = Finding::unresolved;
    if (is_spent || sum.finding != Finding::unknown)
      return sum;

    for (std::size_t k = 0; k < round; ++k) {
      std::pop_heap(parts.begin(), parts.end());
      const Part top = parts.back().place;
      parts.pop_back();
      for (const VariableBox &half : halves(top.box, top.enclosure, whole_))
        add(half);
    }
  }
}

} // namespace mrock
