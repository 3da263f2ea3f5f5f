#include "app/problem.h"
#include "integrators/ode_system.h"
#include "integrators/stepper.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace mrock {
namespace {

OdeSystem::Force force_of(const std::vector<Expression> &components)
{
  return [&components, variables = std::vector<double>(components.size() + 1)](
             double t, std::span<const double> y, std::span<double> force) mutable {
    variables[0] = t;
    std::copy(y.begin(), y.end(), variables.begin() + 1);
    for (std::size_t i = 0; i < force.size(); ++i)
      force[i] = components[i](variables);
  };
}

class OdeProblem final : public Problem, private OdeSystem {
public:
  OdeProblem(const OdeSettings &settings, const IntegratorSettings &time)
      : OdeSystem(settings.variables.size(), force_of(settings.fast.value),
                  force_of(settings.slow.value)),
        settings_(settings)
  {
    for (const auto *part : {&settings.fast, &settings.slow})
      for (std::size_t row = 0; row < part->value.size(); ++row)
        if (part->value[row].jumps_in(1, settings.variables.size()))
          jumping_.emplace_back(row, &part->value[row]);
    const double just_after = Interval{time.start_time, time.end_time}.at(0);
    if (const std::string fault = diagnose(time.start_time, settings.initial_value);
        !fault.empty() && !diagnose(just_after, settings.initial_value).empty())
      throw InputError({}, fault);
  }

  SplitSystem &system() override { return *this; }
  [[nodiscard]] std::vector<double> initial_state() const override
  {
    return settings_.initial_value;
  }
  [[nodiscard]] std::span<const Index> numbers() const override { return fast_support(); }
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
  /// ROCK2's estimate may miss a jump that the solution crosses. A second difference cannot.
  void end_step(double begin, double end, std::span<const double> start, std::span<double> y,
                std::span<double> error) override
  {
    std::vector<double> variables(y.size() + 1, end);
    for (const auto &[row, component] : jumping_) {
      double difference = 0;
      for (const auto &[c, weight] : {std::pair(0.0, 1), {0.5, -2}, {1.0, 1}}) {
        for (std::size_t i = 0; i < y.size(); ++i)
          variables[i + 1] = std::lerp(start[i], y[i], c);
        difference += weight * (*component)(variables);
      }
      error[row] = std::abs(error[row]) + (end - begin) * std::abs(difference);
    }
  }

  std::string diagnose(double t, std::span<const double> y) override
  {
    std::vector<double> force(y.size());
    for (const auto *part : {&settings_.fast, &settings_.slow}) {
      force_of(part->value)(t, y, force);
      for (std::size_t i = 0; i < force.size(); ++i)
        if (!std::isfinite(force[i]))
          return part->place
              .error(fmt::format("its component for {0} is {1} at t = {2:.6g}, where {0} = {3:.6g}",
                                 settings_.variables[i], std::isnan(force[i]) ? "NaN" : "infinite",
                                 t, y[i]))
              .what();
    }
    return {};
  }

  const OdeSettings &settings_;
  std::vector<std::pair<std::size_t, const Expression *>> jumping_; ///< with their rows
};

} // namespace

std::unique_ptr<Problem> make_problem(const OdeSettings &settings, const IntegratorSettings &time)
{
  return std::make_unique<OdeProblem>(settings, time);
}

} // namespace mrock
