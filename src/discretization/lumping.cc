#include "discretization/lumping.h"

#include "mesh/outer_faces.h"

#include <map>
#include <utility>

namespace mrock {
namespace {

/// Adds up shares by row, and hands them over as a load.
class Accumulator {
public:
  explicit Accumulator(Index rows) : shares_(rows, 0.0) {}

  void add(Index vertex, double share)
  {
    if (vertex >= shares_.size())
      return;
    if (shares_[vertex] == 0)
      rows_.push_back(vertex);
    shares_[vertex] += share;
  }

  Load take(const Formula &formula)
  {
    Load load{formula, std::exchange(rows_, {})};
    std::sort(load.rows.begin(), load.rows.end());
    for (const Index row : load.rows)
      load.weights.push_back(std::exchange(shares_[row], 0));
    return load;
  }

private:
  std::vector<double> shares_;
  std::vector<Index> rows_;
};

/// The volume at each row, for each label of the cells. The formulas are left blank.
template <int dim>
std::vector<Load> volumes_by_label(const Domain<dim> &domain, std::size_t labels)
{
  std::vector<std::vector<Index>> cells(labels);
  for (Index c = 0; c < domain.mesh.cells.size(); ++c)
    cells[domain.mesh.cells[c].region].push_back(c);
  Accumulator sum(domain.owned);
  std::vector<Load> volumes;
  for (const std::vector<Index> &group : cells) {
    for (const Index c : group) {
      const Cell<dim> &cell = domain.mesh.cells[c];
      const double share = domain.mesh.simplex(cell).volume() / (dim + 1);
      for (const Index vertex : cell.vertices)
        sum.add(vertex, share);
    }
    volumes.push_back(sum.take({}));
  }
  return volumes;
}

/// One load for each formula, over all the labels that have it.
std::vector<Load> merge(const std::vector<Load> &volumes,
                        const std::vector<const Formula *> &formulas, Index rows)
{
  Accumulator sum(rows);
  std::vector<Load> loads;
  for (auto first = formulas.begin(); first != formulas.end(); ++first) {
    if (std::find(formulas.begin(), first, *first) != first)
      continue;
    for (std::size_t label = 0; label < formulas.size(); ++label)
      if (formulas[label] == *first)
        for (std::size_t i = 0; i < volumes[label].rows.size(); ++i)
          sum.add(volumes[label].rows[i], volumes[label].weights[i]);
    loads.push_back(sum.take(**first));
  }
  return loads;
}

std::vector<double> lumped_mass(const std::vector<Load> &capacities, const PointSet &vertices)
{
  std::vector<double> mass(vertices.size(), 0.0);
  for (const auto &[formula, rows, volumes] : capacities) {
    const PointSet sites = vertices.subset(rows);
    const std::vector<double> capacity = sites.values(formula.expression);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!(capacity[i] > 0 && std::isfinite(capacity[i])))
        throw InputError({}, sites.fault(formula, not_positive(capacity[i]), i, 0, {}));
      mass[rows[i]] += volumes[i] * capacity[i];
    }
  }
  return mass;
}

/// The area at each row for each condition: in the order of the file, but with `all` last.
template <int dim>
void lump_boundaries(const Domain<dim> &domain, const Assignments &assignments, LumpedData &data)
{
  const std::vector<std::uint8_t> outer = outer_faces(domain.mesh); // right at the owned vertices
  using Key = std::pair<bool, const BoundarySettings *>;
  std::map<Key, std::vector<std::pair<Index, double>>> shares;
  for (Index c = 0; c < domain.mesh.cells.size(); ++c) {
    const Cell<dim> &cell = domain.mesh.cells[c];
    for (int face = 0; face <= dim; ++face) {
      const bool is_outer = (outer[c] >> face & 1) != 0;
      const BoundarySettings *named = assignments.boundary[cell.faces[face]];
      const Key key{named == nullptr,
                    named == nullptr && is_outer ? assignments.other_boundaries : named};
      if (key.second == nullptr)
        continue;
      const double area = domain.mesh.simplex(cell).face_area(face) / (is_outer ? 1 : 2);
      for (int i = 0; i <= dim; ++i)
        if (i != face)
          shares[key].emplace_back(cell.vertices[i], area / dim);
    }
  }

  Accumulator sum(domain.owned);
  for (const auto &[key, corners] : shares) {
    const BoundarySettings &condition = *key.second;
    if (!condition.value && !condition.flux)
      continue;
    for (const auto &[vertex, share] : corners)
      sum.add(vertex, share);
    if (condition.value)
      data.values.push_back(sum.take(*condition.value));
    else
      data.loads.push_back(sum.take(*condition.flux));
  }
}

/// Divides the weights by the mass, and drops the rows that have a prescribed value already.
void keep_free_rows(Load &load, const std::vector<double> &inverse_mass)
{
  std::size_t kept = 0;
  for (std::size_t i = 0; i < load.rows.size(); ++i)
    if (const Index row = load.rows[i]; inverse_mass[row] > 0) {
      load.rows[kept] = row;
      load.weights[kept++] = load.weights[i] * inverse_mass[row];
    }
  load.rows.resize(kept);
  load.weights.resize(kept);
}

} // namespace

template <int dim>
LumpedData lump(const Domain<dim> &domain, const Assignments &assignments)
{
  LumpedData data{PointSet::of<dim>(domain.owned, [&](Index i) { return domain.mesh.points[i]; })};
  const std::vector<Load> volumes = volumes_by_label(domain, assignments.capacity.size());
  data.mass = lumped_mass(merge(volumes, assignments.capacity, domain.owned), data.vertices);
  data.loads = merge(volumes, assignments.source, domain.owned);
  lump_boundaries(domain, assignments, data);

  for (const double mass : data.mass)
    data.inverse_mass.push_back(1 / mass);
  for (Load &value : data.values) {
    keep_free_rows(value, data.inverse_mass);
    for (const Index row : value.rows)
      data.inverse_mass[row] = 0;
  }
  for (Load &load : data.loads)
    keep_free_rows(load, data.inverse_mass);
  std::erase_if(data.loads, [](const Load &load) { return load.formula.expression == 0; });
  return data;
}

template LumpedData lump(const Domain<2> &, const Assignments &);
template LumpedData lump(const Domain<3> &, const Assignments &);

} // namespace mrock
