#include "space/quadrature/varying_elements.h"

#include "kernels/threads.h"

namespace mrock {
namespace {

/// Bound the time of one integration. The rough elements of all processes share the pieces, within
/// limits for each element.
constexpr double pieces_in_all = 2e6;
constexpr double fewest_pieces_each = 16;
constexpr double most_pieces_each = 5e4;

/// The elements with the least difficulty are not cut, while the integral of that stays below this
/// share of the total. They are the tails of a beam, which are steep and hold next to nothing.
constexpr double share_of_the_tails = 0.03;

} // namespace

VaryingElements::VaryingElements(const Footprint &footprint, const Expression &formula, double t,
                                 double negligible)
    : footprint_(footprint), formula_(formula.with(var::t, t).rewritten([](auto, auto &) {})),
      t_(t), negligible_(negligible)
{
  VariableBox latest_box{Range::nothing()}; // the simplices of a cube share theirs
  Encloser encloser(formula_);
  Variation variation;
  footprint.elements->search([&](VariableBox box, std::span<const Index> elements) {
    box[var::t] = t;
    if (std::exchange(latest_box, box) != box)
      variation = Variation::of(encloser.over(box));
    if (variation.width <= negligible)
      return true;
    if (elements.size() == 1)
      entries_.push_back({elements[0], variation});
    return false;
  });
  std::ranges::sort(entries_, {}, &Entry::element); // so that the sums do not depend on the tree
}

AdaptiveRule::Accuracy VaryingElements::accuracy_for(double total) const
{
  // By the octave of the difficulty, above the negligible value. The last counts the rough
  // elements.
  constexpr int octaves = 64;
  std::array<double, octaves + 1> sums{};
  for (const auto &[number, variation] : entries_) {
    if (variation.is_smooth)
      continue;
    const Element element = footprint_.elements->element(number);
    if (element.vertices[0] >= footprint_.owned)
      continue;
    ++sums.back();
    if (const double octave = std::log2(variation.difficulty() / negligible_); octave < octaves)
      sums[static_cast<int>(std::max(octave, 0.0))] += element.measure() * variation.difficulty();
  }
  footprint_.processes.sum(sums);

  int passed = 0;
  for (double sum = sums[0]; passed < octaves - 1 && sum <= share_of_the_tails * total;)
    sum += sums[++passed];
  return {.negligible_value = negligible_,
          .negligible_integral = negligible_share_of_the_total * total,
          .most_pieces = static_cast<std::size_t>(
              std::clamp(pieces_in_all / sums.back(), fewest_pieces_each, most_pieces_each)),
          .negligible_difficulty = std::ldexp(negligible_, passed)};
}

void VaryingElements::integrate(double total, const Visit &visit) const
{
  constexpr std::size_t batch = 1 << 15; // bounds the memory
  constexpr std::size_t group = 64;      // elements that are worth compiling the formula for
  const AdaptiveRule::Accuracy accuracy = accuracy_for(total);
  const ElementTree &tree = *footprint_.elements;
  std::vector<AdaptiveRule::Means> means;
  for (std::size_t begin = 0; begin < entries_.size(); begin += batch) {
    const std::span<const Entry> own =
        std::span(entries_).subspan(begin, std::min(batch, entries_.size() - begin));
    means.resize(own.size());
    in_parallel((own.size() + group - 1) / group, [&](std::size_t first, std::size_t last) {
      Encloser encloser(formula_);
      const CompiledFormula compiled(formula_);
      AdaptiveRule rule(encloser, compiled, t_, accuracy);
      for (std::size_t k = first * group; k < std::min(last * group, own.size()); ++k)
        means[k] = rule.integrate(tree.element(own[k].element), own[k].variation);
    });
    for (std::size_t k = 0; k < own.size(); ++k)
      visit(tree.element(own[k].element), means[k], own[k].variation);
  }
}

} // namespace mrock
