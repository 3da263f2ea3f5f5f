#pragma once

#include "discretization/lumping.h"
#include "discretization/terms/force_term.h"

namespace mrock {

/// A value for some rows. One for many is stored for all, so that the kernels can add it.
class Profile {
public:
  [[nodiscard]] static bool is_dense(const LumpedData &data, std::span<const Index> rows)
  {
    return 8 * rows.size() > data.mass.size();
  }

  /// Fills an empty profile, or adds to a dense one.
  void add(const LumpedData &data, std::span<const Index> rows, std::span<const double> values);

  /// Makes it empty, and keeps its memory.
  void clear();

  [[nodiscard]] bool is_dense() const { return rows_.empty() && !values_.empty(); }

  /// Lists it with this factor, unless it is empty.
  void list(double factor, std::vector<ScaledProfile> &list) const
  {
    if (!values_.empty())
      list.push_back({rows_, values_, factor, heat_});
  }

private:
  std::vector<Index> rows_;
  std::vector<double> values_;
  double heat_ = 0;
};

/// Values at the start, the middle and the end of a step, and the parabola through them. That is an
/// order better than the methods need, and costs three evaluations a step in place of one a stage.
struct StepParabola {
  double begin = 0;
  double end = 0;
  std::array<std::vector<double>, 3> samples;

  template <typename Sample>
  void sample(double from, double to, const Sample &values_at)
  {
    begin = from;
    end = to;
    for (int k = 0; k < 3; ++k)
      samples[k] = values_at(std::lerp(from, to, k / 2.0));
  }

  [[nodiscard]] double fraction(double t) const
  {
    return end > begin ? (t - begin) / (end - begin) : 0;
  }

  /// The coefficients of this power of the fraction.
  [[nodiscard]] std::vector<double> coefficients(int power) const;

  void evaluate(double t, std::vector<double> &values) const;
};

} // namespace mrock
