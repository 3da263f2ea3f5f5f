#include "mesh/duplicates.h"
#include "output/vtk.h"
#include "support/meshes.h"
#include "support/scratch.h"

#include <gmock/gmock.h>

#include <set>

namespace mrock {
namespace {

/// The cells at the vertices of one rank, which come first.
struct MeshPart {
  Mesh<3> mesh;
  Index owned = 0;
  std::vector<Index> numbers = {}; ///< in the whole mesh
};

/// Owners at random leave many a vertex whose owner has none of its cells. The last rank is idle.
std::vector<MeshPart> scatter(const Mesh<3> &whole, int ranks)
{
  std::mt19937 random(1);
  std::vector<int> owners(whole.points.size());
  for (int &owner : owners)
    owner = static_cast<int>(random() % (ranks - 1));
  std::vector<MeshPart> parts(ranks, {whole});
  for (int rank = 0; rank < ranks; ++rank) {
    auto &[mesh, owned, numbers] = parts[rank];
    const auto is_own = [&](Index vertex) { return owners[vertex] == rank; };
    std::erase_if(mesh.cells,
                  [&](const Cell<3> &cell) { return std::ranges::none_of(cell.vertices, is_own); });
    std::set<Index> corners;
    for (const Cell<3> &cell : mesh.cells)
      corners.insert(cell.vertices.begin(), cell.vertices.end());
    numbers.assign(corners.begin(), corners.end());
    owned = std::stable_partition(numbers.begin(), numbers.end(), is_own) - numbers.begin();
    mesh.keep_vertices(numbers);
  }
  return parts;
}

std::vector<Index> vertices_of_own_cells(const MeshPart &part)
{
  std::set<Index> vertices;
  for (const Cell<3> &cell : part.mesh.cells)
    if (cell.vertices[0] < part.owned)
      vertices.insert(cell.vertices.begin(), cell.vertices.end());
  return {vertices.begin(), vertices.end()};
}

TEST(Pieces, HoldTheirOwnCellsAndOnlyThePointsOfThose)
{
  const test::Scratch scratch;
  const auto written = [&](const Mesh<3> &mesh, Index owned) {
    std::vector<double> u;
    for (const Point<3> &point : mesh.points)
      u.push_back(norm(point));
    vtk::GridWriter(mesh, owned).write(scratch.path() / "a.vtu", {{"u", u}});
    return scratch.read("a.vtu");
  };
  for (const MeshPart &part : scatter(test::rough_mesh<3>(4, 1), 5)) {
    Mesh<3> alone = part.mesh;
    std::erase_if(alone.cells, [&](const Cell<3> &cell) { return cell.vertices[0] >= part.owned; });
    alone.keep_vertices(vertices_of_own_cells(part));
    EXPECT_TRUE(written(part.mesh, part.owned) == written(alone, alone.points.size()));
  }
}

TEST(Pieces, CountEveryVertexOnce)
{
  const Mesh<3> whole = test::rough_mesh<3>(4, 1);
  const std::vector<MeshPart> parts = scatter(whole, 5);

  // The ranks take turns. Each round gets one more exchange right, from the values of the last.
  std::map<std::pair<int, Index>, double> sent;
  std::vector<int> counts;
  for (int round = 0; round < 3; ++round) {
    counts.assign(whole.points.size(), 0);
    for (int rank = 0; rank < std::ssize(parts); ++rank) {
      const MeshPart &part = parts[rank];
      int exchange = 0;
      const auto extend = [&](std::span<const double> owned, std::vector<double> &all) {
        ++exchange;
        all.resize(part.mesh.points.size());
        for (Index i = 0; i < all.size(); ++i) {
          double &value = sent[{exchange, part.numbers[i]}];
          all[i] = value = i < owned.size() ? owned[i] : value;
        }
      };
      const std::vector<double> flags = duplicate_vertices(part.mesh, part.owned, rank, extend);
      for (const Index vertex : vertices_of_own_cells(part))
        counts[part.numbers[vertex]] += flags[vertex] == 0 ? 1 : 0;
    }
  }
  EXPECT_THAT(counts, testing::Each(1));
}

} // namespace
} // namespace mrock
