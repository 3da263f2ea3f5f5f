#include "mesh/gmsh/sample.h"
#include "mesh_io/gmsh/reader.h"
#include "support/errors.h"

#include <map>

namespace mrock::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

/// Builds a Gmsh file from blocks of cells. Nodes at one place are one, unless their sheets differ.
class BlockMesh {
public:
  using Place = std::array<double, 3>;
  enum Kind { triangles, quadrilaterals, tetrahedra, prisms, hexahedra };

  /// Nodes for which this is true belong to the next block alone.
  std::function<bool(Place)> is_own = [](Place) { return false; };

  void add(Kind kind, const Place &low, const Place &high, const std::array<int, 3> &counts)
  {
    static const std::array<std::vector<std::vector<int>>, 5> cells{
        {{{0, 1, 3}, {0, 3, 2}},
         {{0, 1, 3, 2}},
         {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}},
         {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}},
         {{0, 1, 3, 2, 4, 5, 7, 6}}}};
    const std::array<GmshSample::Type, 5> types{{{2, 2}, {3, 2}, {4, 3}, {6, 3}, {5, 3}}};
    const int layers = kind < tetrahedra ? 1 : counts[2];
    ++blocks_;
    for (int box = 0; box < counts[0] * counts[1] * layers; ++box)
      for (const std::vector<int> &corners : cells[kind]) {
        const std::array start{box % counts[0], box / counts[0] % counts[1],
                               box / counts[0] / counts[1]};
        std::vector<std::uint64_t> nodes;
        for (const int corner : corners) {
          Place x{};
          for (int d = 0; d < 3; ++d)
            x[d] = low[d] + (high[d] - low[d]) * (start[d] + (corner >> d & 1)) / counts[d];
          const auto [entry, is_new] =
              numbers_.try_emplace({x, is_own(x) ? blocks_ : 0}, numbers_.size() + 1);
          if (is_new)
            sample.nodes.push_back({entry->second, x});
          nodes.push_back(entry->second);
        }
        sample.elements.push_back({types[kind], nodes, {1}});
      }
  }

  /// Two unit blocks that meet at x = 1, with so many cells along each side.
  BlockMesh &pair(Kind left, int coarse, Kind right, int fine)
  {
    add(left, {0, 0, 0}, {1, 1, 1}, {1, coarse, coarse});
    add(right, {1, 0, 0}, {2, 1, 1}, {1, fine, fine});
    return *this;
  }

  /// Turns it about z, and rounds it to single precision.
  BlockMesh &turn()
  {
    for (auto &[number, x] : sample.nodes)
      x = {static_cast<float>(0.6 * x[0] - 0.8 * x[1] + 7),
           static_cast<float>(0.8 * x[0] + 0.6 * x[1]), x[2]};
    return *this;
  }

  [[nodiscard]] std::vector<std::string> notices() const
  {
    return parse_gmsh(sample.write(), "a.msh").notices;
  }
  [[nodiscard]] std::string refusal() const
  {
    return error_of([&] { return notices(); });
  }

  GmshSample sample;

private:
  std::map<std::pair<Place, int>, std::uint64_t> numbers_;
  int blocks_ = 0;
};

constexpr std::array block_kinds{BlockMesh::triangles, BlockMesh::quadrilaterals,
                                 BlockMesh::tetrahedra, BlockMesh::prisms, BlockMesh::hexahedra};

TEST(Conformity, HangingNodesAreRefusedInEveryKindOfCell)
{
  for (const auto kind : block_kinds) {
    SCOPED_TRACE(kind);
    EXPECT_THAT(BlockMesh().pair(kind, 2, kind, 2).turn().notices(), IsEmpty());
    for (const int fine : {4, 6}) {
      EXPECT_THAT(BlockMesh().pair(kind, 2, kind, fine).refusal(),
                  mentions("a.msh:", "hanging node", "near (1, "));
      EXPECT_THAT(BlockMesh().pair(kind, 2, kind, fine).turn().refusal(), mentions("hanging node"));
    }
    for (const double bend : {-0.2, 0.2}) { // the hanging nodes lie on the curve, and off the faces
      BlockMesh curved;
      for (auto &[number, x] : curved.pair(kind, 2, kind, 4).sample.nodes)
        x[0] += bend * (x[1] * x[1] + x[1] * x[2]);
      EXPECT_THAT(curved.refusal(), mentions("hanging node")) << bend;
    }
  }
}

