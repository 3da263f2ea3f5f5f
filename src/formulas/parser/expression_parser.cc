#include "formulas/parser/expression_parser.h"

#include "base/limits.h"
#include "base/text.h"
#include "formulas/formula.h"
#include "formulas/parser/expression_screen.h"

#include <fmt/format.h>
#include <muParser.h>

#include <algorithm>
#include <list>
#include <numbers>
#include <utility>

namespace mrock {
namespace {

constexpr std::size_t max_name_length = 90; // muParser stops at 100

/// Functions of any number of arguments, which become chains of operations on two.
constexpr std::array<std::string_view, 4> chains{"min", "max", "sum", "avg"};

/// The arity of each function by its name; -1 for any number of arguments.
const std::map<std::string, int> &functions()
{
  static const auto table = [] {
    std::map<std::string, int> arities;
    for (const Operation &operation : all_operations())
      if (is_name_character(operation.name[0]))
        arities[std::string(operation.name)] = static_cast<int>(operation.arity);
    for (const std::string_view name : chains)
      arities[std::string(name)] = -1;
    return arities;
  }();
  return table;
}

/// muParser only compiles, so its functions are blanks that carry their names.
void define_functions(mu::Parser &parser)
{
  parser.ClearFun();
  for (const auto &[name, arity] : functions()) {
    void *tag = const_cast<char *>(name.c_str());
    if (arity == 1)
      parser.DefineFunUserData(
          name, +[](void *, double) { return 0.0; }, tag);
    else if (arity == 2)
      parser.DefineFunUserData(
          name, +[](void *, double, double) { return 0.0; }, tag);
    else if (arity == 3)
      parser.DefineFunUserData(
          name, +[](void *, double, double, double) { return 0.0; }, tag);
    else
      parser.DefineFunUserData(
          name, +[](void *, const double *, int) { return 0.0; }, tag);
  }
}

Expression call(std::string_view name, std::vector<Expression> arguments)
{
  if (std::find(chains.begin(), chains.end(), name) == chains.end())
    return Expression::apply(name, std::move(arguments));
  Expression result = std::move(arguments[0]);
  for (std::size_t k = 1; k < arguments.size(); ++k)
    result = Expression::apply(name.starts_with('m') ? name : "+", std::move(result),
                               std::move(arguments[k]));
  if (name == "avg")
    return Expression::apply("/", std::move(result), static_cast<double>(arguments.size()));
  return result;
}

/// What muParser takes for variables. Each holds its own position here.
struct Leaves {
  std::list<double> storage;
  std::vector<Expression> trees;

