#include "input/arrays_reader.h"

#include "base/text.h"

namespace mrock {

namespace {

/// The highest top of a melting range, if anything has a latent heat.
std::optional<double> top_of_melting(const Species &species)
{
  std::optional<double> top;
  const auto include = [&](const MaterialSettings &own) {
    const MaterialSettings &general = species.equation;
    if (own.latent_heat.value_or(*general.latent_heat).expression != 0)
      top = std::max(top.value_or(-HUGE_VAL),
                     own.melting_range.value_or(*general.melting_range).value.high);
  };
  include(species.equation);
  std::ranges::for_each(species.materials, include);
  return top;
}

} // namespace

FrameArrays read_arrays(const Section &output, const ValueReader &read)
{
  FrameArrays arrays;
  if (const Entry &threshold = output["Threshold"]; !threshold.value.empty())
    arrays.threshold = read.number(threshold);
  const std::array flags{&arrays.has_peak, &arrays.has_flux, &arrays.has_liquid_fraction,
                         &arrays.has_solidification};
  Entry word = output["Arrays"];
  std::string list = word.value;
  std::replace_if(
      list.begin(), list.end(), [](char c) { return c == ' ' || c == ';'; }, ',');
  for (const std::string &name : split(list, ','))
    if (word.value = name; !name.empty())
      *flags.at(ValueReader::choice(word, {"peak", "flux", "liquid_fraction", "solidification"})) =
          true;
  arrays.pool = read.optional_number(output["Pool"]);
  if (const Entry &entry = output["Cooling range"]; !entry.value.empty()) {
    const std::vector<std::string> ends = ValueReader::components(entry);
    if (ends.size() == 2)
      arrays.cooling_range =
          Range::between(read.number(entry, ends[0]), read.number(entry, ends[1]));
    if (!arrays.cooling_range || arrays.cooling_range->is_point())
      throw entry.place.error("give two different values, as \"800, 500\"");
  }
  return arrays;
}

void settle_pools(const Section &output, Model &model)
{
  const bool melts = std::ranges::any_of(
      model.species, [](const Species &own) { return top_of_melting(own).has_value(); });
  if (const FrameArrays &arrays = model.species.front().arrays;
      arrays.has_solidification && !melts && !arrays.pool)
    throw output["Arrays"].place.error(
        "solidification needs the value at which u freezes\nSet Output/Pool, or a Latent heat.");
  for (Species &species : model.species) {
    FrameArrays &arrays = species.arrays;
    const std::optional<double> top = top_of_melting(species);
    if (!arrays.pool || (melts && !top))
      arrays.pool = top;
    arrays.has_solidification &= arrays.pool.has_value();
  }
}

} // namespace mrock
