#include "base/limits.h"
#include "mesh/refinement.h"
#include "mesh/subdivision.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>
#include <random>

namespace mrock {
namespace {

/// Maubach's bisection. A cell of generation g is cut at the midpoint z of its corners 0 and
/// k = dim - g mod dim, into (0, ..., k-1, z, k+1, ...) and (1, ..., k, z, k+1, ...).
template <int dim>
std::array<ChildCorner, dim + 1> maubach_child(unsigned generation, int side)
{
  const int k = dim - static_cast<int>(generation % dim);
  std::array<ChildCorner, dim + 1> corners{};
  for (int i = 0; i <= dim; ++i)
    corners[i].fill(i < k ? i + side : i);
  corners[k] = {0, k};
  return corners;
}

/// Neighbours cut their common face alike if all cells list their corners in one global order, so
/// the closure ends. This order also leaves the cells of a built-in shape as they are.
template <int dim>
void sort_corners(const Mesh<dim> &mesh, const std::vector<Index> &ranked_as, Cell<dim> &cell)
{
  const auto rank = [&](int i) {
    const Index vertex = ranked_as[cell.vertices[i]];
    const Point<dim> &x = mesh.points[vertex];
    return std::pair(std::accumulate(x.begin(), x.end(), 0.0), vertex);
  };
  for (int i = 1; i <= dim; ++i)
    for (int j = i; j > 0 && rank(j) < rank(j - 1); --j)
      swap_corners(cell, j, j - 1);
}

template <int dim>
class Bisection {
public:
  Bisection(Mesh<dim> &mesh, const SizeRule<dim> &rule, Twins twins)
      : mesh_(mesh), rule_(rule), twins_(std::move(twins)), subdivision_(mesh.points),
        last_cut_(mesh.points.size(), 0)
  {
    // Periodic faces must list their corners alike too, as those of a grid do by themselves.
    const std::vector<Index> ranked_as =
        first_twins(mesh, mesh.grid_vertices > 0 ? Twins() : twins_);
    for (Cell<dim> &cell : mesh.cells) {
      sort_corners(mesh, ranked_as, cell);
      lineage_.push_back({.original_diameter = mesh.simplex(cell).diameter()});
    }
  }

  void run()
  {
    throw_if_too_many(estimated_cells());
    std::size_t count_before = 0;
    for (sweep_ = 1; mesh_.cells.size() > count_before; ++sweep_) {
      count_before = mesh_.cells.size();
      for (std::size_t c = 0; c < mesh_.cells.size(); ++c)
        for (bool is_new = sweep_ == 1 || c >= count_before; must_cut(c, is_new); is_new = true)
          cut(c);
    }
  }

private:
  struct Lineage {
    double original_diameter = 0;
    unsigned generation = 0;
  };

  [[nodiscard]] bool is_too_large(const Simplex<dim> &simplex, double original_diameter) const
  {
    const Point<dim> centre = simplex.centre();
    const double diameter = simplex.diameter();
    if (diameter <= rule_(centre, original_diameter) * (1 + 1e-9))
      return false;
    if (diameter < limits::smallest_cell * std::max(norm(centre), original_diameter))
      throw RefinementError(fmt::format("cells near ({:.10g}) would pass the limit of {} of the "
                                        "mesh's size",
                                        fmt::join(centre, ", "), limits::smallest_cell));
    return true;
  }

  /// Knuth's estimate of the leaves of a tree: 2^depth, averaged over random ways down.
  [[nodiscard]] double estimated_cells() const
  {
    constexpr int samples = 4000;    // random paths to a leaf: cheap beside refining
    constexpr unsigned deepest = 50; // 1e15 cells from one, far beyond the limits
    std::mt19937_64 random;
    double leaves = 0;
    for (int sample = 0; sample < samples; ++sample) {
      const std::size_t c = random() % mesh_.cells.size();
      Simplex<dim> simplex = mesh_.simplex(mesh_.cells[c]);
      unsigned depth = 0;
      while (depth < deepest && is_too_large(simplex, lineage_[c].original_diameter)) {
        const auto corners = maubach_child<dim>(depth, random() % 2);
        const auto parent = simplex.corners;
        for (int i = 0; i <= dim; ++i)
          simplex.corners[i] = 0.5 * (parent[corners[i][0]] + parent[corners[i][1]]);
        ++depth;
      }
      leaves += std::ldexp(1, depth);
    }
    return leaves / samples * mesh_.cells.size();
  }

  static void throw_if_too_many(double cells)
  {
    if (const std::string refusal = limits::refusal_of_mesh(cells, dim); !refusal.empty())
      throw RefinementError(refusal);
  }

  /// A cell that an earlier sweep has passed can only have gained a hanging vertex since then.
  [[nodiscard]] bool must_cut(std::size_t c, bool is_new) const
  {
    const auto &vertices = mesh_.cells[c].vertices;
    const unsigned since = is_new ? 1 : sweep_ - 1;
    for (int i = 1; i <= dim; ++i) {
      if (last_cut_[vertices[i]] < since)
        continue;
      for (int j = 0; j < i; ++j)
        if (last_cut_[vertices[j]] >= since && subdivision_.is_split(vertices[i], vertices[j]))
          return true;
    }
    return is_new && is_too_large(mesh_.simplex(mesh_.cells[c]), lineage_[c].original_diameter);
  }

  /// Leaves one child in the cell's place, and appends the other.
  void cut(std::size_t c)
  {
    const Cell<dim> parent = mesh_.cells[c];
    const unsigned generation = lineage_[c].generation++;
    mesh_.cells[c] = subdivision_.child(parent, maubach_child<dim>(generation, 0));
    mesh_.cells.push_back(subdivision_.child(parent, maubach_child<dim>(generation, 1)));
    lineage_.push_back(lineage_[c]);
    note_cut(parent.vertices[0], parent.vertices[dim - generation % dim]);
    if (mesh_.cells.size() % 65536 == 0)
      throw_if_too_many(mesh_.cells.size());
  }

  void note_cut(Index a, Index b)
  {
    last_cut_.resize(mesh_.points.size(), 0);
    last_cut_[a] = last_cut_[b] = sweep_;
    for (auto &way : twins_)
      if (way.contains(a) && way.contains(b) &&
          way.try_emplace(subdivision_.midpoint(a, b), subdivision_.midpoint(way[a], way[b]))
              .second)
        note_cut(way[a], way[b]);
  }

  Mesh<dim> &mesh_;
  const SizeRule<dim> &rule_;
  Twins twins_;
  Subdivision<dim> subdivision_;
  std::vector<Lineage> lineage_;   ///< by cell
  std::vector<unsigned> last_cut_; ///< by vertex: the latest sweep that cut an edge at it
  unsigned sweep_ = 0;
};

} // namespace

template <int dim>
void refine_locally(Mesh<dim> &mesh, const SizeRule<dim> &rule, Twins twins)
{
  const bool is_periodic = !twins.empty();
  Bisection<dim>(mesh, rule, std::move(twins)).run();
  if (is_periodic) // a chord of a curved side need not have a twin
    mesh.drop_unused_vertices();
}

template void refine_locally(Mesh<1> &, const SizeRule<1> &, Twins);
template void refine_locally(Mesh<2> &, const SizeRule<2> &, Twins);
template void refine_locally(Mesh<3> &, const SizeRule<3> &, Twins);

} // namespace mrock
