#include "app/problem.h"
#include "discretization/formula_system.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace mrock {
namespace {

class OdeProblem final : public Problem {
public:
  OdeProblem(const OdeSettings &settings, const IntegratorSettings &time)
      : settings_(settings), system_(settings, time)
  {}

  SplitSystem &system() override { return system_; }
  [[nodiscard]] std::vector<double> initial_state() const override
  {
    return settings_.initial_value;
  }
  [[nodiscard]] std::span<const Index> numbers() const override { return system_.fast_support(); }
  [[nodiscard]] std::vector<std::string> probe_names() const override
  {
    return settings_.variables;
  }

  [[nodiscard]] std::string describe() const override
  {
    return fmt::format("ODE in {}\n", fmt::join(settings_.variables, ", "));
  }

  [[nodiscard]] std::vector<double> probe_values(std::span<const double> y) const override
  {
    return {y.begin(), y.end()};
  }

  void add_results(Summary &summary, double /*t*/, std::span<const double> y) const override
  {
    summary["state"] = probe_values(y);
  }

private:
  const OdeSettings &settings_;
  FormulaSystem system_;
};

} // namespace

std::unique_ptr<Problem> make_problem(const OdeSettings &settings, const IntegratorSettings &time)
{
  return std::make_unique<OdeProblem>(settings, time);
}

} // namespace mrock
