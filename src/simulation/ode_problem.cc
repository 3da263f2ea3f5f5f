#include "simulation/problem.h"
#include "system/formula_system.h"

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
  [[nodiscard]] TableColumns table_columns() const override
  {
    return {{file_name::probes, settings_.variables}};
  }

  [[nodiscard]] std::string describe() const override
  {
    return fmt::format("ODE in {}\n", fmt::join(settings_.variables, ", "));
  }

  TableRows observe(double /*t*/, std::span<const double> y) override
  {
    return {{file_name::probes, {y.begin(), y.end()}}};
  }

  void add_results(Summary &summary, double /*t*/, std::span<const double> y) override
  {
    summary["state"] = std::vector(y.begin(), y.end());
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
