#include "model/table_ranges.h"

#include "formulas/enclosure.h"
#include "formulas/lookup_table.h"

#include <fmt/format.h>

namespace mrock {
namespace {

/// A formula of the problem, and where it applies.
struct Use {
  const Expression &expression;
  std::size_t species;
  const std::string &material; ///< empty outside a Material
  bool is_initial;             ///< it is evaluated only at the start
};

using UseVisitor = std::function<void(const Use &)>;

void visit_uses(const Species &species, std::size_t number, const UseVisitor &visit)
{
  std::string material;
  const auto scalar = [&](const std::optional<Formula> &formula, bool is_initial = false) {
    if (formula)
      visit({formula->expression, number, material, is_initial});
  };
  const auto tensor = [&](const std::optional<TensorFormula> &formula) {
    if (formula)
      for (const Expression &entry : formula->value)
        visit({entry, number, material, false});
  };
  const auto substance = [&](const MaterialSettings &data) {
    scalar(data.capacity);
    scalar(data.source);
    scalar(data.gradient_source);
    scalar(data.solubility);
    scalar(data.power);
    scalar(data.initial_value, true);
    tensor(data.conductivity);
    tensor(data.velocity);
  };
  substance(species.equation);
  scalar(species.exact_solution);
  for (const BoundarySettings &boundary : species.boundaries) {
    scalar(boundary.value);
    scalar(boundary.flux);
    scalar(boundary.power);
    scalar(boundary.emissivity);
    scalar(boundary.ambient);
    tensor(boundary.contact_conductance);
  }
  for (const PointSourceSettings &source : species.point_sources) {
    scalar(source.power);
    tensor(source.position);
  }
  for (const MaterialSettings &data : species.materials) {
    material = data.group.value;
    substance(data);
  }
}

void visit_uses(const Settings &settings, const UseVisitor &visit)
{
  if (const auto *const ode = std::get_if<OdeSettings>(&settings.problem)) {
    for (const auto *force : {&ode->fast, &ode->slow})
      for (const Expression &expression : force->value)
        visit({expression, 0, "", false});
    return;
  }
  const std::vector<Species> &all = std::get<DiffusionSettings>(settings.problem).model.species;
  for (std::size_t number = 0; number < all.size(); ++number)
    visit_uses(all[number], number, visit);
}

/// The variable of an expression, if it has exactly one.
std::optional<unsigned> only_variable(const Expression &expression)
{
  std::optional<unsigned> found;
  for (const Expression::Node &node : expression.nodes())
    if (node.is_variable()) {
      if (found && *found != node.variable)
        return std::nullopt;
      found = node.variable;
    }
  return found;
}

/// Collects how far the lookups in some formulas reach beyond their tables.
class Excursions {
public:
  /// The range of a variable, or nothing if its tables are not asked for.
  using RangeOf = std::function<std::optional<Range>(unsigned variable)>;

  /// An excursion below this share of a table's length does not count.
  explicit Excursions(double slack) : slack_(slack) {}

  void search(const Expression &expression, const RangeOf &range_of)
  {
    const auto is_lookup = [](const Expression::Node &node) {
      return node.operation != nullptr && node.operation->table != nullptr;
    };
    if (std::ranges::none_of(expression.nodes(), is_lookup))
      return;
    std::vector<Part> parts{{expression, {}}};
    while (!parts.empty()) {
      Part part = std::move(parts.back());
      parts.pop_back();
      const SharedOperation operation = part.expression.nodes().back().operation;
      std::vector<Expression> arguments = std::move(part.expression).arguments();
      if (operation != nullptr && operation->table != nullptr)
        follow(*operation->table, arguments[0], part.guards, range_of);
      std::vector<Guards> guards(arguments.size(), part.guards);
      if (operation != nullptr)
        add_guards(operation->name, arguments, guards);
      for (std::size_t k = 0; k < arguments.size(); ++k)
        if (arguments[k].size() > 1)
          parts.push_back({std::move(arguments[k]), std::move(guards[k])});
    }
  }

