#pragma once

#include "discretization/lumping.h"
#include "kernels/edge_weights.h"

namespace mrock {

/// A part of the force that acts on few rows: factor times a value for each.
struct SparseTerm {
  std::span<const Index> rows; ///< ascending
  std::span<const double> values;
  double factor = 0;

  /// Adds it to a stage that has been taken in the rows from `first` to before `last`.
  void add_to(const Stage &stage, Index first, Index last) const;
};

/// The parts of du/dt that do not depend on u: sources, fluxes, and the rates of prescribed values.
///
/// A formula costs as much as dozens of stages, so none is evaluated everywhere in each stage. Each
/// part is a profile in space times a factor in time. A term f(x) g(t) is exactly that. Any other
/// is the parabola through its values at the start, the middle and the end of the step, which is an
/// order better than the method needs.
///
/// A prescribed value is a state too, with the slope of such a parabola as its rate. Setting it in
/// each stage instead would ruin the accuracy, since the stages are only of first order.
class Forcing {
public:
  explicit Forcing(const LumpedData &data);

  /// Samples the formulas for a step, and sets the prescribed values at its start.
  void begin_step(double begin, double end, std::span<double> u);

  /// Sets the prescribed values at its end, and clears their error estimates.
  void end_step(std::span<double> u, std::span<double> error) const;

  /// The parts that act on many rows, for a kernel to add in its sweep.
  [[nodiscard]] std::vector<DenseTerm> dense_terms(double t) const;

  /// The other parts.
  [[nodiscard]] std::vector<SparseTerm> sparse_terms(double t) const;

private:
  /// Values at some rows, or at all of them if `rows` is empty.
  struct Profile {
    std::vector<Index> rows;
    std::vector<double> values;
  };

  struct Sampled {
    const Load *load;
    CachedFormula field;
    std::array<std::vector<double>, 3> samples; ///< at the start, the middle and the end
    std::vector<Profile> powers; ///< the coefficients of 1, c, ..., at the fraction c of the step
  };

  [[nodiscard]] bool is_dense(const std::vector<Index> &rows) const
  {
    return 8 * rows.size() > size_;
  }

  /// Fills an empty profile, or adds to a dense one.
  void add(Profile &profile, const std::vector<Index> &rows,
           const std::vector<double> &values) const;

  void sample(Sampled &part) const;

  /// Calls visit(profile, factor) for each part that is dense, or for each that is not.
  template <typename Visit>
  void for_each_part(double t, bool dense, const Visit &visit) const;

  std::size_t size_;
  double begin_ = 0;
  double end_ = 0;
  std::vector<std::pair<Profile, Expression>> products_;
  std::vector<Sampled> sources_, values_;
};

} // namespace mrock
