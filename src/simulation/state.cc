#include "simulation/state.h"

#include "base/assertions.h"
#include <fmt/format.h>

namespace mrock {

namespace {

std::size_t total_vertices(const Layout &layout)
{
  return static_cast<std::size_t>(layout.processes.sum(static_cast<double>(layout.numbers.size())));
}

std::size_t values_at_a_vertex(const FieldKind &kind, const Layout &layout)
{
  return kind.place == FieldKind::Place::vertex ? 1 : layout.species;
}

/// Calls visit(i, k) for each value i of this process that is entry k of a stretch of a whole
/// field.
void for_each_own(std::span<const GlobalIndex> numbers, std::size_t vertices, std::size_t first,
                  std::size_t count, const auto &visit)
{
  for (std::size_t species = first / vertices; species * vertices < first + count; ++species)
    for (std::size_t row = 0; row < numbers.size(); ++row)
      if (const std::size_t k = species * vertices + numbers[row] - first; k < count)
        visit(species * numbers.size() + row, k);
}

} // namespace

FieldStream whole_field(std::vector<double> own, std::size_t species, const Layout &layout)
{
  MROCK_ASSERT(own.size() == species * layout.numbers.size(), "a field has the size of its kind");
  const std::size_t vertices = total_vertices(layout);
  const std::size_t size = species * vertices;
  return {size, [=, values = std::move(own),
                 numbers = std::vector(layout.numbers.begin(), layout.numbers.end()),
                 processes = layout.processes](const FieldStream::Sink &sink) {
            std::vector<double> stretch;
            for (std::size_t first = 0; first < size; first += stretch.size()) {
              stretch.assign(std::min(FieldStream::stretch_for(size), size - first), 0.0);
              for_each_own(numbers, vertices, first, stretch.size(),
                           [&](std::size_t i, std::size_t k) { stretch[k] = values[i]; });
              processes.sum(stretch);
              sink(stretch);
            }
          }};
}

std::vector<double> own_part(const FieldStream &whole, const Layout &layout)
{
  const std::size_t vertices = total_vertices(layout);
  if (whole.size == 0)
    return {};
  MROCK_ASSERT(whole.size % vertices == 0, "each vertex has as many values");
  std::vector<double> own(whole.size / vertices * layout.numbers.size());
  std::size_t first = 0;
  whole.pour([&](std::span<const double> stretch) {
    for_each_own(layout.numbers, vertices, first, stretch.size(),
                 [&](std::size_t i, std::size_t k) { own[i] = stretch[k]; });
    first += stretch.size();
  });
  return own;
}

WholeState gathered(State state, const Layout &layout)
{
  WholeState whole{std::move(state.values.numbers), {}};
  for (auto &[name, field] : state.values.fields) {
    const FieldKind &kind = state.kinds.at(name);
    // One that is empty everywhere has had no use so far.
    const bool is_common =
        kind.place == FieldKind::Place::given_cell || layout.processes.all(field.empty());
    whole.fields[name] =
        is_common ? FieldStream::of(std::move(field))
                  : whole_field(std::move(field), values_at_a_vertex(kind, layout), layout);
  }
  return whole;
}

void scatter(const WholeState &whole, State &state, const Layout &layout, const Origin &origin)
{
  for (const auto &[name, value] : whole.numbers)
    state.values.numbers[name] = value;
  const std::size_t size = total_vertices(layout);
  for (const auto &[name, field] : whole.fields) {
    const auto kind = state.kinds.find(name);
    if (kind == state.kinds.end()) // it belongs to settings that have since been changed
      continue;
    if (kind->second.place == FieldKind::Place::given_cell) {
      state.values.fields[name] = field.values();
      continue;
    }
    if (field.size > 0 && field.size != values_at_a_vertex(kind->second, layout) * size)
      throw InputError(origin,
                       fmt::format("its field {} has {} values, and the problem has {} unknowns",
                                   name, field.size, size));
    state.values.fields[name] = own_part(field, layout);
  }
}

} // namespace mrock