  void define(mu::Parser &parser, const std::string &name, Expression tree)
  {
    parser.DefineVar(name, &storage.emplace_back(trees.size()));
    trees.push_back(std::move(tree));
  }
};

void check_expanded_size(std::size_t size)
{
  if (size > limits::expression_size)
    throw SyntaxError(
        fmt::format("its named formulas expand to more than the limit of {} operations",
                    limits::expression_size));
}

Expression tree_of(const mu::ParserByteCode &code, const Symbols &symbols, const Leaves &leaves)
{
  static const std::map<mu::ECmdCode, std::string_view> operators{
      {mu::cmLE, "<="},   {mu::cmGE, ">="},   {mu::cmNEQ, "!="}, {mu::cmEQ, "=="}, {mu::cmLT, "<"},
      {mu::cmGT, ">"},    {mu::cmADD, "+"},   {mu::cmSUB, "-"},  {mu::cmMUL, "*"}, {mu::cmDIV, "/"},
      {mu::cmPOW, "pow"}, {mu::cmLAND, "&&"}, {mu::cmLOR, "||"}};
  std::vector<Expression> stack;
  const auto reduce = [&](std::string_view name, std::size_t count) {
    std::vector<Expression> arguments(std::make_move_iterator(stack.end() - count),
                                      std::make_move_iterator(stack.end()));
    stack.resize(stack.size() - count);
    const auto table = symbols.tables.find(std::string(name));
    stack.push_back(table != symbols.tables.end()
                        ? Expression::apply(table->second, std::move(arguments))
                        : call(name, std::move(arguments)));
  };

  for (std::size_t size = 0; const mu::SToken &token : std::span(code.GetBase(), code.GetSize())) {
    if (token.Cmd == mu::cmVAL) {
      stack.emplace_back(token.Val.data2);
    } else if (token.Cmd == mu::cmVAR) {
      stack.push_back(leaves.trees[static_cast<std::size_t>(*token.Val.ptr)]);
      check_expanded_size(size += stack.back().size());
    } else if (token.Cmd == mu::cmENDIF) {
      reduce("if", 3);
    } else if (token.Cmd == mu::cmFUNC && token.Fun.cb._pUserData != nullptr) {
      reduce(static_cast<const char *>(token.Fun.cb._pUserData), std::abs(token.Fun.argc));
    } else if (token.Cmd == mu::cmFUNC) { // a sign
      stack.emplace_back(token.Fun.cb.call_fun<1>(1.0));
      reduce("*", 2);
    } else if (operators.contains(token.Cmd)) {
      reduce(operators.at(token.Cmd), 2);
    }
  }
  return std::move(stack.back());
}

/// Defining the functions takes longer than most expressions do, so one parser serves them all.
mu::Parser &blank_parser(const std::set<std::string> &called, const Symbols &symbols)
{
  thread_local mu::Parser parser;
  thread_local bool is_prepared = false;
  if (!std::exchange(is_prepared, true)) {
    parser.EnableOptimizer(false);
    define_functions(parser);
  }
  for (const std::string &name : called)
    if (const auto table = symbols.tables.find(name); table != symbols.tables.end()) {
      parser.DefineFunUserData(
          name, +[](void *, double) { return 0.0; }, const_cast<char *>(table->first.c_str()));
      is_prepared = false; // the next expression may have another use for the name
    }
  parser.ClearConst();
  parser.ClearVar();
  return parser;
}

template <typename Map>
std::vector<std::string> keys_of(const Map &map)
{
  std::vector<std::string> keys;
  keys.reserve(map.size());
  for (const auto &[key, value] : map)
    keys.push_back(key);
  return keys;
}

const std::map<std::string, double> &built_in_constants()
{
  using std::numbers::pi;
  static const std::map<std::string, double> constants{
      {"pi", pi}, {"Pi", pi}, {"_pi", pi}, {"_e", std::numbers::e}};
  return constants;
}

bool is_function(const std::string &name, const Symbols &symbols)
{
  return functions().contains(name) || symbols.tables.contains(name);
}

SyntaxError unknown_name(const std::string &name, const Symbols &symbols)
{
  if (name == "random")
    return SyntaxError{"random needs its brackets, as random()"};
  if (is_function(name, symbols))
    return SyntaxError{fmt::format("the function {} needs its argument in brackets", name)};
  if (name == "T" && std::ranges::count(symbols.variables, "u") > 0)
    return SyntaxError{"the name \"T\" is unknown here; the solution is u, and the time is t"};
  std::vector<std::string> known = symbols.variables;
  std::erase(known, "");
  known.emplace_back("pi");
  for (const auto &[formula, tree] : symbols.formulas)
    known.push_back(formula);
  for (const auto &[constant, value] : symbols.constants)
    known.push_back(constant);
  return SyntaxError{
      fmt::format("the name {} is unknown here; {}", quote(name), suggest(name, known))};
}

bool is_symbol(const std::string &name, const Symbols &symbols)
{
  return symbols.constants.contains(name) || symbols.formulas.contains(name) ||
         std::count(symbols.variables.begin(), symbols.variables.end(), name) > 0;
}

void check_function(const std::string &name, const Symbols &symbols)
{
  if (is_function(name, symbols))
    return;
  if (const auto reason = symbols.withheld.find(name); reason != symbols.withheld.end())
    throw SyntaxError(reason->second);
  if (is_symbol(name, symbols) || built_in_constants().contains(name))
    throw SyntaxError(fmt::format("{0} is not a function; for a product, write {0}*(...)", name));
  if (name == "random")
    throw SyntaxError("random() takes no argument; the entry Seed changes its values");
  std::vector<std::string> known = keys_of(symbols.tables);
  for (const std::string &column : known)
    if (column.starts_with(name + "_"))
      throw SyntaxError(
          fmt::format("the table {} has a function for each column, such as {}", name, column));
  for (const auto &[function, arity] : functions())
    known.push_back(function);
  throw SyntaxError(
      fmt::format("the function {} is unknown; {}", quote(name), suggest(name, known)));
}

/// Defines just these names, since there may be thousands of symbols. What it returns must outlive
/// the compiled code.
Leaves define_names(mu::Parser &parser, std::set<std::string> names, const Symbols &symbols)
{
  const auto define_constants = [&](const std::map<std::string, double> &constants) {
    std::erase_if(names, [&](const std::string &name) {
      if (constants.contains(name))
        parser.DefineConst(name, constants.at(name));
      return constants.contains(name);
    });
  };
  define_constants(symbols.constants);
  Leaves leaves;
  for (unsigned i = 0; i < symbols.variables.size(); ++i) {
    if (names.empty())
      break;
    if (names.erase(symbols.variables[i]) > 0)
      leaves.define(parser, symbols.variables[i], Expression::variable(i));
  }
  std::size_t size = 0;
  std::erase_if(names, [&](const std::string &name) {
    const auto formula = symbols.formulas.find(name);
    if (formula == symbols.formulas.end())
      return false;
    check_expanded_size(size += formula->second.size());
    leaves.define(parser, name, formula->second);
    return true;
  });
  define_constants(built_in_constants());
  if (!names.empty())
    throw unknown_name(*names.begin(), symbols);
  return leaves;
}

Expression draw(double seed, double number)
{
  const Expression place = Expression::apply(
      noise_operation, {Expression::variable(0), Expression::variable(1), Expression::variable(2)});
  return Expression::apply(noise_operation, {place, seed, number});
}

/// A table of the user's wins over such a name.
std::set<std::string> gradient_functions(const Symbols &symbols)
{
  std::set<std::string> names;
  for (const std::string_view name : var::gradient_names)
    if (symbols.has_gradients && !symbols.tables.contains(std::string(name)))
      names.emplace(name);
  return names;
}

Expression gradient(const std::string &function, const std::string &unknown, const Symbols &symbols)
{
  // The one unknown u counts as the first species, and has only `peak` after it.
  const bool is_alone = symbols.variables[var::u] == "u";
  const auto unknowns = is_alone ? std::span(symbols.variables).subspan(var::u, 1)
                                 : std::span(symbols.variables).subspan(var::first_species);
  const auto found = std::ranges::find(unknowns, unknown);
  if (found == unknowns.end())
    throw SyntaxError(
        fmt::format("{} takes the name of an unknown, and {} is none", function, quote(unknown)));
  return Expression::variable(
      var::first_gradient + var::gradient_names.size() * (found - unknowns.begin()) +
      (std::ranges::find(var::gradient_names, function) - var::gradient_names.begin()));
}

std::string explain(const mu::ParserError &error)
{
  const auto function = functions().find(error.GetToken());
  if (function == functions().end())
    return error.GetMsg().substr(0, 200);
  const auto &[name, arity] = *function;
  return fmt::format("the function {} takes {} argument{}", name, arity, arity == 1 ? "" : "s");
}

} // namespace

Expression parse_expression(std::string_view text, const Symbols &symbols,
                            std::optional<double> seed)
{
  ScreenedExpression screened = screen_expression(text, gradient_functions(symbols));
  for (const std::string &name : screened.functions)
    check_function(name, symbols);
  try {
    mu::Parser &parser = blank_parser(screened.functions, symbols);
    Leaves leaves = define_names(parser, std::move(screened.names), symbols);
    if (!screened.draws.empty() && !seed)
      throw SyntaxError("random() depends on the position, and this entry cannot");
    for (double number = 0; const std::string &name : screened.draws)
      leaves.define(parser, name, draw(*seed, number++));
    for (const auto &[name, call] : screened.gradients)
      leaves.define(parser, name, gradient(call.first, call.second, symbols));
    parser.SetExpr(screened.text);
    parser.Eval();
    return tree_of(parser.GetByteCode(), symbols, leaves);
  } catch (const mu::ParserError &error) {
    throw SyntaxError(explain(error));
  }
}

std::vector<std::string> unknown_names(std::string_view text, const Symbols &symbols)
{
  std::vector<std::string> unknown;
  for (const std::string &name : screen_expression(text).names)
    if (!is_symbol(name, symbols) && !built_in_constants().contains(name))
      unknown.push_back(name);
  return unknown;
}

void check_new_name(const std::string &name, const Symbols &symbols)
{
  if (name.size() > max_name_length)
    throw SyntaxError(fmt::format("the name {} is longer than the limit of {} characters",
                                  quote(name), max_name_length));
  if (name.empty() || !std::all_of(name.begin(), name.end(), is_name_character) ||
      std::isalpha(name[0]) == 0)
    throw SyntaxError(quote(name) + " is not a name: start with a letter, and go on with letters, "
                                    "digits and _");
  if (is_function(name, symbols) || is_symbol(name, symbols))
    throw SyntaxError(fmt::format("the name {} is taken already, by a {}", quote(name),
                                  symbols.tables.contains(name)      ? "table"
                                  : symbols.constants.contains(name) ? "constant"
                                  : symbols.formulas.contains(name)  ? "formula"
                                  : is_function(name, symbols)       ? "function"
                                                                     : "variable or a species"));
}

} // namespace mrock
