#include "input/value_reader.h"

#include "base/limits.h"
#include "base/text.h"

#include "mesh/hash.h"

#include <fmt/format.h>

#include <bit>

#include <algorithm>
#include <cmath>

namespace mrock {

ValueReader::ValueReader(const Entry &constants, const std::vector<std::string> &variables)
    : symbols_{.variables = variables}
{
  for (const std::string &definition : split(constants.value, ',')) {
    if (definition.empty())
      continue;
    if (symbols_.constants.size() == limits::constants)
      throw constants.place.error(
          fmt::format("there are more than the limit of {}", limits::constants));
    const std::size_t equals = definition.find('=');
    if (equals == std::string::npos)
      throw constants.place.error(quote(definition) +
                                  " is not of the form name=value\nCommas "
                                  "separate the constants, and a decimal number takes a point.");
    const std::string name(trim(definition.substr(0, equals)));
    check_name(name, constants.place);
    const double value = number(constants, definition.substr(equals + 1));
    symbols_.constants[name] = value;
  }
}

void ValueReader::check_name(const std::string &name, const Place &place) const
{
  try {
    check_new_name(name, symbols_);
  } catch (const SyntaxError &error) {
    throw place.error(error.what());
  }
}

void ValueReader::define(const std::string &name, LookupTable table, const Place &place)
{
  check_name(name, place);
  symbols_.tables[name] = LookupTable::operation("table " + name, std::move(table));
}

void ValueReader::define(const std::string &name, const Entry &formula, const Place &place)
{
  check_name(name, place);
  symbols_.formulas[name] =
      expression(formula, formula.value, static_cast<std::size_t>(Dependence::anything));
}

void ValueReader::define(const std::string &name, std::shared_ptr<const GivenField> field)
{
  check_name(name, {"fields"});
  symbols_.formulas[name] = Expression::apply(
      operation_of(std::move(field)),
      {Expression::variable(0), Expression::variable(1), Expression::variable(2)});
}

Expression ValueReader::expression(const Entry &entry, std::string_view text,
                                   std::size_t count) const
{
  std::optional<double> seed;
  if (seed_ && count > var::z) {
    auto hash = std::bit_cast<std::uint64_t>(*seed_);
    for (const unsigned char letter : entry.place.name)
      hash = mix(hash, letter);
    seed = static_cast<double>(hash >> 11);
  }
  try {
    Expression expression = parse_expression(text, symbols_, seed);
    const auto dependence = static_cast<Dependence>(count);
    if (symbols_.has_gradients && uses_gradients(expression) &&
        dependence != Dependence::gradients && dependence != Dependence::anything &&
        symbols_.variables.size() < var::first_gradient)
      throw SyntaxError("only a Source or a Velocity can depend on a gradient");
    if ((dependence == Dependence::solution || dependence == Dependence::gradients) && has_peak() &&
        expression.uses(var::peak))
      throw SyntaxError("only a Conductivity, a Source or a Flux can depend on peak");
    if (expression.uses(count, symbols_.variables.size()))
      for (std::size_t i = count; i < symbols_.variables.size(); ++i)
        if (expression.uses(i))
          throw SyntaxError("this entry cannot depend on " + symbols_.variables[i]);
    constexpr std::size_t bytes_of_an_operation = 8 * sizeof(Expression::Node); // with its copies
    operations_ += expression.size() - 1;
    if (const std::size_t most =
            std::min(limits::all_expressions_size, limits::memory_bytes() / bytes_of_an_operation);
        operations_ > most)
      throw SyntaxError(fmt::format(
          "the formulas of the file expand to more than the limit of {} operations in all", most));
    if (own_species_)
      return expression.with(var::first_species + *own_species_, Expression::variable(var::u));
    return expression;
  } catch (const SyntaxError &error) {
    if (trim(text).empty())
      throw entry.place.error(error.what());
    throw entry.place.error(fmt::format("in {}, {}", quote(trim(text)), error.what()));
  }
}

Formula ValueReader::formula(const Entry &entry, Dependence dependence) const
{
  return {expression(entry, entry.value, static_cast<std::size_t>(dependence)), entry.place};
}

std::optional<Formula> ValueReader::optional_formula(const Entry &entry,
                                                     Dependence dependence) const
{
  return entry.value.empty() ? std::nullopt : std::optional(formula(entry, dependence));
}

ValueReader::OpenFormula ValueReader::open_formula(const Entry &entry) const
{
  ValueReader wider = *this;
  std::vector<std::string> &variables = wider.symbols_.variables;
  try {
    std::ranges::copy(unknown_names(entry.value, symbols_), std::back_inserter(variables));
  } catch (const SyntaxError &error) {
    throw entry.place.error(fmt::format("in {}, {}", quote(entry.value), error.what()));
  }
  return {{wider.expression(entry, entry.value, variables.size()), entry.place}, variables};
}

double ValueReader::number(const Entry &entry, std::string_view text) const
{
  const double value = expression(entry, text, 0)();
  if (!std::isfinite(value))
    throw entry.place.error(quote(trim(text)) + " is not a finite number");
  return value;
}

double ValueReader::positive(const Entry &entry, std::string_view text) const
{
  const double value = number(entry, text);
  if (value <= 0)
    throw entry.place.error(fmt::format("it must be positive, and is {}", value));
  return value;
}

unsigned ValueReader::whole(const Entry &entry, std::string_view text) const
{
  const double value = number(entry, text);
  const double nearest = std::round(value);
  if (std::abs(value - nearest) > 1e-12 * nearest || nearest > 4e9)
    throw entry.place.error(
        fmt::format("it must be a whole number from 0 to the limit of 4e9, and is {}", value));
  return static_cast<unsigned>(nearest);
}

bool ValueReader::is_automatic(const Entry &entry)
{
  const std::string word = fold(entry.value);
  return word.empty() || word == "auto" || word == "adaptive";
}

std::optional<double> ValueReader::optional_number(const Entry &entry) const
{
  if (is_automatic(entry))
    return std::nullopt;
  try {
    return number(entry);
  } catch (const InputError &error) {
    throw InputError({}, std::string(error.what()) + "\nGive a number, or auto.");
  }
}

std::vector<std::string> ValueReader::list(const Entry &entry, char separator)
{
  std::vector<std::string> pieces = split(entry.value, separator);
  if (pieces.size() > limits::list_entries)
    throw entry.place.error(
        fmt::format("there are more than the limit of {}", limits::list_entries));
  return pieces;
}

std::vector<std::string> ValueReader::components(const Entry &entry)
{
  const std::vector<std::string> pieces = list(entry, ';');
  return pieces.size() > 1 ? pieces : list(entry, ',');
}

std::size_t ValueReader::choice(const Entry &entry, const std::vector<std::string> &choices)
{
  const auto found = std::find(choices.begin(), choices.end(), fold(entry.value));
  if (found == choices.end())
    throw entry.place.error(
        fmt::format("{} is not known; {}", quote(entry.value), suggest(entry.value, choices)));
  return found - choices.begin();
}

bool ValueReader::flag(const Entry &entry)
{
  return choice(entry, {"false", "true", "no", "yes", "off", "on"}) % 2 == 1;
}

} // namespace mrock
