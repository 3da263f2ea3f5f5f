#include "simulation/problem.h"
#include "system/formula_system.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>
#include <numeric>

namespace mrock {
namespace {

class OdeProblem final : public Problem {
public:
  OdeProblem(const OdeSettings &settings, const IntegratorSettings &time)
      : settings_(settings), time_(time), system_(std::in_place, settings, time),
        numbers_(settings.variables.size())
  {
    std::iota(numbers_.begin(), numbers_.end(), 0);
  }

  SplitSystem &system() override { return *system_; }
  void rebuild(double /*now*/) override { system_.emplace(settings_, time_); }
  [[nodiscard]] std::vector<std::string> field_names() const override
  {
    return settings_.variables;
  }

  [[nodiscard]] std::vector<double> field(std::size_t k, std::span<const double> y) override
  {
    return {y[k]};
  }

  void set_field(std::size_t k, std::span<const double> values, std::span<double> y) override
  {
    y[k] = values[0];
  }
  [[nodiscard]] std::vector<double> initial_state() const override
  {
    return settings_.initial_value;
  }
  [[nodiscard]] std::span<const GlobalIndex> numbers() const override { return numbers_; }
  [[nodiscard]] TableColumns table_columns() const override
  {
    return {{file_name::probes, settings_.variables}};
  }

  [[nodiscard]] std::string describe() const override
  {
    return fmt::format("ODE in {}\n", fmt::join(settings_.variables, ", "));
  }

  [[nodiscard]] Range values_so_far(std::size_t unknown,
                                    const std::string & /*material*/) const override
  {
    return system_->values_so_far(unknown);
  }

  TableRows measure(double /*t*/, std::span<const double> y) override
  {
    return {{file_name::probes, {y.begin(), y.end()}}};
  }

  void add_results(Summary &summary, double /*t*/, std::span<const double> y) override
  {
    summary["state"] = std::vector(y.begin(), y.end());
  }

private:
  const OdeSettings &settings_;
  const IntegratorSettings &time_;
  std::optional<FormulaSystem> system_;
  std::vector<GlobalIndex> numbers_;
};

} // namespace

std::unique_ptr<Problem> make_problem(const OdeSettings &settings, const IntegratorSettings &time)
{
  return std::make_unique<OdeProblem>(settings, time);
}

} // namespace mrock