  [[nodiscard]] std::vector<std::string> notices() const
  {
    std::vector<std::string> texts;
    for (const auto &[table, found] : found_) {
      const auto &[rows, beyond] = found;
      texts.push_back(fmt::format(
          "The run leaves the range of Table {}: its rows go from {:.10g} to {:.10g}, and its "
          "argument reaches {}. "
          "The value at the end is held there. Add rows, or write that row twice if this is meant.",
          table, rows.low, rows.high,
          beyond.low < rows.low && beyond.high > rows.high
              ? fmt::format("{:.10g} and {:.10g}", beyond.low, beyond.high)
              : fmt::format("{:.10g}", beyond.low < rows.low ? beyond.low : beyond.high)));
    }
    return texts;
  }

private:
  using Guards = std::vector<Expression>; ///< a part matters only where none of them is zero

  struct Part {
    Expression expression;
    Guards guards;
  };

  struct Found {
    Range rows;
    Range beyond = Range::nothing();
  };

  /// Adds the switches among the factors of an expression. Long ones are left out, to bound the
  /// work.
  static void add_switches(const Expression &factor, Guards &guards)
  {
    constexpr std::size_t longest = 100;
    constexpr std::size_t most = 20;
    if (factor.size() == 1 || factor.size() > longest || guards.size() >= most)
      return;
    if (factor.operation() == "*" || factor.operation() == "&&")
      for (const Expression &inner : factor.arguments())
        add_switches(inner, guards);
    else if (only_variable(factor) && factor.jumps_in(0, var::last_species))
      guards.push_back(factor);
  }

  static void add_guards(std::string_view operation, const std::vector<Expression> &arguments,
                         std::vector<Guards> &guards)
  {
    if (operation == "*") {
      add_switches(arguments[0], guards[1]);
      add_switches(arguments[1], guards[0]);
    } else if (operation == "if") {
      add_switches(arguments[0], guards[1]);
      add_switches(Expression::apply("==", arguments[0], 0), guards[2]);
    }
  }

  void follow(const LookupTable &table, Expression argument, const Guards &guards,
              const RangeOf &range_of)
  {
    const auto &[name, covered] = table.coverage();
    const std::optional<unsigned> variable = only_variable(argument);
    if (!variable || covered == Range::everything())
      return;
    const std::optional<Range> range = range_of(*variable);
    if (!range || !std::isfinite(range->width()) || range->width() < 0)
      return;
    for (const Expression &guard : guards)
      if (only_variable(guard) == variable)
        argument = Expression::apply("if", {guard, argument, table.rows().centre()});
    Encloser bounds(argument.with(*variable, Expression::variable(var::t)));
    VariableBox box{};
    box[var::t] = *range;
    const double margin = slack_ * table.rows().width() + 1e-14 * table.rows().magnitude();
    const auto is_beyond = [&, allowed = covered](double x) {
      return x < allowed.low - margin || x > allowed.high + margin;
    };
    if (const Range all = bounds.over(box).value; !is_beyond(all.low) && !is_beyond(all.high))
      return;
    Range reached = extreme_values(bounds, box);
    for (const double end : {range->low, range->high})
      if (const double value = value_at(bounds.expression(), std::array{0.0}, end);
          std::isfinite(value))
        reached.include(value);
    for (const double x : {reached.low, reached.high})
      if (std::isfinite(x) && is_beyond(x))
        found_.try_emplace(name, Found{table.rows()}).first->second.beyond.include(x);
  }

  double slack_;
  std::map<std::string, Found> found_; ///< by table
};

} // namespace

std::vector<std::string> tables_left_in_time(const Settings &settings, const Range &times)
{
  const unsigned time = std::holds_alternative<OdeSettings>(settings.problem) ? 0 : var::t;
  Excursions excursions(1e-9);
  visit_uses(settings, [&](const Use &use) {
    excursions.search(use.expression, [&](unsigned variable) -> std::optional<Range> {
      if (variable != time)
        return std::nullopt;
      return use.is_initial ? Range(times.low) : times;
    });
  });
  return excursions.notices();
}

std::vector<std::string> tables_left_by_solution(const Settings &settings,
                                                 const RangeOfUnknown &range_of)
{
  const unsigned first =
      std::holds_alternative<OdeSettings>(settings.problem) ? 1 : var::first_species;
  Excursions excursions(0.01); // a solution that starts at a table's end may undershoot it
  visit_uses(settings, [&](const Use &use) {
    excursions.search(use.expression, [&](unsigned variable) -> std::optional<Range> {
      if (first == var::first_species && variable >= var::first_gradient)
        return std::nullopt;
      if (variable >= first)
        return range_of(variable - first, use.material);
      if (variable == var::u)
        return range_of(use.species, use.material);
      return std::nullopt;
    });
  });
  return excursions.notices();
}

} // namespace mrock
