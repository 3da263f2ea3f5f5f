#include "base/limits.h"
#include "mesh/refinement.h"
#include "mesh/subdivision.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <numeric>
#include <random>
#include <utility>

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

/// Zero for a cell that may stay. For another, a guess at how many pieces it will become.
template <int dim>
using Excess =
    std::function<double(const Simplex<dim> &, double original_diameter, const CellId &)>;

template <int dim>
class Bisection {
public:
  Bisection(Mesh<dim> &mesh, const Excess<dim> &excess, Twins twins, const limits::Load &load,
            OtherParts *others)
      : mesh_(mesh), excess_(excess), load_(load), others_(others), twins_(std::move(twins)),
        subdivision_(mesh.points, others), last_cut_(mesh.points.size(), 0)
  {
    // Periodic faces must list their corners alike too, as those of a grid do by themselves.
    const std::vector<Index> ranked_as =
        first_twins(mesh, mesh.grid_vertices > 0 ? Twins() : twins_);
    for (Cell<dim> &cell : mesh.cells) {
      sort_corners(mesh, ranked_as, cell);
      lineage_.push_back({mesh.simplex(cell).diameter(), {static_cast<Index>(lineage_.size())}});
    }
  }

  /// Throws RefinementError if the mesh is going to be too large.
  void check_size()
  {
    const double own = estimated_cells();
    throw_if_too_many(others_ != nullptr ? others_->total(own) : own, load_);
  }

  void run()
  {
    const auto split = [&](Index a, Index b) {
      subdivision_.midpoint(a, b);
      note_cut(a, b);
    };
    for (bool goes_on = true; goes_on; ++sweep_)
      goes_on = sweep() || (others_ != nullptr && others_->catch_up(split));
  }

  [[nodiscard]] const CellId &id(Index cell) const { return lineage_[cell].id; }

private:
  struct Lineage {
    double original_diameter = 0;
    CellId id;
    float excess = -1; ///< negative until it is known
  };

  /// A cell that is too large, and stands for `weight` such cells.
  struct Sample {
    Simplex<dim> simplex;
    double original_diameter;
    CellId id;
    double excess;
    double weight;
  };

  /// Returns whether it has cut a cell.
  bool sweep()
  {
    const std::size_t count_before = mesh_.cells.size();
    for (std::size_t c = 0; c < mesh_.cells.size(); ++c)
      for (bool is_new = sweep_ == 1 || c >= count_before; must_cut(c, is_new); is_new = true)
        cut(c);
    return mesh_.cells.size() > count_before;
  }

  [[nodiscard]] double excess_of(std::size_t c)
  {
    Lineage &own = lineage_[c];
    if (own.excess < 0)
      own.excess =
          static_cast<float>(excess_(mesh_.simplex(mesh_.cells[c]), own.original_diameter, own.id));
    return own.excess;
  }

  /// Refines a sample of the cells, a generation at a time, and thins it out as it grows. Single
  /// random ways down the tree would miss a refinement along an edge, which few of them follow.
  [[nodiscard]] double estimated_cells()
  {
    constexpr double most_samples = 2000; // cheap beside refining
    constexpr double hopeless = 1e15;
    std::mt19937_64 random;
    std::vector<Sample> samples;
    double total = 0; // of weight times excess, over the candidates
    const auto offer = [&](Sample sample) {
      const double chance = std::min(most_samples * sample.weight * sample.excess / total, 1.0);
      sample.weight /= chance;
      if (std::uniform_real_distribution()(random) < chance)
        samples.push_back(sample);
    };
    for (std::size_t c = 0; c < lineage_.size(); ++c)
      total += excess_of(c);
    for (std::size_t c = 0; c < lineage_.size(); ++c)
      if (const Lineage &own = lineage_[c]; own.excess > 0)
        offer({mesh_.simplex(mesh_.cells[c]), own.original_diameter, own.id, own.excess, 1});

    auto cells = static_cast<double>(mesh_.cells.size());
    while (!samples.empty() && cells < hopeless) {
      std::vector<Sample> children;
      total = 0;
      for (const Sample &parent : std::exchange(samples, {})) {
        cells += parent.weight;
        for (const int side : {0, 1}) {
          Sample child = parent;
          child.id = parent.id.child(side);
          const auto corners = maubach_child<dim>(parent.id.generation, side);
          const auto &old = parent.simplex.corners;
          for (int i = 0; i <= dim; ++i)
            child.simplex.corners[i] = 0.5 * (old[corners[i][0]] + old[corners[i][1]]);
          child.excess = excess_(child.simplex, child.original_diameter, child.id);
          total += child.weight * child.excess;
          if (child.excess > 0)
            children.push_back(child);
        }
      }
      std::ranges::for_each(children, offer);
    }
    return cells;
  }

  static void throw_if_too_many(double cells, const limits::Load &load)
  {
    if (const std::string refusal = limits::refusal_of_mesh(cells, dim, load); !refusal.empty())
      throw RefinementError(refusal);
  }

