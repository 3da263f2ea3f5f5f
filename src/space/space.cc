#include "space/space.h"
#include "space/assembly/choice.h"

namespace mrock {

Space::Space(Domain domain, Assembly assembly)
    : domain_(std::move(domain)), assembly_(assembly),
      assembler_(make_assembler(assembly, domain_)), vertices_(domain_.points(domain_.owned)),
      volumes_(domain_.regions().sets.size()), cells_(volumes_.size()),
      sums_(domain_.vertices(), 0.0)
{
  list_volumes();
  list_faces();
  for (Index c = 0, count = domain_.cells(); c < count; ++c)
    cells_[domain_.label(c)].push_back(c);
}

// Cells come in the order of their vertices, so most find their vertex listed already, by the same
// label.
void Space::list_volumes()
{
  std::vector<std::pair<Label, Index>> latest(domain_.vertices(), {0, -1});
  assembler_->for_each_volume([&](const Assembler::Integrals &cell) {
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

void Space::list_faces()
{
  const auto labels_of = [&](Index c) {
    return domain_.visit(
        [&](const auto &mesh) { return std::span<const Label>(mesh.cells[c].faces); });
  };
  const auto has_group = [&](Index c) {
    return std::ranges::any_of(labels_of(c), [](Label label) { return label != 0; });
  };
  assembler_->for_each_area(has_group, [&](const Assembler::Integrals &area) {
    // Its vertices keep the order of the cell, whoever has assembled it.
    Face face{.kind = area.is_outer ? Face::Kind::outer : Face::Kind::interior, .cell = area.cell};
    const std::span<const Index> corners = domain_.corners(area.cell);
    for (std::size_t i = 0, k = 0; i < corners.size(); ++i)
      if (const auto found = std::ranges::find(area.vertices, corners[i]);
          found == area.vertices.end()) {
        face.label = labels_of(area.cell)[i];
      } else {
        face.vertices[k] = corners[i];
        face.areas[k++] = area.values[found - area.vertices.begin()];
      }
    if (face.label == 0 && !area.is_outer)
      return;

    // A face of ghosts alone may only seem to be outer. One on the axis has no area.
    if (std::ranges::min(area.vertices) < domain_.owned && std::ranges::max(face.areas) > 0)
      faces_.push_back(face);
  });
}

Footprint Space::footprint_of(const std::vector<const Shares *> &parts, Elements elements,
                              bool is_volume) const
{
  Footprint footprint{.elements = std::make_shared<ElementTree>(std::move(elements)),
                      .is_volume = is_volume,
                      .box = {0, 0, 0, 0},
                      .owned = domain_.owned,
                      .processes = domain_.processes,
                      .dim = domain_.dim() - (is_volume ? 0 : 1)};
  std::vector<Index> vertices;
  for (const Shares *shares : parts)
    for (const auto &[vertex, share] : *shares) {
      if (sums_[vertex] == 0 && share > 0)
        vertices.push_back(vertex);
      sums_[vertex] += share;
    }
  if (!std::ranges::is_sorted(vertices))
    std::ranges::sort(vertices);
  std::fill_n(footprint.box.begin(), domain_.dim(), Range::nothing());
  domain_.visit([&](const auto &mesh) {
    for (const Index vertex : vertices)
      for (std::size_t d = 0; d < mesh.points[vertex].size(); ++d)
        footprint.box[d].include(mesh.points[vertex][d]);
  });
  for (const Index vertex : vertices)
    if (const double measure = std::exchange(sums_[vertex], 0); vertex < domain_.owned) {
      footprint.rows.push_back(vertex);
      footprint.measures.push_back(measure);
    }
  if (domain_.is_tiled())
    measure_tiles(footprint);
  if (domain_.visit([](const auto &mesh) { return !mesh.wrapped.empty(); }))
    find_images(footprint);
  for (int d = 0; d < domain_.dim(); ++d)
    footprint.box[d] = domain_.processes.hull(footprint.box[d]);
  return footprint;
}

void Space::measure_tiles(Footprint &footprint) const
{
  std::vector<Index> vertices;
  for (Index e = 0; e < footprint.elements->size(); ++e) {
    const Element element = footprint.elements->element(e);
    for (int k = 0; k < element.corners; ++k) {
      if (sums_[element.vertices[k]] == 0)
        vertices.push_back(element.vertices[k]);
      sums_[element.vertices[k]] += element.measure() * element.corner_shares()[k];
    }
  }
  gather(sums_, footprint.rows, footprint.measures_of_tiles);
  for (const Index vertex : vertices)
    sums_[vertex] = 0;
}

void Space::find_images(Footprint &footprint) const
{
  for (Index e = 0; e < footprint.elements->size(); ++e) {
    const Element element = footprint.elements->element(e);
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

Element Space::element(const Face &face) const
{
  return domain_.visit([&](const auto &mesh) {
    return Element::in(mesh, mesh.cells[face.cell], std::span(face.vertices).first(domain_.dim()),
                       face.share());
  });
}

Footprint Space::find_cells(const std::vector<Label> &labels) const
{
  std::vector<const Shares *> parts;
  std::size_t count = 0;
  for (const Label label : labels) {
    parts.push_back(&volumes_[label]);
    count += cells_[label].size();
  }
  if (count == domain_.cells())
    return footprint_of(parts, {domain_.cells(), [this](Index c) { return domain_.element(c); }},
                        true);

  const auto cells = std::make_shared<std::vector<Index>>();
  for (const Label label : labels)
    cells->insert(cells->end(), cells_[label].begin(), cells_[label].end());
  std::ranges::sort(*cells);
  return footprint_of(
      parts,
      {static_cast<Index>(count), [this, cells](Index i) { return domain_.element((*cells)[i]); }},
      true);
}

Footprint Space::of_cells(const std::vector<bool> &has_label, const Range &times) const
{
  std::vector<Label> labels;
  for (std::size_t label = 0; label < has_label.size(); ++label)
    if (has_label[label])
      labels.push_back(label);
  auto found = footprints_.find(labels);
  if (found == footprints_.end())
    found = footprints_.emplace(labels, find_cells(labels)).first;
  Footprint footprint = found->second;
  footprint.box[var::t] = times;
  return footprint;
}

Footprint Space::of_faces(std::vector<Face> faces, const Range &times) const
{
  Shares shares;
  for (const Face &face : faces)
    for (int k = 0; k < domain_.dim(); ++k)
      shares.emplace_back(face.vertices[k], face.area(k));
  const auto own = std::make_shared<std::vector<Face>>(std::move(faces));
  Footprint footprint = footprint_of(
      {&shares},
      {static_cast<Index>(own->size()), [this, own](Index i) { return element((*own)[i]); }},
      false);
  footprint.box[var::t] = times;
  return footprint;
}

} // namespace mrock
