#include "discretization/footprints.h"

#include <map>
#include <set>

namespace mrock {
namespace {

/// Adds up shares by row, and hands them over as a footprint.
template <int dim>
class FootprintBuilder {
public:
  FootprintBuilder(const Domain<dim> &domain, const Range &run)
      : domain_(domain), run_(run), shares_(domain.owned, 0.0)
  {}

  void add(Index vertex, double share)
  {
    for (int d = 0; d < dim; ++d)
      box_[d].include(domain_.mesh.points[vertex][d]);
    if (vertex >= shares_.size())
      return;
    if (shares_[vertex] == 0)
      rows_.push_back(vertex);
    shares_[vertex] += share;
  }

  Footprint take(Elements elements, bool is_volume)
  {
    Footprint footprint{std::exchange(rows_, {}), {},
                        std::move(elements),      is_volume,
                        {0, 0, 0, run_},          domain_.owned,
                        domain_.processes};
    std::sort(footprint.rows.begin(), footprint.rows.end());
    for (const Index row : footprint.rows)
      footprint.measures.push_back(std::exchange(shares_[row], 0));
    for (int d = 0; d < dim; ++d)
      footprint.box[d] = domain_.processes.hull(std::exchange(box_[d], Range::nothing()));
    return footprint;
  }

private:
  const Domain<dim> &domain_;
  Range run_;
  std::vector<double> shares_;
  std::vector<Index> rows_;
  Box box_{Range::nothing(), Range::nothing(), Range::nothing()};
};

/// The cells with these labels.
template <int dim>
Elements cells_of(const Mesh<dim> &mesh, const std::vector<bool> &has_label)
{
  const auto is_wanted = [&](const Cell<dim> &cell) { return has_label[cell.region]; };
  if (std::all_of(mesh.cells.begin(), mesh.cells.end(), is_wanted))
    return {static_cast<Index>(mesh.cells.size()),
            [&mesh](Index c) { return Element::of(mesh, mesh.cells[c].vertices); }};
  const auto cells = std::make_shared<std::vector<Index>>();
  for (Index c = 0; c < mesh.cells.size(); ++c)
    if (is_wanted(mesh.cells[c]))
      cells->push_back(c);
  return {static_cast<Index>(cells->size()),
          [&mesh, cells](Index i) { return Element::of(mesh, mesh.cells[(*cells)[i]].vertices); }};
}

template <int dim>
struct Face {
  std::array<Index, dim> vertices;
  std::array<double, dim> shares;
  double share; ///< of the whole face
};

/// The face of a cell that has these vertices, in the order of the cell whoever has assembled it.
template <int dim>
std::pair<Label, Face<dim>> face_of(const Cell<dim> &cell, const Assembler::Integrals &area)
{
  std::pair<Label, Face<dim>> result{0, {.share = area.is_outer ? 1 : 0.5}};
  auto &[label, face] = result;
  for (int i = 0, k = 0; i <= dim; ++i) {
    const auto found = std::find(area.vertices.begin(), area.vertices.end(), cell.vertices[i]);
    if (found == area.vertices.end()) {
      label = cell.faces[i];
      continue;
    }
    face.vertices[k] = cell.vertices[i];
    face.shares[k++] = face.share * area.values[found - area.vertices.begin()];
  }
  return result;
}

} // namespace

template <int dim>
std::vector<std::vector<PlacedFormula>>
place_in_cells(const Domain<dim> &domain, const Assembler &assembler,
               const std::vector<std::vector<const Formula *>> &kinds, const Range &run)
{
  // The shares of each label. Cells come in the order of their vertices, so most find their vertex
  // listed already, by the same label.
  using Shares = std::vector<std::pair<Index, double>>;
  std::vector<Shares> by_label(domain.mesh.regions.sets.size());
  std::vector<std::pair<Label, Index>> latest(domain.mesh.points.size(), {0, -1});
  assembler.for_each_volume([&](const Assembler::Integrals &cell) {
    const Label label = domain.mesh.cells[cell.cell].region;
    Shares &shares = by_label[label];
    for (std::size_t i = 0; i < cell.vertices.size(); ++i) {
      auto &[known_label, position] = latest[cell.vertices[i]];
      if (known_label != label || position >= shares.size()) {
        known_label = label;
        position = shares.size();
        shares.emplace_back(cell.vertices[i], 0);
      }
      shares[position].second += cell.values[i];
    }
  });

  FootprintBuilder<dim> builder(domain, run);
  std::vector<std::vector<PlacedFormula>> placed(kinds.size());
  for (std::size_t kind = 0; kind < kinds.size(); ++kind)
    for (std::set<const Formula *> seen; const Formula *formula : kinds[kind]) {
      if (!seen.insert(formula).second)
        continue;
      std::vector<bool> has_label(by_label.size());
      for (std::size_t label = 0; label < by_label.size(); ++label) {
        has_label[label] = kinds[kind][label] == formula;
        for (std::size_t i = 0; has_label[label] && i < by_label[label].size(); ++i)
          builder.add(by_label[label][i].first, by_label[label][i].second);
      }
      placed[kind].push_back({*formula, builder.take(cells_of(domain.mesh, has_label), true)});
    }
  return placed;
}

template <int dim>
std::vector<std::pair<const BoundarySettings *, Footprint>>
place_on_faces(const Domain<dim> &domain, const Assembler &assembler,
               const Assignments &assignments, const Range &run)
{
  using Key = std::pair<bool, const BoundarySettings *>;
  std::map<Key, std::vector<Face<dim>>> faces;
  const auto list = [&](bool is_other, const BoundarySettings *condition) {
    if (condition != nullptr && (condition->value || condition->flux))
      faces.try_emplace({is_other, condition});
  };
  for (const BoundarySettings *condition : assignments.boundary)
    list(false, condition);
  list(true, assignments.other_boundaries);
  if (faces.empty())
    return {};

  const Mesh<dim> &mesh = domain.mesh;
  const auto has_condition = [&](Index c) {
    return std::any_of(mesh.cells[c].faces.begin(), mesh.cells[c].faces.end(),
                       [&](Label label) { return assignments.boundary[label] != nullptr; });
  };
  assembler.for_each_area(has_condition, [&](const Assembler::Integrals &area) {
    const auto [label, face] = face_of(mesh.cells[area.cell], area);
    const BoundarySettings *named = assignments.boundary[label];
    const auto found =
        faces.find({named == nullptr,
                    named == nullptr && area.is_outer ? assignments.other_boundaries : named});
    // A face of ghosts alone may only seem to be outer.
    if (found != faces.end() &&
        *std::min_element(face.vertices.begin(), face.vertices.end()) < domain.owned)
      found->second.push_back(face);
  });

  FootprintBuilder<dim> builder(domain, run);
  std::vector<std::pair<const BoundarySettings *, Footprint>> placed;
  for (auto &[key, list_of_faces] : faces) {
    const auto own = std::make_shared<const std::vector<Face<dim>>>(std::move(list_of_faces));
    for (const Face<dim> &face : *own)
      for (int i = 0; i < dim; ++i)
        builder.add(face.vertices[i], face.shares[i]);
    const auto element = [&mesh, own](Index i) {
      return Element::of(mesh, (*own)[i].vertices, (*own)[i].share);
    };
    placed.emplace_back(key.second,
                        builder.take({static_cast<Index>(own->size()), element}, false));
  }
  return placed;
}

#define MROCK_INSTANTIATE(dim)                                                                     \
  template std::vector<std::vector<PlacedFormula>> place_in_cells(                                 \
      const Domain<dim> &, const Assembler &, const std::vector<std::vector<const Formula *>> &,   \
      const Range &);                                                                              \
  template std::vector<std::pair<const BoundarySettings *, Footprint>> place_on_faces(             \
      const Domain<dim> &, const Assembler &, const Assignments &, const Range &);
MROCK_INSTANTIATE(2)
MROCK_INSTANTIATE(3)

} // namespace mrock
