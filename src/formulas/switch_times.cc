#include "formulas/switch_times.h"

#include "formulas/enclosure.h"

#include <algorithm>
#include <limits>
#include <numeric>

namespace mrock {
namespace {

/// Each switch ends a step and is kept in memory, so the search stops at this many.
constexpr std::size_t max_switches = 100'000;
constexpr int max_halvings = 110; ///< only a switch at t = 0 needs them all

/// In operations on enclosures: enough for a table with thousands of rows. The steps find the jumps
/// that are left as they find any other event, at the cost of some thirty steps each.
constexpr std::size_t max_work = 40'000'000;

class SwitchSearch {
public:
  SwitchSearch(unsigned time, double begin, double end)
      : time_(time), margin_(1e-30 * (end - begin)), begin_(begin), end_(end)
  {}

  void search(const Expression &expression)
  {
    if (is_spent() || !expression.uses(time_))
      return;
    for (Expression &part : expression.jumping_parts(Expression::Tables::kinks)) {
      work_ += (part.size() + searched_.size()) / 8;
      if (is_spent() || !is_in_time_alone(part) ||
          std::find(searched_.begin(), searched_.end(), part) != searched_.end())
        continue;
      Encloser encloser(searched_.emplace_back(std::move(part)));
      const double first = std::nextafter(begin_ + margin_, end_);
      const double last = std::nextafter(end_ - margin_, begin_);
      bisect(encloser, sample(encloser, first), sample(encloser, last), max_halvings);
    }
  }

  std::vector<double> times() &&
  {
    std::sort(times_.begin(), times_.end());
    times_.erase(std::unique(times_.begin(), times_.end()), times_.end());
    return std::move(times_);
  }

private:
  struct Sample {
    double t;
    double value;
  };

  [[nodiscard]] bool is_spent() const { return work_ > max_work || times_.size() >= max_switches; }

  [[nodiscard]] bool is_in_time_alone(const Expression &part) const
  {
    return (time_ == 0 || !part.uses(0, time_ - 1)) &&
           !part.uses(time_ + 1, std::numeric_limits<unsigned>::max());
  }

  static Sample sample(const Encloser &part, double t)
  {
    const double value = part.expression()(std::array{t, t, t, t, t});
    return {t, std::isnan(value) ? 0 : value};
  }

  /// Lists each first time, after `low` and up to `high`, at which the part has a new value.
  void bisect(Encloser &part, const Sample &low, const Sample &high, int halvings_left)
  {
    const double middle = std::midpoint(low.t, high.t);
    if (is_spent())
      return;
    if (halvings_left == 0 || middle <= low.t || middle >= high.t) {
      if (low.value != high.value)
        times_.push_back(high.t);
      return;
    }
    if (low.value == high.value) {
      work_ += part.expression().size();
      const Enclosure t = Enclosure::along(0, low.t, high.t);
      if (part(std::array{t, t, t, t, t}).value.is_point())
        return;
    }
    const Sample between = sample(part, middle);
    bisect(part, low, between, halvings_left - 1);
    bisect(part, between, high, halvings_left - 1);
  }

  unsigned time_;
  double margin_;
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
