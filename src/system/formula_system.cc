#include "system/formula_system.h"

#include "formulas/sliding.h"
#include "formulas/solution_terms.h"
#include "integrators/numerics/interval.h"
#include "integrators/steppers/stage_rule.h"

#include <fmt/format.h>
#include <set>

namespace mrock {
namespace {

/// Variable 0 is t.
constexpr unsigned first_unknown = 1;

std::vector<double> variables_at(double t, std::span<const double> y)
{
  std::vector<double> variables{t};
  variables.insert(variables.end(), y.begin(), y.end());
  return variables;
}

OdeSystem::Force force_of(std::vector<Expression> components)
{
  for (Expression &component : components)
    component = continued(component, first_unknown);
  std::vector<double> variables(components.size() + 1);
  return [components, variables](double t, std::span<const double> y,
                                 std::span<double> force) mutable {
    variables[0] = t;
    std::copy(y.begin(), y.end(), variables.begin() + first_unknown);
    for (std::size_t i = 0; i < force.size(); ++i)
      force[i] = components[i](variables);
  };
}

} // namespace

FormulaSystem::FormulaSystem(const OdeSettings &settings, const IntegratorSettings &time)
    : OdeSystem(settings.variables.size(), force_of(settings.fast.value),
                force_of(settings.slow.value)),
      settings_(settings), slack_share_(domain_slack(time.relative_tolerance)),
      lowest_(settings.initial_value), highest_(lowest_)
{
  const Index size = settings.variables.size();
  for (Index row = 0; row < size; ++row) {
    largest_.push_back(std::abs(settings.initial_value[row]));
    Expression whole;
    for (const auto *part : {&settings.fast, &settings.slow}) {
      const Expression force = continued(part->value[row], first_unknown);
      has_limited_domain_ |= force != part->value[row];
      whole = Expression::apply("+", whole, force);
      if (force.uses(first_unknown, size))
        components_.push_back({row, Encloser(force)});
    }
    if (Expression branch = whole.branch(first_unknown + row, first_unknown + row); branch != 0)
      switched_.push_back({row, whole, std::move(branch)});
  }

  const double just_after = Interval{time.start_time, time.end_time}.at(0);
  if (const std::string fault = diagnose(time.start_time, settings.initial_value);
      !fault.empty() && !diagnose(just_after, settings.initial_value).empty())
    throw InputError({}, fault);
}

void FormulaSystem::stage(double t, const Stage &stage)
{
  OdeSystem::stage(t, stage);
  pinned_.clear();
  for (const Switched &unknown : switched_) {
    std::vector<double> variables = variables_at(t, stage.current);
    const auto in_own_value = [&](const Expression &formula) {
      return [&](double time, double value) {
        variables[0] = time;
        variables[first_unknown + unknown.row] = value;
        return formula(variables);
      };
    };
    if (Slider()(stage, unknown.row, t, stage.current[unknown.row], in_own_value(unknown.branch),
                 in_own_value(unknown.force)))
      pinned_.push_back(unknown.row);
  }
}

void FormulaSystem::inner_stage(std::span<const double> drive, const Stage &stage)
{
  std::vector<double> pinned_values;
  pinned_values.reserve(pinned_.size());
  for (const Index row : pinned_)
    pinned_values.push_back(stage.extrapolation(row) + stage.step * drive[row]);
  OdeSystem::inner_stage(drive, stage);
  for (std::size_t k = 0; k < pinned_.size(); ++k)
    stage.next[pinned_[k]] = pinned_values[k];
}

void FormulaSystem::end_step(double begin, double end, std::span<const double> start,
                             std::span<double> y, std::span<double> error)
{
  const bool has_moving_threshold =
      std::any_of(switched_.begin(), switched_.end(),
                  [](const Switched &unknown) { return unknown.branch.uses(0); });
  std::vector<Enclosure> path{has_moving_threshold ? crossed_between(begin, end) : end};
  for (std::size_t i = 0; i < y.size(); ++i)
    path.push_back(crossed_between(start[i], y[i]));
  for (auto &[row, force] : components_) {
    if (std::find(pinned_.begin(), pinned_.end(), row) != pinned_.end())
      continue;
    // The fast part damps what it gets, and only a jump in it counts in full.
    const Enclosure bounds = force(path);
    const double unseen = (end - begin) * unseen_force(bounds);
    const double most = std::isinf(bounds.bending()) ? HUGE_VAL : std::abs(y[row] - start[row]);
    error[row] = std::max(std::abs(error[row]), std::min(unseen, most));
  }
}

void FormulaSystem::accept_step(const AcceptedStep &step)
{
  for (std::size_t i = 0; i < largest_.size(); ++i) {
    largest_[i] = std::max(largest_[i], std::abs(step.result[i]));
    lowest_[i] = std::min(lowest_[i], step.result[i]);
    highest_[i] = std::max(highest_[i], step.result[i]);
  }
}

void FormulaSystem::compile_slopes()
{
  FormulaGraph graph;
  std::vector variables{graph.input(0, true)};
  for (unsigned k = 0; k < largest_.size(); ++k)
    variables.push_back(graph.input(first_unknown + k));
  std::vector<FormulaGraph::Value> slopes;
  for (const auto &[row, force] : components_) {
    const FormulaGraph::Value value = graph.of(force.expression(), variables);
    std::set<unsigned> used;
    for (const Expression::Node &node : force.expression().nodes())
      if (node.is_variable() && node.variable >= first_unknown)
        used.insert(node.variable);
    for (const unsigned variable : used) {
      slopes.push_back(graph.derivative(value, variables[variable]));
      places_of_slopes_.push_back({row, variable - first_unknown});
    }
  }
  slopes_.emplace(graph, slopes);
}

void FormulaSystem::differentiate(double t, std::span<const double> y, double /*a*/,
                                  Matrix &jacobian)
{
  if (!slopes_)
    compile_slopes();
  std::vector<const double *> columns;
  for (const unsigned input : slopes_->inputs())
    columns.push_back(&y[input - first_unknown]);
  slopes_->set_uniform({&t, 1}, 1);
  slopes_->run(columns, 1);
  for (std::size_t k = 0; const auto &[row, column] : places_of_slopes_)
    if (const double slope = *slopes_->output(k++); std::isfinite(slope))
      jacobian[row][column] += slope;
}

SpectralRadii FormulaSystem::spectral_radii(double t, std::span<const double> y)
{
  if (has_limited_domain_ && !diagnose(t, y).empty())
    return undefined_radii;
  if (switched_.empty())
    return OdeSystem::spectral_radii(t, y);

  // A difference across a jump is no slope, so look from beside any that is near.
  std::vector<double> variables = variables_at(t, y);
  for (const Switched &unknown : switched_) {
    double &value = variables[first_unknown + unknown.row];
    const double distance = 1e-6 * *std::max_element(largest_.begin(), largest_.end());
    value -= distance;
    const double below = unknown.branch(variables);
    value += 2 * distance;
    value += unknown.branch(variables) != below ? distance : -distance;
  }
  return OdeSystem::spectral_radii(t, std::span(variables).subspan(first_unknown));
}

bool FormulaSystem::is_defined_nearby(const Expression &formula,
                                      std::vector<double> variables) const
{
  if (!has_limited_domain_)
    return false;
  for (const double sign : {1, -1}) {
    std::vector<double> all_moved = variables;
    for (std::size_t i = 0; i < largest_.size(); ++i) {
      double &moved = all_moved[first_unknown + i];
      moved += sign * slack_share_ * largest_[i];
      std::swap(variables[first_unknown + i], moved);
      const bool is_defined = formula.uses(first_unknown + i) && std::isfinite(formula(variables));
      std::swap(variables[first_unknown + i], moved);
      if (is_defined)
        return true;
    }
    if (std::isfinite(formula(all_moved)))
      return true;
  }
  return false;
}

std::string FormulaSystem::diagnose(double t, std::span<const double> y)
{
  const std::vector<double> variables = variables_at(t, y);
  for (const auto *part : {&settings_.fast, &settings_.slow})
    for (std::size_t i = 0; i < y.size(); ++i)
      if (const double force = part->value[i](variables);
          !std::isfinite(force) && !is_defined_nearby(part->value[i], variables))
        return part->place
            .error(fmt::format("its component for {0} is {1} at t = {2:.6g}, where {0} = {3:.6g}",
                               settings_.variables[i], std::isnan(force) ? "NaN" : "infinite", t,
                               y[i]))
            .what();
  return {};
}

void FormulaSystem::archive(const Archive &archive)
{
  OdeSystem::archive(archive);
  archive("largest", largest_);
  archive("lowest", lowest_);
  archive("highest", highest_);
}

} // namespace mrock
