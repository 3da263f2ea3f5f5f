#pragma once

#include "base/stage.h"
#include "discretization/lumping.h"

namespace mrock {

/// The terms of sources and fluxes that depend on u. Each acts on its own row alone.
class Reactions {
public:
  explicit Reactions(const LumpedData &data);

  /// Those at the given rows alone, which are numbered by their positions there.
  Reactions(const LumpedData &data, std::span<const Index> rows);

  [[nodiscard]] bool empty() const { return parts_.empty(); }

  /// Adds them to a stage that has been taken.
  void add_to(double t, const Stage &stage);

  /// ROCK2's estimate may miss a jump that u crosses between `start` and `u`. A second difference
  /// cannot, so this adds one to the estimates.
  void add_jumps(double begin, double end, std::span<const double> start, std::span<const double> u,
                 std::span<double> error);

  /// The derivative of each row's terms in its own unknown, for a solution of this size.
  void differentiate(double t, std::span<const double> u, double size, std::vector<double> &slopes);

private:
  struct Part {
    std::vector<Index> rows;
    std::vector<double> weights;
    CachedFormula field;
  };

  void collect(const LumpedData &data, const std::vector<Index> &positions);

  std::vector<Part> parts_;
  std::vector<double> u_, values_;
};

} // namespace mrock
