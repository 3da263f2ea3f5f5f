#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace mrock {

/// Lets a run repeat the steps of an earlier one whose constants were almost the same.
///
/// Where the solution has kinks in time, as at a melting front, the step control magnifies the
/// least change of the input. Two runs then differ by their errors, which drowns a difference
/// quotient. With the same steps they differ only as their solutions do.
class StepRecord {
public:
  using Constants = std::map<std::string, double>;

  /// Gives IntegratorSettings::revise_error for a run. That follows the record if its constants are
  /// near those of the record, and else becomes the new record.
  [[nodiscard]] std::function<double(double)> for_run_with(const Constants &constants);

private:
  [[nodiscard]] bool is_near(const Constants &constants) const;

  Constants constants_;
  std::shared_ptr<std::vector<double>> errors_; ///< of each attempt
};

} // namespace mrock
