#include "discretization/conductivity.h"

#include <fmt/format.h>

#include <map>

namespace mrock {
namespace {

bool uses(const TensorFormula &formula, unsigned first, unsigned last)
{
  return std::any_of(formula.value.begin(), formula.value.end(),
                     [&](const Expression &entry) { return entry.uses(first, last); });
}

} // namespace

bool conductivity_uses(const Assignments &assignments, unsigned first, unsigned last)
{
  return std::any_of(assignments.conductivity.begin(), assignments.conductivity.end(),
                     [&](const TensorFormula *formula) { return uses(*formula, first, last); });
}

template <int dim>
Conductivity<dim>::Conductivity(const Mesh<dim> &mesh, const Assignments &assignments)
    : mesh_(mesh), assignments_(assignments)
{
  for (const TensorFormula *formula : assignments.conductivity) {
    if (const std::size_t size = formula->value.size(); size != 1 && size != dim * dim)
      throw formula->place.error(
          fmt::format("on a mesh in {0} dimensions, a tensor has {0} rows", dim));
    components_ = std::max(components_, formula->value.size());
  }
  values_.assign(components_ * mesh.cells.size(), 0.0);

  std::map<const TensorFormula *, Region> regions;
  for (Index c = 0; c < mesh.cells.size(); ++c)
    regions[assignments.conductivity[mesh.cells[c].region]].cells.push_back(c);
  for (auto &[formula, region] : regions) {
    const std::vector<Index> &cells = region.cells;
    const PointSet centres =
        PointSet::of<dim>(uses(*formula, var::x, var::z) ? cells.size() : 0,
                          [&](Index i) { return mesh.simplex(mesh.cells[cells[i]]).centre(); });
    for (const Expression &entry : formula->value)
      region.entries.emplace_back(entry, centres);
    if (uses(*formula, var::t, var::u))
      changing_.push_back(std::move(region));
    else
      store(region, 0, {});
  }
  buffer_ = {};
}

template <int dim>
double Conductivity<dim>::mean(std::size_t c, std::span<const double> u) const
{
  double sum = 0;
  for (const Index vertex : mesh_.cells[c].vertices)
    sum += u[vertex];
  return sum * (1.0 / (dim + 1));
}

template <int dim>
void Conductivity<dim>::update(double t, std::span<const double> u)
{
  for (const Region &region : changing_) {
    means_.resize(region.cells.size());
    for (std::size_t i = 0; i < means_.size(); ++i)
      means_[i] = mean(region.cells[i], u);
    store(region, t, means_);
  }
}

template <int dim>
void Conductivity<dim>::store(const Region &region, double t, Column u)
{
  buffer_.resize(region.cells.size());
  const bool is_scalar = region.entries.size() == 1;
  for (std::size_t k = 0; k < components_; k += is_scalar ? dim + 1 : 1) {
    if (k < region.entries.size())
      region.entries[k].evaluate(t, u, buffer_);
    for (std::size_t i = 0; i < buffer_.size(); ++i)
      values_[region.cells[i] * components_ + k] = buffer_[i];
  }
}

template <int dim>
std::string Conductivity<dim>::problem_in(std::size_t c) const
{
  const double *k = &values_[c * components_];
  if (!(k[0] > 0 && std::isfinite(k[0])))
    return not_positive(k[0]);
  if (components_ == 1)
    return {};

  // It is positive definite if elimination meets only positive pivots.
  std::array<double, dim * dim> a{};
  std::copy_n(k, a.size(), a.begin());
  for (int p = 0; p < dim; ++p) {
    if (!(a[p * dim + p] > 0 && std::isfinite(a[p * dim + p])))
      return "the tensor is not positive definite";
    for (int i = p + 1; i < dim; ++i) {
      if (std::abs(k[i * dim + p] - k[p * dim + i]) > 1e-12 * (k[p * dim + p] + k[i * dim + i]))
        return "the tensor is not symmetric";
      for (int j = p + 1; j < dim; ++j)
        a[i * dim + j] -= a[i * dim + p] / a[p * dim + p] * a[p * dim + j];
    }
  }
  return {};
}

template <int dim>
std::string Conductivity<dim>::find_fault(double t, std::span<const double> u) const
{
  for (std::size_t c = 0; c < mesh_.cells.size(); ++c)
    if (const std::string problem = problem_in(c); !problem.empty()) {
      const TensorFormula &formula = *assignments_.conductivity[mesh_.cells[c].region];
      const PointSet centre =
          PointSet::of<dim>(1, [&](Index) { return mesh_.simplex(mesh_.cells[c]).centre(); });
      return centre.fault({formula.value[0], formula.place}, problem, 0, t, std::array{mean(c, u)});
    }
  return {};
}

template class Conductivity<2>;
template class Conductivity<3>;

} // namespace mrock
