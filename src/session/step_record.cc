#include "session/step_record.h"

#include <algorithm>
#include <cmath>

namespace mrock {

namespace {

/// Well above the relative steps of SciPy's differences.
constexpr double nearness = 1e-4;

/// A run leaves the record once its own estimate exceeds this, and the recorded one by this factor.
constexpr double slack = 2;

} // namespace

bool StepRecord::is_near(const Constants &constants) const
{
  return constants != constants_ &&
         std::ranges::equal(constants, constants_, [](const auto &a, const auto &b) {
           return a.first == b.first && std::abs(a.second - b.second) <=
                                            nearness * (b.second == 0 ? 1 : std::abs(b.second));
         });
}

std::function<double(double)> StepRecord::for_run_with(const Constants &constants)
{
  if (!is_near(constants)) {
    constants_ = constants;
    errors_ = std::make_shared<std::vector<double>>();
    return [errors = errors_](double error) { return errors->emplace_back(error); };
  }
  // The two runs of a mesh that adapts have copies of this function, and share its position.
  return [errors = errors_, next = std::make_shared<std::size_t>(0)](double error) {
    if (*next < errors->size() && error <= slack * std::max((*errors)[*next], 1.0))
      return (*errors)[(*next)++];
    *next = errors->size();
    return error;
  };
}

} // namespace mrock
