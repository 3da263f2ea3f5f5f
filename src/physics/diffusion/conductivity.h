#pragma once

#include "model/assignments.h"
#include "space/domain/cached_formula.h"
#include "space/domain/domain.h"

#include <set>

namespace mrock {

/// The conductivity at the centre of each cell: one number, or a tensor by rows. The links of a
/// contact count as further cells, with their conductance.
///
/// One that depends on u has two forms. The force takes its mean over the values along each edge
/// from the first corner, which amounts to Kirchhoff's transformation. So a front moves even if k
/// jumps or vanishes. The radii and the inner solves take it frozen, at its largest corner.
class Conductivity {
public:
  /// The domain must outlive this. Throws InputError for a tensor of the wrong size.
  Conductivity(const Domain &domain, const Assignments &assignments);

  /// Takes the mean in each cell of the other species that it depends on, from the rows of all of
  /// them. All processes must call this.
  void set_species(std::span<const double> all);

  /// `u` has a value for every vertex, here and below.
  void freeze(double t, std::span<const double> u);

  [[nodiscard]] std::span<const double> frozen(Index cell) const
  {
    return {&frozen_[cell * components_], components_};
  }
  std::span<const double> operator()(Index cell) const { return frozen(cell); }

  /// Finds the kinks and jumps in u that the means must allow for, within this box.
  void expect(const VariableBox &box);
  void take_means(double t, std::span<const double> u);

  /// Between corner 0 and the given one.
  [[nodiscard]] std::span<const double> mean(Index cell, int corner) const
  {
    return {&means_[corner - 1][cell * components_], components_};
  }

  /// A message on a cell where it is not symmetric and positive semi-definite, even if u changes by
  /// the slack. Empty if there is none.
  [[nodiscard]] std::string find_fault(double t, std::span<const double> u, double slack) const;

  /// A notice on a layer or an inclusion that is thinner than the cells. Empty if none is.
  [[nodiscard]] std::string notice_on_hidden_parts() const;

  /// A message that it is zero, if it is so in all cells.
  [[nodiscard]] std::string complain_if_zero(double t, std::span<const double> u) const;

private:
  /// The cells that share a formula.
  struct Region {
    const TensorFormula *formula;
    std::vector<Index> cells;
    int corners;
    PointSet centres;                          ///< none if the formula does not use them
    std::vector<CompiledFormula> safe_entries; ///< continued to any u
    std::vector<CachedFormula> entries;        ///< the same
    std::vector<double> break_points;
    std::vector<std::vector<double>> species; ///< at the centres; empty if they are not used

    [[nodiscard]] std::vector<Column> species_columns() const
    {
      return {species.begin(), species.end()};
    }
  };

  void store(const Region &region, double t, Column u, std::vector<double> &values);
  void put(const Region &region, std::size_t entry, Index cell, double value,
           std::vector<double> &values) const;
  void take_means(const Region &region, double t, std::span<const double> u, int corner);
  void take_centres(const Region &region, std::span<const double> u,
                    std::vector<double> &values) const;
  void gather_corner(const Region &region, std::span<const double> u, int corner,
                     std::vector<double> &values) const;
  [[nodiscard]] std::size_t diagonal_stride() const { return domain_.dim() + 1; }
  [[nodiscard]] std::string find_fault(const Region &region, double t, Column u,
                                       double slack) const;
  [[nodiscard]] std::string message(const Region &region, std::size_t i, const std::string &problem,
                                    double t, double u) const;

  const Domain &domain_;
  std::shared_ptr<const std::vector<double>> peaks_;
  bool integrates_; ///< or else the means are k at the mean of all corners
  std::size_t components_ = 1;
  std::set<unsigned> used_species_;
  std::vector<Region> regions_;
  std::vector<double> frozen_;
  std::vector<std::vector<double>> means_; ///< for each corner after the first
  std::array<std::vector<double>, 5> buffers_;
};

} // namespace mrock
