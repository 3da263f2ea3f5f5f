#include "mesh/survey.h"

#include "mesh/hash.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>

namespace mrock {
namespace {

/// A hash for each label, from the numbers of its groups.
std::vector<std::uint64_t> label_hashes(const Labels &labels)
{
  std::vector<std::uint64_t> hashes(labels.sets.size(), 0);
  for (std::size_t label = 0; label < hashes.size(); ++label)
    for (const std::size_t group : labels.sets[label])
      if (const int number = labels.groups[group].number; number != 0)
        hashes[label] += mix(0, number);
      else
        ++hashes[label]; // its hash would be that of no group
  return hashes;
}

std::string list_groups(const char *kind, const Labels &labels,
                        const std::vector<std::size_t> &counts, const char *things)
{
  std::vector<std::size_t> totals(labels.groups.size(), 0);
  for (std::size_t label = 0; label < counts.size(); ++label)
    for (const std::size_t group : labels.sets[label])
      totals[group] += counts[label];
  std::string text = fmt::format("{}:{}\n", kind, totals.empty() ? " none named" : "");
  for (std::size_t group = 0; group < totals.size(); ++group)
    text += fmt::format("  {}: {} {}\n", group_title(labels.groups[group]), totals[group], things);
  return text;
}

} // namespace

template <int dim>
MeshTotals totals_of(const Mesh<dim> &mesh)
{
  const std::vector<std::uint64_t> regions = label_hashes(mesh.regions);
  const std::vector<std::uint64_t> boundaries = label_hashes(mesh.boundaries);
  std::vector<std::uint64_t> points(mesh.points.size(), 1);
  for (std::size_t i = 0; i < points.size(); ++i)
    for (const double coordinate : mesh.points[i])
      points[i] = mix(points[i], std::bit_cast<std::uint32_t>(static_cast<float>(coordinate)));

  long double volume = 0;
  std::uint64_t signature = 0;
  for (const Cell<dim> &cell : mesh.cells) {
    volume += mesh.volume(cell);
    std::uint64_t corners = 0;
    for (int i = 0; i <= dim; ++i)
      corners += mix(points[cell.vertices[i]], boundaries[cell.faces[i]]);
    signature += mix(corners, regions[cell.region]);
  }
  const auto cells = std::ranges::count_if(mesh.cells, &Tile::is_first, &Cell<dim>::tile);
  return {mesh.points.size(), static_cast<std::size_t>(cells), static_cast<double>(volume),
          signature};
}

template <int dim>
std::string survey(const Mesh<dim> &mesh)
{
  std::vector<std::size_t> cells(mesh.regions.sets.size(), 0);
  std::vector<std::size_t> faces(mesh.boundaries.sets.size(), 0);
  std::vector<std::pair<double, Index>> qualities;
  double smallest = HUGE_VAL;
  double largest = 0;
  for (const Cell<dim> &cell : mesh.cells) {
    cells[cell.region] += cell.tile.is_first() ? 1 : 0;
    for (const Label label : cell.faces)
      ++faces[label];
    const Simplex<dim> simplex = mesh.simplex(cell);
    qualities.emplace_back(simplex.quality(), qualities.size());
    smallest = std::min(smallest, simplex.diameter());
    largest = std::max(largest, simplex.diameter());
  }

  std::string text =
      fmt::format("Cell diameters: {:.4g} to {:.4g}\n", smallest, largest) +
      list_groups("Materials", mesh.regions, cells, "cells") +
      list_groups("Boundaries", mesh.boundaries, faces,
                  mesh.is_tiled && dim == 3 ? "triangles on cell faces" : "cell faces") +
      (mesh.is_tiled ? "Worst simplices that tile the cells" : "Worst cells") +
      ", where a regular one has quality 1:\n";
  const auto shown = qualities.begin() + std::min<std::size_t>(3, qualities.size());
  std::partial_sort(qualities.begin(), shown, qualities.end());
  for (auto worst = qualities.begin(); worst != shown; ++worst) {
    const Simplex<dim> simplex = mesh.simplex(mesh.cells[worst->second]);
    text += fmt::format("  quality {:.3g} at ({:.10g}), diameter {:.4g}\n", worst->first,
                        fmt::join(simplex.centre(), ", "), simplex.diameter());
  }
  return text;
}

std::string group_title(const Group &group)
{
  return group.name.empty() || group.name == std::to_string(group.number)
             ? std::to_string(group.number)
             : fmt::format("{} ({})", group.name, group.number);
}

template MeshTotals totals_of(const Mesh<1> &);
template MeshTotals totals_of(const Mesh<2> &);
template MeshTotals totals_of(const Mesh<3> &);
template std::string survey(const Mesh<1> &);
template std::string survey(const Mesh<2> &);
template std::string survey(const Mesh<3> &);

} // namespace mrock
