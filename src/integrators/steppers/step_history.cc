#include "integrators/steppers/step_history.h"

#include "base/assertions.h"

#include <algorithm>
#include <numeric>

namespace mrock {

double StepHistory::age(unsigned steps) const
{
  return std::accumulate(lengths_.begin(), lengths_.begin() + steps, 0.0);
}

void StepHistory::push(double length, std::vector<double> &change)
{
  std::rotate(lengths_.begin(), lengths_.end() - 1, lengths_.end());
  std::rotate(changes_.begin(), changes_.end() - 1, changes_.end());
  lengths_[0] = length;
  changes_[0].swap(change);
  size_ = std::min(size_ + 1, capacity);
}

// The state m steps back is the present one less the first m changes, and has Lagrange's weight.
StepHistory::Polynomial StepHistory::polynomial(unsigned degree, double t) const
{
  MROCK_ASSERT(degree <= size_, "there are enough states for the polynomial");
  Polynomial sum;
  for (unsigned m = 1; m <= degree; ++m) {
    double value = 1;
    double slope = 0;
    for (unsigned other = 0; other <= degree; ++other)
      if (other != m) {
        const double distance = age(other) - age(m);
        slope = (slope * (t + age(other)) + value) / distance;
        value *= (t + age(other)) / distance;
      }
    for (unsigned j = 0; j < m; ++j) {
      sum.value[j] -= value;
      sum.slope[j] -= slope;
    }
  }
  return sum;
}

void StepHistory::combine(const Weights &weights, std::span<double> sum) const
{
  // One pass over all changes, with a weight of zero on the first for those that are missing.
  MROCK_ASSERT(size_ > 0, "there is a step");
  std::array<const double *, capacity> changes{};
  for (unsigned j = 0; j < capacity; ++j)
    changes[j] = changes_[j < size_ && weights[j] != 0 ? j : 0].data();
  for (std::size_t i = 0; i < sum.size(); ++i) {
    double value = 0;
    for (unsigned j = 0; j < capacity; ++j)
      value += weights[j] * changes[j][i];
    sum[i] = value;
  }
}

void StepHistory::archive(const Archive &archive)
{
  archive("size", size_);
  for (unsigned j = 0; j < capacity; ++j) {
    const Archive own = archive[std::to_string(j)];
    if (j >= size_) {
      lengths_[j] = 0;
      changes_[j].clear();
    }
    own("length", lengths_[j]);
    own("change", changes_[j], {.transfer = FieldKind::Transfer::conserve});
  }
}

} // namespace mrock
