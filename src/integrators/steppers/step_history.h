#pragma once

#include "base/snapshot.h"

#include <array>
#include <span>
#include <vector>

namespace mrock {

/// The latest steps of a multistep method, as their lengths and the changes that they have made.
/// Changes keep their digits where the state has a large offset. Times count from the present.
class StepHistory {
public:
  static constexpr unsigned capacity = 5;
  using Weights = std::array<double, capacity>; ///< of the changes, with the latest first

  [[nodiscard]] unsigned size() const { return size_; }
  [[nodiscard]] double length(unsigned j) const { return lengths_[j]; }
  /// How long ago the state was that lies this many steps back.
  [[nodiscard]] double age(unsigned steps) const;

  void clear() { size_ = 0; }
  /// Takes the change by a swap.
  void push(double length, std::vector<double> &change);

  /// The polynomial of this degree through the latest states, less the present one, at a time.
  struct Polynomial {
    Weights value{}, slope{};
  };
  [[nodiscard]] Polynomial polynomial(unsigned degree, double t) const;

  /// Sets the sum of the changes with these weights.
  void combine(const Weights &weights, std::span<double> sum) const;

  void archive(const Archive &archive);

private:
  unsigned size_ = 0;
  std::array<double, capacity> lengths_{};
  std::array<std::vector<double>, capacity> changes_;
};

} // namespace mrock
