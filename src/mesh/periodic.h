#pragma once

#include "mesh/mesh.h"

#include <stdexcept>
#include <unordered_map>

/// Periodic sides. They are matched before local refinement, which keeps them so, and joined after.
namespace mrock {

/// Whether each label of faces is on the first side of a pair, and whether it is on the second.
using SidePair = std::array<std::vector<bool>, 2>;

/// For each way from a side to its partner, where its vertices go.
using Twins = std::vector<std::unordered_map<Index, Index>>;

/// Says why sides cannot be joined. `pair` is the position of those that are to blame.
class PeriodicError : public std::runtime_error {
public:
  PeriodicError(std::size_t pair, const std::string &reason) : runtime_error(reason), pair(pair) {}
  std::size_t pair;
};

/// A shift or a turn about a coordinate axis must take the faces of each side to its partner's.
template <int dim>
Twins match_sides(const Mesh<dim> &mesh, const std::vector<SidePair> &pairs);

/// For each vertex, the one of its twins with the least sum of coordinates. That may be itself.
template <int dim>
std::vector<Index> first_twins(const Mesh<dim> &mesh, const Twins &twins);

/// Makes the vertices of each pair of sides the same ones.
template <int dim>
void join_sides(Mesh<dim> &mesh, const std::vector<SidePair> &pairs);

/// The cells of a periodic mesh with a vertex for each of their corners, as a picture needs them.
template <int dim>
struct Unwrapped {
  explicit Unwrapped(const Mesh<dim> &periodic);

  Mesh<dim> mesh;
  std::vector<Index> originals; ///< of each of its vertices
};

} // namespace mrock
