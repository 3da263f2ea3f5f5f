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

} // namespace

std::vector<double> whole_field(std::span<const double> own, std::size_t species,
                                const Layout &layout)
{
  const std::size_t size = total_vertices(layout);
  const std::size_t rows = layout.numbers.size();
  MROCK_ASSERT(own.size() == species * rows, "a field has the size of its kind");
  std::vector<double> whole(species * size, 0.0);
  for (std::size_t i = 0; i < own.size(); ++i)
    whole[i / rows * size + layout.numbers[i % rows]] = own[i];
  layout.processes.sum(whole);
  return whole;
}

Snapshot gathered(State state, const Layout &layout)
{
  // One that is empty everywhere has had no use so far.
  for (auto &[name, field] : state.values.fields)
    if (const FieldKind &kind = state.kinds.at(name);
        kind.place != FieldKind::Place::given_cell && layout.processes.any(!field.empty()))
      field = whole_field(field, values_at_a_vertex(kind, layout), layout);
  return std::move(state.values);
}

void scatter(const Snapshot &whole, State &state, const Layout &layout, const Origin &origin)
{
  for (const auto &[name, value] : whole.numbers)
    state.values.numbers[name] = value;
  const std::size_t size = total_vertices(layout);
  for (const auto &[name, field] : whole.fields) {
    const auto kind = state.kinds.find(name);
    if (kind == state.kinds.end()) // it belongs to settings that have since been changed
      continue;
    if (kind->second.place == FieldKind::Place::given_cell) {
      state.values.fields[name] = field;
      continue;
    }
    if (!field.empty() && field.size() != values_at_a_vertex(kind->second, layout) * size)
      throw InputError(origin,
                       fmt::format("its field {} has {} values, and the problem has {} unknowns",
                                   name, field.size(), size));
    std::vector<double> &local = state.values.fields[name];
    local.clear();
    for (std::size_t first = 0; first < field.size(); first += size)
      for (const Index number : layout.numbers)
        local.push_back(field[first + number]);
  }
}

} // namespace mrock