TEST(Conformity, FacesThatDoNotMatchAreRefused)
{
  for (const auto kind : block_kinds) {
    EXPECT_THAT(BlockMesh().pair(kind, 2, kind, 3).refusal(),
                mentions("not conforming", "boundary group"))
        << kind;
    EXPECT_THAT(BlockMesh().pair(kind, 2, kind, 3).turn().refusal(), mentions("not conforming"))
        << kind;
  }
  for (const bool is_mirrored : {false, true}) { // with either diagonal
    BlockMesh mixed;
    for (auto &[number, x] :
         mixed.pair(BlockMesh::hexahedra, 1, BlockMesh::tetrahedra, 1).sample.nodes)
      x[1] *= is_mirrored ? -1 : 1;
    EXPECT_THAT(mixed.refusal(), mentions("not conforming"));
  }
  EXPECT_THAT(BlockMesh().pair(BlockMesh::hexahedra, 2, BlockMesh::prisms, 2).notices(), IsEmpty());
}

TEST(Conformity, APartThatOverlapsItselfIsRefused)
{
  for (const auto kind : block_kinds) {
    BlockMesh spiral;
    spiral.add(kind, {1, 0, 0}, {2, 7, 1}, {1, 20, 1});
    for (auto &[number, x] : spiral.sample.nodes) {
      const double radius = x[0] + 0.05 * x[1];
      x = {radius * std::cos(x[1]), radius * std::sin(x[1]), x[2] * (1 + 0.02 * x[1])};
    }
    EXPECT_THAT(spiral.refusal(), mentions("touch or cross")) << kind;
  }
}

TEST(Conformity, SlitsAreReadWithANotice)
{
  for (const auto kind : block_kinds)
    for (const int fine : {2, 3, 4}) {
      BlockMesh slit;
      slit.is_own = [](const BlockMesh::Place &x) { return x[1] > 0; };
      EXPECT_THAT(slit.pair(kind, 2, kind, fine).notices(), ElementsAre(mentions("no heat flows")))
          << kind << " " << fine;
      if (fine == 2) {
        EXPECT_THAT(slit.turn().notices(), ElementsAre(mentions("two sides of a cut")));
      }
    }

  BlockMesh named;
  named.pair(BlockMesh::triangles, 2, BlockMesh::triangles, 3);
  std::vector<std::uint64_t> side; // the coarse one
  for (const auto &[number, x] : named.sample.nodes)
    if (x[0] == 1 && side.size() < 3)
      side.push_back(number);
  for (const int k : {0, 1})
    named.sample.elements.push_back({GmshSample::line, {side[k], side[k + 1]}, {5}});
  EXPECT_THAT(named.notices(), ElementsAre(mentions("faces that do not match")));
}

TEST(Conformity, ThinWallsBladesAndNarrowGapsAreSound)
{
  for (const auto kind : block_kinds) {
    SCOPED_TRACE(kind);
    for (const int layers : {1, 3}) {
      BlockMesh foil;
      foil.add(kind, {0, 0, 0}, {1e-8, 1, 1}, {layers, 3, 3});
      EXPECT_THAT(foil.notices(), IsEmpty());
    }
    BlockMesh gap;
    gap.is_own = [](const BlockMesh::Place &x) { return x[1] > 0 || x[2] > 0; };
    gap.add(kind, {0, 0, 0}, {1, 1, 1}, {1, 2, 2});
    const std::size_t first = gap.sample.nodes.size();
    gap.add(kind, {1, 0, 0}, {2, 1, 1}, {1, 3, 3});
    for (std::size_t k = first; k < gap.sample.nodes.size(); ++k) {
      auto &x = gap.sample.nodes[k].position;
      x[0] += 1e-4 * (x[1] + x[2]);
    }
    EXPECT_THAT(gap.notices(), IsEmpty());
  }
  BlockMesh shell; // twisted by far more than it is thick
  shell.add(BlockMesh::hexahedra, {0, 0, 0}, {1, 1, 0.004}, {6, 6, 2});
  for (auto &[number, x] : shell.sample.nodes)
    x[2] += 0.3 * x[0] * x[1];
  EXPECT_THAT(shell.notices(), IsEmpty());

  BlockMesh blade; // its long side has both ends on the other
  blade.sample.nodes = {{1, {0, 0, 0}}, {2, {1, 0, 0}}, {3, {0.3, 0.01, 0}}, {4, {0.7, 0.01, 0}}};
  blade.sample.elements = {{GmshSample::triangle, {1, 2, 3}, {1}},
                           {GmshSample::triangle, {2, 4, 3}, {1}}};
  EXPECT_THAT(blade.notices(), IsEmpty());
}

} // namespace
} // namespace mrock::test
