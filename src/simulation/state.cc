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

Snapshot gathered(State state, const Layout &layout)
{
  const std::size_t size = total_vertices(layout);
  const std::size_t own = layout.numbers.size();
  for (auto &[name, field] : state.values.fields) {
    if (state.kinds.at(name).place == FieldKind::Place::given_cell)
      continue;
    if (layout.processes.all(field.empty())) // its owner has had no use for it so far
      continue;
    std::vector<double> whole(values_at_a_vertex(state.kinds.at(name), layout) * size, 0.0);
    MROCK_ASSERT(field.size() * size == whole.size() * own, "a field has the size of its kind");
    for (std::size_t i = 0; i < field.size(); ++i)
      whole[i / own * size + layout.numbers[i % own]] = field[i];
    layout.processes.sum(whole);
    field = layout.processes.is_first() ? std::move(whole) : std::vector<double>();
  }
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
