#include "physics/terms/cell_formulas.h"

#include "space/assembly/cell_rules.h"
#include <deque>
#include <numeric>

namespace mrock {

namespace {

constexpr unsigned kinds_of_gradient = var::gradient_names.size();

/// That of the field which a variable is, or is a gradient of.
unsigned field_of(unsigned variable)
{
  return variable < var::first_gradient
             ? variable
             : var::first_species + (variable - var::first_gradient) / kinds_of_gradient;
}

} // namespace

CellFormulas::CellFormulas(const Domain &domain,
                           const std::vector<std::vector<Expression>> &by_label)
    : domain_(domain)
{
  for (const std::vector<Expression> &formulas : by_label) {
    groups_.push_back({{formulas.begin(), formulas.end()}});
    for (const Expression &formula : formulas) {
      uses_time_ |= formula.uses(var::t);
      for (const Expression::Node &node : formula.nodes())
        if (node.is_variable() && node.variable >= var::u) {
          variables_.insert(node.variable);
          fields_.try_emplace(field_of(node.variable));
        }
    }
  }
  domain.visit([&](const auto &mesh) {
    for (Index c = 0; c < mesh.cells.size(); ++c)
      if (Group &group = groups_[mesh.cells[c].region];
          !group.formulas.empty() && mesh.cells[c].tile.is_first())
        add_cell(mesh, c, group);
  });
  std::erase_if(groups_, [](const Group &group) { return group.tiles.empty(); });
  for (Group &group : groups_)
    group.centres = domain.centres(group.tiles);
}

template <int dim>
void CellFormulas::add_cell(const Mesh<dim> &mesh, Index tile, Group &group)
{
  const auto first = static_cast<Index>(corners_.size());
  const auto add_corner = [&](Index vertex, double volume, const Point<dim> &gradient) {
    std::ranges::copy(gradient, corners_.emplace_back(Corner{vertex, volume, {}}).gradient.begin());
  };
  if (mesh.is_tiled) {
    const WholeCell<dim> cell = in_the_order_of_dealii(WholeCell<dim>(mesh, tile));
    const std::vector<RulePoint<dim>> rule = gauss_rule(cell, mesh.coordinates);
    const CellMoments<dim> moments = moments_of(rule);
    const double volume = std::reduce(moments.values.begin(), moments.values.end());
    constexpr std::array one{1.0};
    CellMatrix matrix = stiffness_of(rule, cell.count, one);
    blend_with_corner_rule(cell, moments, one, matrix);
    for (int i = 0; i < cell.count; ++i) {
      add_corner(cell.vertices[i], moments.values[i], 1 / volume * moments.gradients[i]);
      std::transform(&matrix[i * cell.count], &matrix[i * cell.count] + cell.count,
                     stiffness_.emplace_back().begin(),
                     [&](double entry) { return entry / volume; });
    }
  } else {
    const Element element = domain_.element(tile);
    const auto [normals, determinant] = mesh.simplex(mesh.cells[tile]).frame();
    for (int i = 0; i <= dim; ++i)
      add_corner(element.vertices[i], element.measure() * element.corner_shares()[i],
                 1 / determinant * normals[i]);
  }

  const Index end = mesh.tiles(tile).second;
  double volume = 0;
  for (Index c = tile; c < end; ++c)
    volume += mesh.simplex(mesh.cells[c]).volume();
  for (Index c = tile; c < end; ++c) {
    group.tiles.push_back(c);
    group.cells.push_back(cells_.size());
    group.shares.push_back(mesh.simplex(mesh.cells[c]).volume() / volume);
  }
  cells_.push_back({tile, first, static_cast<Index>(corners_.size() - first)});
}

bool CellFormulas::read(const ForcePoint &point)
{
  const double time = uses_time_ ? point.t : 0;
  bool has_changed = std::exchange(time_, time) != time;
  const auto own = [&](unsigned variable) {
    return variable == var::u
               ? point.u
               : point.all_components.subspan((variable - var::first_species) * point.u.size(),
                                              point.u.size());
  };
  for (const auto &[variable, values] : fields_)
    has_changed =
        has_changed || !std::equal(own(variable).begin(), own(variable).end(), values.begin());
  if (!domain_.processes.any(has_changed))
    return false;
  for (auto &[variable, values] : fields_)
    domain_.exchange.extend(own(variable), values);
  return true;
}

double CellFormulas::derivative(const Cell &cell, std::span<const double> u, unsigned kind) const
{
  const std::span<const Corner> own = corners(cell);
  const auto rise = [&](const Corner &corner) { return u[corner.vertex] - u[own[0].vertex]; };
  if (kind < 3 || stiffness_.empty()) {
    Point<3> gradient{};
    for (const Corner &corner : own.subspan(1))
      gradient = gradient + rise(corner) * corner.gradient;
    return kind < 3 ? gradient[kind] : dot(gradient, gradient);
  }
  double energy = 0;
  for (std::size_t i = 1; i < own.size(); ++i)
    for (std::size_t j = 1; j < own.size(); ++j)
      energy += rise(own[i]) * stiffness_[cell.first_corner + i][j] * rise(own[j]);
  return std::max(energy, 0.0);
}

std::vector<double> CellFormulas::column(const Group &group, unsigned variable) const
{
  const std::span<const double> u = fields_.at(field_of(variable));
  std::vector<double> values(group.tiles.size(), 0.0);
  if (variable >= var::first_gradient) {
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = derivative(cells_[group.cells[i]], u,
                             (variable - var::first_gradient) % kinds_of_gradient);
    return values;
  }
  domain_.visit([&]<int dim>(const Mesh<dim> &mesh) {
    for (std::size_t i = 0; i < values.size(); ++i)
      for (const Index vertex : mesh.cells[group.tiles[i]].vertices)
        values[i] += u[vertex] / (dim + 1);
  });
  return values;
}

bool CellFormulas::update(const ForcePoint &point)
{
  if (!read(point))
    return false;
  for (Cell &cell : cells_)
    cell.values = {};
  for (const Group &group : groups_) {
    std::deque<std::vector<double>> held;
    std::vector<Column> columns(variables_.empty() ? 1 : *variables_.rbegin() + 1 - var::u);
    for (const unsigned variable : variables_)
      columns[variable - var::u] = held.emplace_back(column(group, variable));
    for (std::size_t k = 0; k < group.formulas.size(); ++k)
      for (std::size_t i = 0;
           const double value : group.centres.values(group.formulas[k], point.t, columns[0],
                                                     std::span(columns).subspan(1))) {
        cells_[group.cells[i]].values[k] += group.shares[i] * value;
        ++i;
      }
  }
  return true;
}

} // namespace mrock
