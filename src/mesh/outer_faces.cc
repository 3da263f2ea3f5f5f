#include "mesh/outer_faces.h"

#include "mesh/hash.h"

namespace mrock {
namespace {

/// Each face flips its hash into its corners, so the two sides of an inner face cancel. What is
/// left is zero at every inner vertex, and at an outer one by a chance of 2^-64.
template <int dim>
std::vector<std::uint64_t> unmatched_faces(const Mesh<dim> &mesh)
{
  std::vector<std::uint64_t> keys(mesh.points.size());
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i] = mix(mix(1, i), 0);
  std::vector<std::uint64_t> unmatched(mesh.points.size(), 0);
  for (const Cell<dim> &cell : mesh.cells) {
    std::uint64_t sum = 0;
    for (const Index vertex : cell.vertices)
      sum += keys[vertex];
    std::array<std::uint64_t, dim + 1> faces{};
    std::uint64_t all = 0;
    for (int i = 0; i <= dim; ++i)
      all ^= faces[i] = mix(sum - keys[cell.vertices[i]], 0);
    for (int i = 0; i <= dim; ++i)
      unmatched[cell.vertices[i]] ^= all ^ faces[i];
  }
  return unmatched;
}

} // namespace

template <int dim>
std::vector<std::uint8_t> outer_faces(const Mesh<dim> &mesh)
{
  // Only the few faces whose corners are all outer need to be sorted and compared.
  const std::vector<std::uint64_t> unmatched = unmatched_faces(mesh);
  std::vector<std::pair<std::array<Index, dim>, std::size_t>> candidates;
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const auto &vertices = mesh.cells[c].vertices;
    const auto is_inner = [&](Index vertex) { return unmatched[vertex] == 0; };
    const auto inner = std::count_if(vertices.begin(), vertices.end(), is_inner);
    if (inner > 1)
      continue;
    for (int i = 0; i <= dim; ++i)
      if (inner == 0 || is_inner(vertices[i])) {
        auto &face = candidates.emplace_back(std::array<Index, dim>{}, c * (dim + 1) + i).first;
        std::remove_copy(vertices.begin(), vertices.end(), face.begin(), vertices[i]);
        std::sort(face.begin(), face.end());
      }
  }
  std::sort(candidates.begin(), candidates.end());

  std::vector<std::uint8_t> outer(mesh.cells.size(), 0);
  for (std::size_t k = 0; k < candidates.size(); ++k)
    if (k + 1 < candidates.size() && candidates[k].first == candidates[k + 1].first)
      ++k;
    else
      outer[candidates[k].second / (dim + 1)] |= 1 << candidates[k].second % (dim + 1);
  return outer;
}

template std::vector<std::uint8_t> outer_faces(const Mesh<1> &);
template std::vector<std::uint8_t> outer_faces(const Mesh<2> &);
template std::vector<std::uint8_t> outer_faces(const Mesh<3> &);

} // namespace mrock
