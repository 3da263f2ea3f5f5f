#pragma once

#include "physics/data/lumped_data.h"
#include "physics/terms/force_term.h"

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

  [[nodiscard]] ScaledProfile times(double factor) const { return {rows_, values_, factor, heat_}; }

  /// Lists it with this factor, unless it is empty.
  void list(double factor, std::vector<ScaledProfile> &list) const
  {
    if (!values_.empty())
      list.push_back(times(factor));
  }

private:
  std::vector<Index> rows_;
  std::vector<double> values_;
  double heat_ = 0;
};

/// The share of a step that has passed at time t.
inline double fraction_of(const Range &step, double t)
{
  return step.width() > 0 ? (t - step.low) / step.width() : 0;
}

/// A rate at some rows that is a parabola in the fraction of a step.
class ParabolicProfiles {
public:
  /// coefficient(k, power) is that of rows[k].
  template <typename Coefficient>
  void set(const LumpedData &data, const Range &step, std::span<const Index> rows,
           const Coefficient &coefficient)
  {
    step_ = step;
    std::vector<double> values(rows.size());
    for (int power = 0; power < 3; ++power) {
      for (std::size_t k = 0; k < rows.size(); ++k)
        values[k] = coefficient(k, power);
      powers_[power].clear();
      powers_[power].add(data, rows, values);
    }
  }

  void list(double t, std::vector<ScaledProfile> &list) const
  {
    for (double factor = 1; const Profile &power : powers_)
      power.list(std::exchange(factor, factor * fraction_of(step_, t)), list);
  }

private:
  Range step_;
  std::array<Profile, 3> powers_;
};

inline double parabola_at(const std::array<double, 3> &coefficients, double c)
{
  return coefficients[0] + c * (coefficients[1] + c * coefficients[2]);
}

/// Values at the start, the middle and the end of a step, and the parabola through them. That is an
/// order better than the methods need, and costs three evaluations a step in place of one a stage.
struct StepParabola {
  double begin = 0;
  double end = 0;
  std::array<std::vector<double>, 3> samples;

  template <typename Sample>
  void sample(double from, double to, Sample values_at)
  {
    begin = from;
    end = to;
    for (int k = 0; k < 3; ++k)
      samples[k] = values_at(std::lerp(from, to, k / 2.0));
  }

  [[nodiscard]] double fraction(double t) const { return fraction_of({begin, end}, t); }

  /// Those of the powers of the fraction, for entry i.
  [[nodiscard]] std::array<double, 3> coefficients_at(std::size_t i) const
  {
    const double a = samples[1][i] - samples[0][i];
    const double b = samples[2][i] - samples[0][i];
    return {samples[0][i], 4 * a - b, 2 * b - 4 * a};
  }

  [[nodiscard]] double value(std::size_t i, double t) const
  {
    return parabola_at(coefficients_at(i), fraction(t));
  }
  void evaluate(double t, std::vector<double> &values) const;
};

} // namespace mrock
