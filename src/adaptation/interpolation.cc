#include "adaptation/interpolation.h"

#include <numeric>

namespace mrock {

namespace {

/// The weights of nested meshes are far above this, or else zero.
constexpr double rounding_of_a_weight = 1e-6;

/// In the one of these cells that holds x, or that it is least outside of.
template <int dim>
Interpolation::Place place_in(const Mesh<dim> &mesh, Index first, Index end, const Point<dim> &x)
{
  Index best = first;
  std::array<double, dim + 1> weights{};
  double depth = -HUGE_VAL;
  for (Index c = first; c < end && depth < -rounding_of_a_weight; ++c)
    if (const auto own = mesh.simplex(mesh.cells[c]).barycentric(x);
        std::ranges::min(own) > depth) {
      depth = std::ranges::min(own);
      weights = own;
      best = c;
    }

  for (double &weight : weights)
    weight = weight > rounding_of_a_weight ? weight : 0;
  const double sum = std::reduce(weights.begin(), weights.end());
  Interpolation::Place place;
  for (int k = 0; k <= dim; ++k) {
    const auto largest = std::ranges::max_element(weights);
    place.vertices[k] = mesh.cells[best].vertices[largest - weights.begin()];
    place.weights[k] = std::exchange(*largest, -1) / sum;
  }
  return place;
}

} // namespace

Interpolation::Interpolation(const ForestMesh &from, const ForestMesh &to)
    : from_(from), to_(to), places_(to.vertices())
{
  const auto locate = [&]<int dim>(const Mesh<dim> &target) {
    const auto &source = std::get<Mesh<dim>>(from.share.mesh);
    for (Index c = 0; const CellId &leaf : to.leaves) {
      const auto [first, end] = leaf.overlap_with(from.leaves);
      for (const Index last = c + to.cells_in_a_leaf; c < last; ++c)
        for (int k = 0; k <= dim; ++k)
          if (Place &place = places_[target.cells[c].vertices[k]]; place.weights[0] == 0)
            place = place_in(source, first * from.cells_in_a_leaf, end * from.cells_in_a_leaf,
                             target.simplex(target.cells[c]).corners[k]);
    }
  };
  std::visit(locate, to.share.mesh);
}

Interpolation::Sources Interpolation::Sources::in_place(const Domain &domain)
{
  Sources sources{std::vector<Place>(domain.owned), domain.whole_map()};
  for (Index row = 0; row < domain.owned; ++row)
    sources.places[row] = {{row}, {1}};
  return sources;
}

Interpolation::Sources Interpolation::sources_of(const Domain &domain) const
{
  struct Numbered {
    std::array<GlobalIndex, 4> numbers;
    std::array<double, 4> weights;
  };
  std::vector<Numbered> all(places_.size());
  for (std::size_t i = 0; const Place &place : places_) {
    std::ranges::transform(place.vertices, all[i].numbers.begin(),
                           [&](Index k) { return from_.share.numbers[k]; });
    all[i++].weights = place.weights;
  }
  all = domain.whole_map().fetch(to_.map.deposit<Numbered>(
      all, {}, [](Numbered &entry, const Numbered &value) { entry = value; }));

  std::vector<Place> places(all.size());
  std::vector<GlobalIndex> numbers;
  for (std::size_t row = 0; row < all.size(); ++row)
    for (int k = 0; k < 4 && all[row].weights[k] > 0; ++k) {
      places[row].vertices[k] = numbers.size();
      places[row].weights[k] = all[row].weights[k];
      numbers.push_back(all[row].numbers[k]);
    }
  return {std::move(places), VertexMap(numbers, from_.share.all_vertices, domain.processes)};
}

std::vector<double> Interpolation::of(std::span<const double> values) const
{
  std::vector<double> result(places_.size());
  std::ranges::transform(places_, result.begin(),
                         [&](const Place &place) { return place.value(values); });
  return result;
}

} // namespace mrock
