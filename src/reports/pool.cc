#include "reports/pool.h"

namespace mrock {

namespace {

struct PoolSize {
  double volume = 0;
  /// Minus the least of each coordinate, and the largest.
  std::array<double, 6> extremes{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
};

/// Cuts a simplex where the excess changes its sign along an edge, until each piece is on one side.
template <int dim>
void add_to_pool(const Simplex<dim> &simplex, const std::array<double, dim + 1> &excess,
                 Coordinates coordinates, PoolSize &pool)
{
  const auto [low, high] = std::ranges::minmax_element(excess);
  if (*high <= 0)
    return;
  if (*low >= 0) {
    pool.volume += simplex.volume() * swept_mean(coordinates, simplex.corners, dim + 1);
    for (const Point<dim> &corner : simplex.corners)
      for (int k = 0; k < 6; ++k)
        pool.extremes[k] = std::max(pool.extremes[k],
                                    k / 2 >= dim ? 0 : (k % 2 == 0 ? -1 : 1) * corner[k / 2 % dim]);
    return;
  }
  const Point<dim> &from = simplex.corners[high - excess.begin()];
  const Point<dim> crossing =
      from + *high / (*high - *low) * (simplex.corners[low - excess.begin()] - from);
  for (const auto end : {low, high}) {
    Simplex<dim> piece = simplex;
    std::array<double, dim + 1> own = excess;
    piece.corners[end - excess.begin()] = crossing;
    own[end - excess.begin()] = 0;
    add_to_pool<dim>(piece, own, coordinates, pool);
  }
}

} // namespace

std::vector<double> measure_pool(const Domain &domain, std::span<const double> u, double level)
{
  std::vector<double> row(pool_columns.size(), NAN);
  row[0] = 0;
  if (!domain.processes.any(std::ranges::any_of(u, [&](double value) { return value > level; })))
    return row;

  std::vector<double> all;
  domain.exchange.extend(u, all);
  PoolSize pool;
  domain.visit([&]<int dim>(const Mesh<dim> &mesh) {
    for (const Cell<dim> &cell : mesh.cells) {
      std::array<double, dim + 1> excess{};
      std::ranges::transform(cell.vertices, excess.begin(),
                             [&](Index i) { return all[i] - level; });
      if (std::ranges::max(excess) > 0 && cell.vertices[0] < domain.owned)
        add_to_pool<dim>(mesh.simplex(cell), excess, mesh.coordinates, pool);
    }
  });
  row[0] = domain.processes.sum(pool.volume);
  domain.processes.max(pool.extremes);
  for (std::size_t k = 0; k < pool.extremes.size(); ++k)
    row[k + 1] = k % 2 == 0 ? 0 - pool.extremes[k] : pool.extremes[k];
  return row;
}

} // namespace mrock
