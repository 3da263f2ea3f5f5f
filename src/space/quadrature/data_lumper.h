#pragma once

#include "space/domain/cached_formula.h"
#include "space/quadrature/adaptive_rule.h"
#include "space/quadrature/element_tree.h"
#include "space/quadrature/footprint.h"
#include "space/quadrature/point_tree.h"

namespace mrock {

/// Gives each row of a footprint one value of a formula g(x, t), such that their sum with its
/// measures is the integral of g.
///
/// The values at the vertices do that where the mesh resolves g. They are cheap, and best for the
/// values of the solution at the vertices. So they are kept while bounds show that nothing hides
/// between the vertices, and their sum is right to 0.3%. Beyond that, rows move towards the mean
/// of g with their shape function as the weight, which an adaptive rule finds: all of them if g is
/// rough, and else only as far as the total needs.
///
/// values() does all of that. A caller that wants to skip some of it calls samples(), then
/// may_sample(), and means() only if that is false. The lumper copies the formula and its vertices,
/// and refers to the footprint and the context. The constructor and each function but samples() and
/// integrates() are collective.
class DataLumper {
public:
  /// The footprint and the context must outlive this. Without a context, g is only sampled.
  DataLumper(const Formula &formula, const Footprint &footprint, const PointSet &vertices,
             QuadratureContext *context);

  [[nodiscard]] bool integrates() const { return context_ != nullptr && measure_ > 0; }

  [[nodiscard]] const Communicator &processes() const { return footprint_.processes; }

  /// One for each row of the footprint.
  /// Null unless it integrates a formula in t.
  [[nodiscard]] Motion *motion() const { return motion_; }

  [[nodiscard]] std::vector<double> values(double t = 0);

  /// values() for a time that the run may never reach: if g is not valid there, it gives nothing
  /// and reports no fault.
  [[nodiscard]] std::optional<std::vector<double>> values_ahead(double t);

  /// The values at the vertices. Those of a formula that moves are zero where it is lost in
  /// rounding.
  [[nodiscard]] std::vector<double> samples(double t);

  /// An estimate of the relative error of their sum. It is infinite once it is `enough`, and,
  /// if it `is_a_shortcut`, once it would cost much of what the means do.
  [[nodiscard]] double sampling_error(double t, std::span<const double> samples, double enough,
                                      bool is_a_shortcut = false);

  /// Whether that is so small that the means need not be looked at.
  [[nodiscard]] bool may_sample(double t, std::span<const double> samples);

  struct Means {
    std::vector<double> values;
    double need = 0; ///< how far to go from the samples to these: from 0 to 1, and smooth in t
    double local_need = 0; ///< the same, as far as the samples put heat in the wrong place
  };
  [[nodiscard]] Means means(double t, std::vector<double> samples);

private:
  struct Sums;

  [[nodiscard]] std::vector<double> at_vertices(double t);
  [[nodiscard]] bool is_plain(double t);
  [[nodiscard]] double sampled_total(std::span<const double> samples) const;
  /// The formula with its parts in t alone worked out, which are often most of it.
  [[nodiscard]] Encloser &formula_at(double t);
  [[nodiscard]] Enclosure enclose(VariableBox box, double t);
  [[nodiscard]] ElementTree &tree() const { return *footprint_.elements; }
  Sums integrate(double t, double total);
  void restore_total(const Sums &sums, std::vector<double> &values) const;
  void give_notices(const Sums &sums) const;

  Place place_;
  const Footprint &footprint_;
  QuadratureContext *context_;
  PointSet points_;
  CachedFormula at_vertices_;
  Encloser formula_;
  std::optional<std::pair<double, Encloser>> at_one_time_;
  CompiledFormula compiled_; ///< for points other than the vertices
  bool is_patch_;            ///< a fixed jump on faces or on a line, whose means cost little
  double measure_ = 0;       ///< of the whole footprint
  double negligible_ = 0;    ///< beside the largest value in the run
  Motion *motion_ = nullptr;
  std::optional<PointTree> point_tree_; ///< for a formula that moves
};

} // namespace mrock
