#include "formulas/switch_times.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace mrock {
namespace {

/// A prime, so that the samples do not fall in step with a period.
constexpr unsigned intervals = 10'007;
constexpr std::size_t max_switches = 100'000;

/// In operations: enough for a table with thousands of rows. The step control meets the jumps that
/// are left, at the cost of rejected steps.
constexpr std::size_t max_work = 200'000'000;

class SwitchSearch {
public:
  SwitchSearch(unsigned time, double begin, double end)
      : time_(time), variables_(time + 1), begin_(begin), end_(end)
  {}

  void search(const Expression &expression)
  {
    if (is_spent() || !expression.uses(time_))
      return;
    for (Expression &part : expression.jumping_parts()) {
      work_ += part.size() + searched_.size();
      if (!is_spent() && is_in_time_alone(part) &&
          std::find(searched_.begin(), searched_.end(), part) == searched_.end())
        sample(searched_.emplace_back(std::move(part)));
    }
  }

  std::vector<double> times() &&
  {
    std::sort(times_.begin(), times_.end());
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
    return std::move(times_);
  }

private:
  [[nodiscard]] bool is_spent() const { return work_ > max_work || times_.size() >= max_switches; }

  [[nodiscard]] bool is_in_time_alone(const Expression &part) const
  {
    return (time_ == 0 || !part.uses(0, time_ - 1)) &&
           !part.uses(time_ + 1, std::numeric_limits<unsigned>::max());
  }

  double value(const Expression &part, double t)
  {
    work_ += part.size();
    variables_[time_] = t;
    const double result = part(variables_);
    return std::isnan(result) ? 0 : result;
  }

  void sample(const Expression &part)
  {
    const double margin = 1e-12 * (end_ - begin_);
    double low = begin_ + margin;
    double before = value(part, low);
    for (unsigned k = 1; k <= intervals && !is_spent(); ++k) {
      const double high = std::lerp(begin_, end_ - margin, 1.0 * k / intervals);
      const double after = value(part, high);
      if (after != before)
        times_.push_back(bisect(part, low, high));
      low = high;
      before = after;
    }
  }

  /// The first time at which the part no longer has its value at `low`.
  double bisect(const Expression &part, double low, double high)
  {
    const double before = value(part, low);
    for (int halving = 0; halving < 100 && std::nextafter(low, high) < high; ++halving) {
      const double middle = std::midpoint(low, high);
      (value(part, middle) == before ? low : high) = middle;
    }
    return high;
  }

  unsigned time_;
  std::vector<double> variables_;
  double begin_, end_;
  std::vector<Expression> searched_;
  std::vector<double> times_;
  std::size_t work_ = 0;
};

} // namespace

std::vector<double> switch_times(std::span<const Expression> expressions, unsigned time,
                                 double begin, double end)
{
  SwitchSearch search(time, begin, end);
  for (const Expression &expression : expressions)
    search.search(expression);
  return std::move(search).times();
}

std::vector<double> switch_times(const Expression &expression, unsigned time, double begin,
                                 double end)
{
  return switch_times(std::span(&expression, 1), time, begin, end);
}

} // namespace mrock
