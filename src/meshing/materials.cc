#include "meshing/materials.h"

#include "base/text.h"
#include "formulas/enclosure.h"
#include "mesh/box.h"
#include "mesh/whole_cell.h"
#include "model/groups.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <limits>
#include <set>
#include <utility>

namespace mrock {
namespace {

/// The centres of the cells, with boxes around runs of them. A condition is bounded over a box
/// before it is tried within, so many small materials cost no more than a few large ones.
template <int dim>
class CellCentres {
public:
  explicit CellCentres(const Mesh<dim> &mesh)
  {
    centres_.reserve(mesh.cells.size());
    while (centres_.size() < mesh.cells.size()) {
      const WholeCell<dim> whole(mesh, centres_.size());
      centres_.insert(centres_.end(), whole.tiles, whole.centre());
    }
    if (!centres_.empty()) // a part of a mesh may have no cell
      grow(0, centres_.size());
  }

  /// The cells of the mesh at which the condition holds. The tiles of a cell go together.
  [[nodiscard]] std::vector<Index> where(const Formula &condition) const
  {
    std::vector<Index> cells;
    Encloser bounds(condition.expression);
    for (std::size_t r = 0; r < runs_.size();) {
      const Run &run = runs_[r];
      const bool is_entered = bounds.over(run.box).value.magnitude() != 0;
      r = is_entered ? r + 1 : run.next;
      if (!is_entered || run.count > longest_leaf)
        continue;
      for (Index c = run.first; c < run.first + run.count; ++c) {
        const double value = value_at(condition.expression, centres_[c]);
        if (std::isnan(value))
          throw condition.place.error(
              fmt::format("it is NaN at ({:.10g})", fmt::join(centres_[c], ", ")));
        if (value != 0)
          cells.push_back(c);
      }
    }
    return cells;
  }

private:
  static constexpr Index longest_leaf = 128;

  /// Its two halves follow it, unless it is a leaf.
  struct Run {
    Index first;
    Index count;
    VariableBox box = {};
    std::size_t next = 0; ///< the first run that is not within this one
  };

  Box<dim> grow(Index first, Index count)
  {
    const std::size_t position = runs_.size();
    runs_.push_back({first, count});
    Box<dim> box = count > longest_leaf
                       ? grow(first, count / 2)
                       : Box<dim>::around(std::span(centres_).subspan(first, count));
    if (count > longest_leaf) {
      const Box<dim> other = grow(first + count / 2, count - count / 2);
      box.include(other.low);
      box.include(other.high);
    }
    const Box<dim> wide = box.widened(1e-9 * box.reach()); // the bounds are rounded too
    for (int d = 0; d < dim; ++d)
      runs_[position].box[d] = {wide.low[d], wide.high[d]};
    runs_[position].next = runs_.size();
    return box;
  }

  std::vector<Point<dim>> centres_;
  std::vector<Run> runs_;
};

std::vector<Group> groups_for(const std::vector<MaterialCondition> &conditions, const Labels &old)
{
  const GroupIndex index(old, "material");
  std::set<int> taken{0};
  for (const Group &group : old.groups)
    taken.insert(group.number);
  std::vector<Group> groups;
  for (const auto &[name, where] : conditions) {
    if (index.contains(name))
      throw where.place.error(fmt::format("the mesh has a material {} already\nGive this one "
                                          "another name, or remove its Where.",
                                          quote(name)));
    int number = -1;
    std::from_chars(name.data(), name.data() + name.size(), number);
    groups.push_back({std::to_string(number) == name ? number : -1, name});
    taken.insert(groups.back().number);
  }
  int last = *taken.rbegin() < 2'000'000'000 ? *taken.rbegin() : 0;
  for (Group &group : groups)
    while (group.number < 0)
      if (!taken.contains(++last))
        group.number = last;
  return groups;
}

} // namespace

template <int dim>
void add_materials(Mesh<dim> &mesh, const std::vector<MaterialCondition> &conditions,
                   std::vector<std::string> &notices)
{
  if (conditions.empty())
    return;
  const Labels old = std::exchange(mesh.regions, {groups_for(conditions, mesh.regions)});
  mesh.regions.groups.insert(mesh.regions.groups.end(), old.groups.begin(), old.groups.end());

  // The sets form a tree. Its roots are the old labels, and each step adds one of the new groups.
  struct Set {
    Index parent = 0;
    Index group = 0;
    Index latest_child = 0;
    Label label = 0;
  };
  std::vector<Set> sets(old.sets.size());
  std::vector<Index> set_of(mesh.cells.size());
  std::ranges::transform(mesh.cells, set_of.begin(), &Cell<dim>::region);
  const CellCentres<dim> centres(mesh);
  for (Index group = 0; group < conditions.size(); ++group) {
    const std::vector<Index> cells = centres.where(conditions[group].where);
    if (cells.empty())
      notices.push_back(conditions[group].where.place.name +
                        " holds at the centre of no cell, so that material has no effect. Widen "
                        "it, or refine the mesh there.");
    const std::size_t first_new = sets.size();
    for (const Index c : cells) {
      if (sets[set_of[c]].latest_child < first_new) {
        sets[set_of[c]].latest_child = sets.size();
        sets.push_back({set_of[c], group});
      }
      set_of[c] = sets[set_of[c]].latest_child;
    }
    if (constexpr std::size_t most_steps = 10'000'000; sets.size() > most_steps)
      throw conditions[group].where.place.error(
          fmt::format("the materials overlap in more ways than the limit of {}", most_steps));
  }

  for (Index c = 0; c < mesh.cells.size(); ++c) {
    Label &label = sets[set_of[c]].label;
    if (label == 0 && set_of[c] != 0) {
      if (constexpr Label last = std::numeric_limits<Label>::max(); mesh.regions.sets.size() > last)
        throw conditions.back().where.place.error(fmt::format(
            "the materials form more different sets than the limit of {}\nUse fewer.", last));
      label = mesh.regions.sets.size();
      std::vector<std::size_t> &groups = mesh.regions.sets.emplace_back();
      Index set = set_of[c];
      for (; set >= old.sets.size(); set = sets[set].parent)
        groups.push_back(sets[set].group);
      std::ranges::reverse(groups);
      for (const std::size_t group : old.sets[set])
        groups.push_back(conditions.size() + group);
    }
    mesh.cells[c].region = label;
  }
}

template void add_materials(Mesh<1> &, const std::vector<MaterialCondition> &,
                            std::vector<std::string> &);
template void add_materials(Mesh<2> &, const std::vector<MaterialCondition> &,
                            std::vector<std::string> &);
template void add_materials(Mesh<3> &, const std::vector<MaterialCondition> &,
                            std::vector<std::string> &);

} // namespace mrock