  /// A cell that an earlier sweep has passed can only have gained a hanging vertex since then.
  [[nodiscard]] bool must_cut(std::size_t c, bool is_new)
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
    return is_new && excess_of(c) > 0;
  }

  /// Leaves one child in the cell's place, and appends the other.
  void cut(std::size_t c)
  {
    const Cell<dim> parent = mesh_.cells[c];
    const CellId id = lineage_[c].id;
    const unsigned generation = id.generation;
    lineage_[c] = {lineage_[c].original_diameter, id.child(0)};
    mesh_.cells[c] = subdivision_.child(parent, maubach_child<dim>(generation, 0));
    mesh_.cells.push_back(subdivision_.child(parent, maubach_child<dim>(generation, 1)));
    lineage_.push_back({lineage_[c].original_diameter, id.child(1)});
    note_cut(parent.vertices[0], parent.vertices[dim - generation % dim]);
    // A small region that needs many cells may show only once the rest is done.
    if (const std::size_t count = mesh_.cells.size();
        count >= 1 << 19 && std::has_single_bit(count))
      throw_if_too_many(estimated_cells(), {load_.species});
    else if (count % 65536 == 0)
      throw_if_too_many(mesh_.cells.size(), {load_.species});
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
  const Excess<dim> &excess_;
  limits::Load load_;
  OtherParts *others_;
  Twins twins_;
  Subdivision<dim> subdivision_;
  std::vector<Lineage> lineage_;   ///< by cell
  std::vector<unsigned> last_cut_; ///< by vertex: the latest sweep that cut an edge at it
  unsigned sweep_ = 1;
};

} // namespace

template <int dim>
void refine_locally(Mesh<dim> &mesh, const SizeRule<dim> &rule, Twins twins,
                    const limits::Load &load, OtherParts *others)
{
  const bool is_periodic = !twins.empty();
  const Excess<dim> excess = [&](const Simplex<dim> &simplex, double original_diameter,
                                 const CellId &) -> double {
    const Point<dim> centre = simplex.centre();
    const double diameter = simplex.diameter();
    const double size = rule(centre, original_diameter);
    if (diameter <= size * (1 + 1e-9))
      return 0;
    if (diameter < limits::smallest_cell * std::max(norm(centre), original_diameter))
      throw RefinementError(fmt::format("cells near ({:.10g}) would pass the limit of {} of the "
                                        "mesh's size",
                                        fmt::join(centre, ", "), limits::smallest_cell));
    const double ratio = std::min(diameter / size, 16.0); // the rule is known only at the centre
    return dim == 3 ? ratio * ratio * ratio : dim == 2 ? ratio * ratio : ratio;
  };
  Bisection<dim> bisection(mesh, excess, std::move(twins), load, others);
  bisection.check_size();
  bisection.run();
  if (is_periodic) // a chord of a curved side need not have a twin
    mesh.drop_unused_vertices();
}

template <int dim>
NamedCells refine_by_name(Mesh<dim> &mesh, const std::function<bool(const CellId &)> &must_be_cut,
                          Twins twins, OtherParts *others)
{
  const Excess<dim> excess = [&](const Simplex<dim> &, double, const CellId &id) {
    return must_be_cut(id) ? 2.0 : 0.0;
  };
  Bisection<dim> bisection(mesh, excess, std::move(twins), {}, others);
  bisection.run();

  std::vector<Index> order(mesh.cells.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index c) { return bisection.id(c).first(); });
  std::vector<CellId> ids;
  std::vector<Cell<dim>> cells;
  std::vector<Index> vertices;
  std::vector<bool> is_listed(mesh.points.size(), false);
  for (const Index c : order) {
    ids.push_back(bisection.id(c));
    for (const Index vertex : cells.emplace_back(mesh.cells[c]).vertices)
      if (!is_listed[vertex]) {
        is_listed[vertex] = true;
        vertices.push_back(vertex);
      }
  }
  mesh.cells = std::move(cells);
  mesh.keep_vertices(vertices);
  return {std::move(ids), std::move(vertices)};
}

template NamedCells refine_by_name(Mesh<1> &, const std::function<bool(const CellId &)> &, Twins,
                                   OtherParts *);
template NamedCells refine_by_name(Mesh<2> &, const std::function<bool(const CellId &)> &, Twins,
                                   OtherParts *);
template NamedCells refine_by_name(Mesh<3> &, const std::function<bool(const CellId &)> &, Twins,
                                   OtherParts *);
template void refine_locally(Mesh<1> &, const SizeRule<1> &, Twins, const limits::Load &,
                             OtherParts *);
template void refine_locally(Mesh<2> &, const SizeRule<2> &, Twins, const limits::Load &,
                             OtherParts *);
template void refine_locally(Mesh<3> &, const SizeRule<3> &, Twins, const limits::Load &,
                             OtherParts *);

} // namespace mrock
