#include "base/components.h"

#include <boost/pending/disjoint_sets.hpp>
#include <gmock/gmock.h>

#include <random>

namespace mrock::test {
namespace {

TEST(Components, AreNumberedInTheOrderOfTheirLowestNodes)
{
  DisjointSets sets(7);
  sets.join(6, 3);
  sets.join(5, 0);
  sets.join(4, 4);
  sets.join(1, 6);
  const ConnectedComponents components = sets.components();
  EXPECT_EQ(components.count, 4);
  EXPECT_THAT(components.of_node, testing::ElementsAre(0, 1, 2, 1, 3, 0, 1));
  EXPECT_EQ(DisjointSets(0).components().count, 0);
}

// Released checkpoints of meshes with contacts are numbered by Boost's representatives.
TEST(Components, HaveTheRepresentativesOfBoostOnRandomGraphs)
{
  std::mt19937 random(1);
  for (Index size = 1; size < 200; ++size) {
    DisjointSets sets(size);
    boost::disjoint_sets_with_storage<> reference(size);
    for (Index edge = 0; edge < size; ++edge) {
      const std::size_t a = random() % size;
      const std::size_t b = random() % size;
      sets.join(a, b);
      reference.union_set(a, b);
    }
    for (Index node = 0; node < size; ++node)
      ASSERT_EQ(sets.representative(node), reference.find_set(node));
  }
}

} // namespace
} // namespace mrock::test
