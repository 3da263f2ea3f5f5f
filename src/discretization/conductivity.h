#pragma once

#include "discretization/assignments.h"
#include "discretization/point_set.h"

namespace mrock {

/// The conductivity at the centre of each cell, where u is the mean of its corners.
template <int dim>
class Conductivity {
public:
  /// The mesh must outlive this. Throws InputError for a tensor of the wrong size.
  Conductivity(const Mesh<dim> &mesh, const Assignments &assignments);

  /// Evaluates the entries that depend on t or u. `u` has a value for every vertex.
  void update(double t, std::span<const double> u);

  /// k v, in cell c.
  [[nodiscard]] Point<dim> times(std::size_t c, const Point<dim> &v) const
  {
    if (components_ == 1)
      return values_[c] * v;
    Point<dim> product{};
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        product[i] += values_[(c * dim + i) * dim + j] * v[j];
    return product;
  }

  /// A message on a cell where the latest values are not symmetric and positive definite.
  /// Empty if there is none.
  [[nodiscard]] std::string find_fault(double t, std::span<const double> u) const;

private:
  /// The cells that share a formula which depends on t or u.
  struct Region {
    std::vector<Index> cells;
    std::vector<CachedFormula> entries;
  };

  void store(const Region &region, double t, Column u);
  [[nodiscard]] double mean(std::size_t c, std::span<const double> u) const;
  [[nodiscard]] std::string problem_in(std::size_t c) const;

  const Mesh<dim> &mesh_;
  const Assignments &assignments_;
  std::size_t components_ = 1;
  std::vector<double> values_;
  std::vector<Region> changing_;
  std::vector<double> means_, buffer_;
};

/// Whether a conductivity depends on a variable from `first` to `last`.
bool conductivity_uses(const Assignments &assignments, unsigned first, unsigned last);

} // namespace mrock
