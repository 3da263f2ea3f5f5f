#include "space/space.h"

namespace mrock {

Footprints::Footprints(const Domain &domain, const Assembler &assembler,
                       const Assignments &assignments, const Range &run)
    : domain_(domain), run_(run), volumes_(assignments.source.size())
{
  list_volumes(assembler);
  list_faces(assembler, assignments);
}

// Cells come in the order of their vertices, so most find their vertex listed already, by the same
// label.
void Footprints::list_volumes(const Assembler &assembler)
{
  std::vector<std::pair<Label, Index>> latest(domain_.vertices(), {0, -1});
  assembler.for_each_volume([&](const Assembler::Integrals &cell) {
    const Label label = domain_.label(cell.cell);
    Shares &shares = volumes_[label];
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
}

void Footprints::list_faces(const Assembler &assembler, const Assignments &assignments)
{
  const auto labels_of = [&](Index c) {
    return domain_.visit(
        [&](const auto &mesh) { return std::span<const Label>(mesh.cells[c].faces); });
  };
  const auto has_condition = [&](Index c) {
    return std::ranges::any_of(labels_of(c),
                               [&](Label label) { return assignments.boundary[label] != nullptr; });
  };
  assembler.for_each_area(has_condition, [&](const Assembler::Integrals &area) {
    // Its vertices keep the order of the cell, whoever has assembled it.
    Face face{.share = area.is_outer ? 1 : 0.5, .cell = area.cell};
    const std::span<const Index> corners = domain_.corners(area.cell);
    for (std::size_t i = 0, k = 0; i < corners.size(); ++i)
      if (const auto found = std::ranges::find(area.vertices, corners[i]);
          found == area.vertices.end()) {
        face.label = labels_of(area.cell)[i];
      } else {
        face.vertices[k] = corners[i];
        face.areas[k++] = area.values[found - area.vertices.begin()];
      }
    face.condition = assignments.boundary[face.label];
    if (face.condition == nullptr && !area.is_outer)
      return;
    if (face.condition == nullptr)
      face.condition = assignments.other_boundaries;
    if (assignments.contact[face.label] != nullptr) // each side looks like an outer face
      face.share = 0.5;
    for (double &share : face.areas)
      share *= face.share;

    // A face of ghosts alone may only seem to be outer. One on the axis has no area.
    if (std::ranges::min(area.vertices) < domain_.owned && std::ranges::max(face.areas) > 0)
      faces_.push_back(face);
  });
}

Footprint Footprints::footprint_of(const std::vector<const Shares *> &parts, Elements elements,
                                   bool is_volume) const
{
  Footprint footprint{.elements = std::move(elements),
                      .is_volume = is_volume,
                      .box = {0, 0, 0, run_},
                      .owned = domain_.owned,
                      .processes = domain_.processes,
                      .dim = domain_.dim() - (is_volume ? 0 : 1)};
  std::vector<double> sums(domain_.vertices(), 0.0);
  for (const Shares *shares : parts)
    for (const auto &[vertex, share] : *shares)
      sums[vertex] += share;
  std::fill_n(footprint.box.begin(), domain_.dim(), Range::nothing());
  domain_.visit([&](const auto &mesh) {
    for (Index vertex = 0; vertex < sums.size(); ++vertex)
      for (std::size_t d = 0; sums[vertex] > 0 && d < mesh.points[vertex].size(); ++d)
        footprint.box[d].include(mesh.points[vertex][d]);
  });
  for (Index row = 0; row < domain_.owned; ++row)
    if (sums[row] > 0) {
      footprint.rows.push_back(row);
      footprint.measures.push_back(sums[row]);
    }
  if (domain_.is_tiled()) {
    std::ranges::fill(sums, 0);
    for (Index e = 0; e < footprint.elements.count; ++e) {
      const Element element = footprint.elements.at(e);
      for (int k = 0; k < element.corners; ++k)
        sums[element.vertices[k]] += element.measure() * element.corner_shares()[k];
    }
    gather(sums, footprint.rows, footprint.measures_of_tiles);
  }
  if (domain_.visit([](const auto &mesh) { return !mesh.wrapped.empty(); }))
    find_images(footprint);
  for (int d = 0; d < domain_.dim(); ++d)
    footprint.box[d] = domain_.processes.hull(footprint.box[d]);
  return footprint;
}

void Footprints::find_images(Footprint &footprint) const
{
  for (Index e = 0; e < footprint.elements.count; ++e) {
    const Element element = footprint.elements.at(e);
    const Element at_vertices = domain_.visit([&](const auto &mesh) {
      return Element::of(mesh, std::span(element.vertices).first(element.corners));
    });
    for (int k = 0; k < element.corners; ++k) {
      if (element.points[k] == at_vertices.points[k])
        continue;
      for (int d = 0; d < domain_.dim(); ++d)
        footprint.box[d].include(element.points[k][d]);
      const Index i =
          std::ranges::lower_bound(footprint.rows, element.vertices[k]) - footprint.rows.begin();
      if (i < footprint.rows.size())
        footprint.images.push_back(
            {i, element.points[k],
             element.measure() * element.corner_shares()[k] / footprint.in_elements(i)});
    }
  }
}

Element Footprints::element(const Face &face) const
{
  return domain_.visit([&](const auto &mesh) {
    return Element::in(mesh, mesh.cells[face.cell], std::span(face.vertices).first(domain_.dim()),
                       face.share);
  });
}

Footprint Footprints::of_cells(const std::vector<bool> &has_label) const
{
  std::vector<const Shares *> parts;
  bool has_all = true;
  for (std::size_t label = 0; label < volumes_.size(); ++label)
    if (has_label[label])
      parts.push_back(&volumes_[label]);
    else
      has_all &= volumes_[label].empty();
  if (has_all)
    return footprint_of(parts, {domain_.cells(), [this](Index c) { return domain_.element(c); }},
                        true);

  const auto cells = std::make_shared<std::vector<Index>>();
  for (Index c = 0, count = parts.empty() ? 0 : domain_.cells(); c < count; ++c)
    if (has_label[domain_.label(c)])
      cells->push_back(c);
  return footprint_of(parts,
                      {static_cast<Index>(cells->size()),
                       [this, cells](Index i) { return domain_.element((*cells)[i]); }},
                      true);
}

Footprint Footprints::of_faces(const std::function<bool(const Face &)> &is_wanted) const
{
  const auto own = std::make_shared<std::vector<const Face *>>();
  const int corners = domain_.dim();
  Shares shares;
  for (const Face &face : faces_)
    if (is_wanted(face)) {
      own->push_back(&face);
      for (int i = 0; i < corners; ++i)
        shares.emplace_back(face.vertices[i], face.areas[i]);
    }
  return footprint_of(
      {&shares},
      {static_cast<Index>(own->size()), [this, own](Index i) { return element(*(*own)[i]); }},
      false);
}

} // namespace mrock
