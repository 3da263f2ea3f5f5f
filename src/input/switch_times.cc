#include "input/switch_times.h"

#include <cmath>
#include <limits>

namespace mrock {
namespace {

/// A prime, so that the samples do not fall in step with a period.
constexpr unsigned intervals = 10'007;
constexpr std::size_t max_switches = 100'000;

} // namespace

std::vector<double> switch_times(const Expression &expression, unsigned time, double begin,
                                 double end)
{
  std::vector<double> times;
  std::vector<double> variables(time + 1);
  const double margin = 1e-12 * (end - begin);
  for (const Expression &part : expression.jumping_parts()) {
    if ((time > 0 && part.uses(0, time - 1)) ||
        part.uses(time + 1, std::numeric_limits<int>::max()))
      continue;
    const auto value = [&](double t) {
      variables[time] = t;
      const double result = part(variables);
      return std::isnan(result) ? 0 : result;
    };
    double low = begin + margin;
    for (unsigned k = 1; k <= intervals && times.size() < max_switches; ++k) {
      const double sample = std::lerp(begin, end - margin, 1.0 * k / intervals);
      const double before = value(low);
      if (value(sample) != before) {
        double high = sample;
        for (int halving = 0; halving < 100; ++halving) {
          const double middle = (low + high) / 2;
          (value(middle) == before ? low : high) = middle;
        }
        times.push_back(high);
      }
      low = sample;
    }
  }
  return times;
}

} // namespace mrock
