#pragma once

#include "integrators/numerics/error_scale.h"

namespace mrock {

/// A Tolerance for each component of a state.
struct Tolerances {
  std::vector<Tolerance> components;
  std::size_t rows = 0; ///< of each, on this process

  [[nodiscard]] double relative() const { return components.front().relative; }
  [[nodiscard]] const Tolerance &of(std::size_t unknown) const
  {
    return components[components.size() == 1 ? 0 : unknown / rows];
  }
  [[nodiscard]] double allowed(std::size_t unknown, double y) const
  {
    return of(unknown).allowed(y);
  }
};

/// An Extent for each component.
struct Extents {
  std::vector<Extent> components;

  static Extents of(const ReductionRole &processes, std::size_t count,
                    std::span<const double> before, std::span<const double> y);

  /// That of all together.
  [[nodiscard]] Extent whole() const;
};

/// An ErrorScale for each component, so that each keeps its accuracy whatever its unit.
/// The Run owns it. It calls record() at each restart and after each accepted step, and asks for
/// the tolerance of each attempt in between.
class StateScale {
public:
  StateScale(const IntegratorSettings &settings, double natural_change,
             const std::vector<StateComponent> &traits, std::size_t unknowns);

  std::vector<ErrorScale> components;

  [[nodiscard]] std::size_t rows() const { return rows_; }

  /// The unknowns of component k.
  template <typename Value>
  [[nodiscard]] std::span<Value> part(std::span<Value> all, std::size_t k) const
  {
    return all.subspan(k * rows_, rows_);
  }

  /// As in ErrorScale. The rounding is a share of each component's magnitude.
  void set_natural_change(double share);
  void record(const Extents &extents, double tau);
  [[nodiscard]] Extents extents() const;
  [[nodiscard]] double largest_so_far() const;
  [[nodiscard]] Tolerances tolerance(double t, const Extents &next, double rounding) const;
  [[nodiscard]] Tolerances tolerance(double t) const;

  /// The k-th product of a chain starts like t^k, and no step is short beside that. So early in a
  /// run, a product is measured against the size that it will have at twice the time. The two ages
  /// of the run are those at the ends of the step.
  void anticipate_products(double age, double next_age, const Extents &next,
                           Tolerances &tolerance) const;

  void archive(const Archive &archive);

private:
  std::size_t rows_;
  std::vector<bool> is_product_;
  double last_early_age_; ///< up to which products are anticipated: a hundredth of the run
};

} // namespace mrock
