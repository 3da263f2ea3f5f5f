#include "physics/advection/edge_fluxes.h"

#include "formulas/separation.h"
#include "space/assembly/cell_rules.h"
#include "space/quadrature/simplex_rule.h"

#include <fmt/format.h>

namespace mrock {
namespace {

/// The integral of a vector field times the shape function of each corner of an element.
std::array<Point<3>, 4> moments_of(const std::array<CompiledFormula, 3> &field,
                                   const Element &element, double t)
{
  std::array<Point<3>, 4> moments{};
  for (int d = 0; d < 3; ++d) {
    if (element.corners == 1 || !field[d].expression().uses(var::x, var::z)) {
      const double total =
          element.measure() * value_at(field[d].expression(), element.points[0], t);
      for (int k = 0; k < element.corners && total != 0; ++k)
        moments[k][d] = total * element.corner_shares()[k];
      continue;
    }
    const SimplexRule &rule = simplex_rule(element.corners);
    std::array<std::array<double, 16>, 4> values{}; // x, y, z and the field
    for (std::size_t q = 0; q < rule.size(); ++q)
      for (int axis = 0; const double x : element.point_at(rule[q].first))
        values[axis++].at(q) = x;
    field[d].evaluate(std::array<Column, var::u>{values[0], values[1], values[2], Column(&t, 1)},
                      std::span(values[3]).first(rule.size()));
    const double measure = element.own_measure();
    for (std::size_t q = 0; q < rule.size(); ++q)
      for (int k = 0; k < element.corners; ++k)
        moments[k][d] += measure * rule[q].second *
                         swept_measure(element.coordinates, values[0][q]) * rule[q].first[k] *
                         values[3][q];
  }
  return moments;
}

std::array<Point<3>, 4> shape_gradients(const Domain &domain, Index cell)
{
  std::array<Point<3>, 4> gradients{};
  domain.visit([&](const auto &mesh) {
    const auto [normals, determinant] = mesh.simplex(mesh.cells[cell]).frame();
    for (std::size_t k = 0; k < normals.size(); ++k)
      std::ranges::copy(1 / determinant * normals[k], gradients[k].begin());
  });
  return gradients;
}

Point<3> outward_normal(const Domain &domain, const Face &face)
{
  const std::span vertices = std::span(face.vertices).first(domain.dim());
  const auto corners = domain.corners(face.cell);
  const auto is_opposite = [&](Index vertex) { return std::ranges::count(vertices, vertex) == 0; };
  const Point<3> inwards = shape_gradients(
      domain, face.cell)[std::ranges::find_if(corners, is_opposite) - corners.begin()];
  return -1 / norm(inwards) * inwards;
}

template <int dim>
Point<3> padded(const Point<dim> &x)
{
  Point<3> in_space{};
  std::ranges::copy(x, in_space.begin());
  return in_space;
}

Point<3> field_at(const std::array<CompiledFormula, 3> &field, const Point<3> &x, double t)
{
  return {value_at(field[0].expression(), x, t), value_at(field[1].expression(), x, t),
          value_at(field[2].expression(), x, t)};
}

/// Takes two vertices, the edge from the first to the second, and the flux along it.
using AddFlux = std::function<void(Index, Index, const Point<3> &, double)>;

void pass_through_simplex(const Domain &domain, Index c,
                          const std::array<CompiledFormula, 3> &velocity, double t,
                          const AddFlux &add)
{
  const Element cell = domain.element(c);
  const auto moments = moments_of(velocity, cell, t);
  const auto gradients = shape_gradients(domain, c);
  for (int i = 0; i < cell.corners; ++i)
    for (int j = 0; j < cell.corners; ++j)
      add(cell.vertices[i], cell.vertices[j], cell.points[j] - cell.points[i],
          dot(moments[i], gradients[j]) - dot(moments[j], gradients[i]));
}

/// With the cell's own shape functions, as its tiles would not match its lumped masses.
template <int dim>
void pass_through_whole_cell(const Mesh<dim> &mesh, Index c,
                             const std::array<CompiledFormula, 3> &velocity, double t,
                             const AddFlux &add)
{
  const WholeCell<dim> cell = in_the_order_of_dealii(WholeCell<dim>(mesh, c));
  std::array<std::array<double, 8>, 8> carried{}; // the integrals of phi_i c v . grad phi_j
  for (const RulePoint<dim> &point : gauss_rule(cell, mesh.coordinates)) {
    Point<dim> x{};
    for (int i = 0; i < cell.count; ++i)
      x = x + point.values[i] * cell.points[i];
    const Point<3> flux = point.measure * field_at(velocity, padded<dim>(x), t);
    for (int j = 0; j < cell.count; ++j)
      for (int i = 0; i < cell.count; ++i)
        carried[i][j] += point.values[i] * dot(flux, padded<dim>(point.gradients[j]));
  }
  for (int i = 0; i < cell.count; ++i)
    for (int j = 0; j < cell.count; ++j)
      add(cell.vertices[i], cell.vertices[j], padded<dim>(cell.points[j] - cell.points[i]),
          carried[i][j] - carried[j][i]);
}

} // namespace

EdgeFluxes::EdgeFluxes(const Domain &domain, const Assignments &assignments, const LumpedData &data)
    : domain_(domain), data_(data), graph_(domain.graph()), edges_(graph_.starts[domain.owned])
{
  for (const Placement::PlacedFace &face : data.placement.faces())
    for (int k = 0; k < domain.dim() && face.kind == Face::Kind::outer; ++k)
      outlets_.push_back({face.vertices[k], face.label});
  split_velocities(assignments);
}

void EdgeFluxes::split_velocities(const Assignments &assignments)
{
  const Velocities none(assignments.velocity.size());
  std::vector<Velocities> in_space;
  std::vector<std::vector<Expression>> drifts(none.size());
  Velocities drifting = none;
  for (std::size_t label = 0; label < none.size(); ++label) {
    const auto &[velocity, place] = *assignments.velocity[label];
    const auto body =
        std::ranges::find(data_.bodies, assignments.substance[label], &Body::substance);
    if (velocity.empty() || body == data_.bodies.end())
      continue;
    if (std::ssize(velocity) != domain_.dim())
      throw place.error(
          fmt::format("it must have {} entries on this mesh, between commas", domain_.dim()));
    const Expression capacity = body->substance.capacity->expression.with(var::u, body->reference);
    if (std::ranges::any_of(velocity, uses_gradients)) {
      for (const Expression &component : velocity)
        drifts[label].push_back(Expression::apply("*", capacity, component));
      drifting[label][0] = Expression(1);
      continue;
    }
    for (std::size_t d = 0; d < velocity.size(); ++d) {
      changes_ |= velocity[d].uses(var::t);
      const DataParts parts = parts_of_data(velocity[d]);
      for (const auto &[space, time] : parts.at_rest) {
        const std::size_t k =
            std::ranges::find(products_, time, [](const auto &p) { return p.first; }) -
            products_.begin();
        if (k == products_.size()) {
          products_.emplace_back(time, std::vector<double>());
          in_space.push_back(none);
        }
        in_space[k][label][d] = Expression::apply("*", capacity, space);
      }
      if (parts.moving != 0)
        (mixed_ ? *mixed_ : mixed_.emplace(none))[label][d] =
            Expression::apply("*", capacity, parts.moving);
    }
  }
  for (std::size_t k = 0; k < products_.size(); ++k)
    products_[k].second = integrate(in_space[k], 0);
  if (std::ranges::all_of(drifts, &std::vector<Expression>::empty))
    return;
  drift_.emplace(domain_, drifts);
  drift_fluxes_.assign(integrate(drifting, 0).size(), 0.0); // which finds their edges
  changes_ = true;
}

void EdgeFluxes::follow(const ForcePoint &point)
{
  if (!drift_ || !drift_->update(point))
    return;
  time_ = NAN;
  std::ranges::fill(drift_fluxes_, 0);
  std::vector<Point<3>> velocities(domain_.cells());
  for (const CellFormulas::Cell &cell : drift_->cells()) {
    const Index end =
        domain_.visit([&](const auto &mesh) { return mesh.tiles(cell.first_tile).second; });
    std::fill(velocities.begin() + cell.first_tile, velocities.begin() + end, cell.values);
    for (const CellFormulas::Corner &from : drift_->corners(cell))
      for (const CellFormulas::Corner &to : drift_->corners(cell))
        if (from.vertex != to.vertex && from.vertex < domain_.owned)
          drift_fluxes_[position_of(from.vertex, to.vertex)] +=
              dot(cell.values, from.volume * to.gradient - to.volume * from.gradient);
  }
  add_drift_to_outlets(velocities);
}

// What a row on the surface does not pass on leaves there, as it does in the potential's own
// balance. Its faces share that by how directly the flow meets them.
void EdgeFluxes::add_drift_to_outlets(std::span<const Point<3>> velocities)
{
  const std::span<double> outflows = std::span(drift_fluxes_).subspan(edges_.size());
  std::vector<double> sums(domain_.vertices(), 0.0);
  for (std::size_t p = 0; const Placement::PlacedFace &face : data_.placement.faces())
    for (int k = 0; k < domain_.dim() && face.kind == Face::Kind::outer; ++k) {
      const Point<3> &velocity = velocities[face.cell];
      constexpr double least_share = 1e-9; // in case it runs along all of them
      outflows[p] = face.areas[k] * (std::abs(dot(velocity, outward_normal(domain_, face))) +
                                     least_share * norm(velocity));
      sums[face.vertices[k]] += outflows[p++];
    }
  for (std::size_t p = 0; p < outflows.size(); ++p)
    if (const Index row = outlets_[p].row; row < domain_.owned && sums[row] > 0)
      outflows[p] *=
          -std::reduce(&drift_fluxes_[graph_.starts[row]], &drift_fluxes_[graph_.starts[row + 1]]) /
          sums[row];
}

std::size_t EdgeFluxes::position_of(Index row, Index neighbour) const
{
  const std::span<const Index> neighbours = graph_.of(row);
  return graph_.starts[row] +
         (std::ranges::lower_bound(neighbours, neighbour) - neighbours.begin());
}

std::vector<double> EdgeFluxes::integrate(const Velocities &velocities, double t)
{
  std::vector<double> fluxes(edges_.size(), 0.0);
  for (Index c = 0, cells = domain_.cells(); c < cells; ++c) {
    const std::array<CompiledFormula, 3> &velocity = velocities[domain_.label(c)];
    if (std::ranges::all_of(velocity, [](const CompiledFormula &v) {
          return v.expression().size() == 1 && v.expression().nodes()[0] == Expression::Node();
        }))
      continue;
    const auto add = [&](Index from, Index to, const Point<3> &edge, double flux) {
      if (from != to && from < domain_.owned) {
        const std::size_t p = position_of(from, to);
        fluxes[p] += flux;
        edges_[p] = edge;
      }
    };
    domain_.visit([&](const auto &mesh) {
      if (!mesh.cells[c].tile.is_part())
        pass_through_simplex(domain_, c, velocity, t, add);
      else if (mesh.cells[c].tile.is_first())
        pass_through_whole_cell(mesh, c, velocity, t, add);
    });
  }
  for (const Placement::PlacedFace &face : data_.placement.faces())
    if (face.kind == Face::Kind::outer)
      std::copy_n(outflows(face, velocities[domain_.label(face.cell)], t).begin(), domain_.dim(),
                  std::back_inserter(fluxes));
  return fluxes;
}

std::array<double, 3> EdgeFluxes::outflows(const Placement::PlacedFace &face,
                                           const std::array<CompiledFormula, 3> &velocity,
                                           double t) const
{
  std::array<double, 3> flows{};
  const std::span vertices = std::span(face.vertices).first(domain_.dim());
  if (const auto *solid = std::get_if<Mesh<3>>(&domain_.mesh)) {
    const std::vector<FacePoint> rule = rule_on_quadrilateral(*solid, face.cell, vertices);
    for (const FacePoint &point : rule)
      for (int k = 0; k < 3; ++k)
        flows[k] += point.values[k] * dot(field_at(velocity, point.position, t), point.area);
    if (!rule.empty())
      return flows;
  }
  const auto moments = moments_of(velocity, data_.placement.space().element(face), t);
  for (int k = 0; k < domain_.dim(); ++k)
    flows[k] = dot(moments[k], outward_normal(domain_, face));
  return flows;
}

void EdgeFluxes::begin_step(double begin, double end)
{
  if (!mixed_)
    return;
  mixed_in_step_.sample(begin, end, [&](double t) { return integrate(*mixed_, t); });
  time_ = NAN;
}

std::span<const double> EdgeFluxes::at(double t)
{
  if (std::exchange(time_, changes_ ? t : 0) == (changes_ ? t : 0))
    return fluxes_;
  fluxes_.assign(edges_.size() + outlets_.size(), 0.0);
  if (mixed_)
    mixed_in_step_.evaluate(t, fluxes_);
  for (std::size_t p = 0; p < drift_fluxes_.size(); ++p)
    fluxes_[p] += drift_fluxes_[p];
  for (const auto &[time, fluxes] : products_) {
    const double factor = value_at(time, std::array{0.0}, t);
    for (std::size_t p = 0; p < fluxes.size(); ++p)
      fluxes_[p] += factor * fluxes[p];
  }
  return fluxes_;
}

} // namespace mrock
