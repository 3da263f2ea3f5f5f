#include "input/expression_parser.h"

#include "input/limits.h"
#include "input/text.h"

#include <fmt/core.h>
#include <muParser.h>

#include <algorithm>
#include <numbers>

namespace mrock {
namespace {

/// Functions of any number of arguments, which become chains of operations on two.
constexpr std::array<std::string_view, 4> chains{"min", "max", "sum", "avg"};

bool is_name_character(unsigned char c)
{
  return std::isalnum(c) != 0 || c == '_';
}

/// The arity of each function by its name; -1 for any number of arguments.
const std::map<std::string, int> &functions()
{
  static const auto table = [] {
    std::map<std::string, int> arities{{"mod", 2}};
    for (const Operation &operation : all_operations())
      if (is_name_character(operation.name[0]))
        arities[std::string(operation.name)] = static_cast<int>(operation.arity);
    for (const std::string_view name : chains)
      arities[std::string(name)] = -1;
    return arities;
  }();
  return table;
}

/// The operator at the start of `rest`, as it is written and as muParser spells it.
std::pair<std::string_view, std::string_view> leading_operator(std::string_view rest)
{
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 9> spellings{
      {{"**", "^"},
       {"&&", "&&"},
       {"||", "||"},
       {"&", "&&"},
       {"|", "||"},
       {"<=", "<="},
       {">=", ">="},
       {"==", "=="},
       {"!=", "!="}}};
  for (const auto &spelling : spellings)
    if (rest.starts_with(spelling.first))
      return spelling;
  return {rest.substr(0, 1), rest.substr(0, 1)};
}

/// Puts the text in muParser's spelling, and looks for the mistakes that muParser lets pass.
std::string screen(std::string_view text)
{
  if (text.size() > limits::expression_length)
    throw SyntaxError(
        fmt::format("it is longer than the limit of {} characters", limits::expression_length));
  std::string clean;
  std::vector<bool> has_comparison{false}; // for each open bracket
  for (std::string_view rest = text; !rest.empty();) {
    const auto [written, token] = leading_operator(rest);
    if (static_cast<unsigned char>(token[0]) > '~' || token == "\"")
      throw SyntaxError("there is a character that expressions do not know, at " + quote(rest));
    if (token == "=")
      throw SyntaxError("a single = compares nothing; write ==");
    if (token == "," && has_comparison.size() == 1)
      throw SyntaxError("a comma stands outside brackets; a decimal number takes a point, as 0.5");
    rest.remove_prefix(written.size());

    if (token == "(") {
      clean.resize(trim(clean).size()); // muParser allows no space after a function's name
      has_comparison.push_back(false);
    } else if (token == ")") {
      has_comparison.pop_back();
    } else if (token[0] == '<' || token[0] == '>' || token.ends_with('=')) {
      if (has_comparison.back())
        throw SyntaxError("comparisons cannot be chained; write a < x && x < b");
      has_comparison.back() = true;
    } else if (token.find_first_of("&|?:,") == 0) {
      has_comparison.back() = false;
    }
    if (has_comparison.empty())
      throw SyntaxError("a bracket is closed that is not open");
    if (has_comparison.size() > limits::expression_depth + 1)
      throw SyntaxError(
          fmt::format("its brackets nest deeper than the limit of {}", limits::expression_depth));
    clean += std::isspace(token[0]) != 0 ? " " : token;
  }
  if (has_comparison.size() > 1)
    throw SyntaxError("a bracket is left open");
  return clean;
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
  if (name == "mod") { // by floor, whose jumps can be found
    const Expression periods = Expression::apply("floor", {Expression::apply("/", arguments)});
    return Expression::apply("-", {arguments[0], Expression::apply("*", {arguments[1], periods})});
  }
  if (std::find(chains.begin(), chains.end(), name) == chains.end())
    return Expression::apply(name, std::move(arguments));
  Expression result = arguments[0];
  for (std::size_t k = 1; k < arguments.size(); ++k)
    result = Expression::apply(name.starts_with('m') ? name : "+", {result, arguments[k]});
  if (name == "avg")
    return Expression::apply("/", {result, static_cast<double>(arguments.size())});
  return result;
}

/// The tree of a compiled expression, whose variables lie in an array from `variables` on.
Expression tree_of(const mu::ParserByteCode &code, const double *variables)
{
  static const std::map<mu::ECmdCode, std::string_view> operators{
      {mu::cmLE, "<="},   {mu::cmGE, ">="},   {mu::cmNEQ, "!="}, {mu::cmEQ, "=="}, {mu::cmLT, "<"},
      {mu::cmGT, ">"},    {mu::cmADD, "+"},   {mu::cmSUB, "-"},  {mu::cmMUL, "*"}, {mu::cmDIV, "/"},
      {mu::cmPOW, "pow"}, {mu::cmLAND, "&&"}, {mu::cmLOR, "||"}};
  std::vector<Expression> stack;
  const auto reduce = [&](std::string_view name, std::size_t count) {
    if (count == 0 || count > stack.size())
      throw SyntaxError("an operand is missing");
    std::vector<Expression> arguments(std::make_move_iterator(stack.end() - count),
                                      std::make_move_iterator(stack.end()));
    stack.resize(stack.size() - count);
    stack.push_back(call(name, std::move(arguments)));
  };

  for (const mu::SToken &token : std::span(code.GetBase(), code.GetSize())) {
    if (token.Cmd == mu::cmVAL) {
      stack.emplace_back(token.Val.data2);
    } else if (token.Cmd == mu::cmVAR) {
      stack.push_back(Expression::variable(token.Val.ptr - variables));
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
  if (stack.size() != 1)
    throw SyntaxError("a comma stands outside a function; a decimal number takes a point, as 0.5");
  return stack[0];
}

std::string explain(const mu::ParserError &error, const Symbols &symbols)
{
  const std::string &token = error.GetToken();
  const std::string name(token.begin(),
                         std::find_if_not(token.begin(), token.end(), is_name_character));
  if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && functions().contains(name))
    return fmt::format("the function {} needs its argument in brackets", name);
  if (error.GetCode() == mu::ecUNASSIGNABLE_TOKEN && !name.empty() && std::isdigit(name[0]) == 0) {
    std::vector<std::string> known = symbols.variables;
    known.emplace_back("pi");
    for (const auto &[constant, value] : symbols.constants)
      known.push_back(constant);
    if (error.GetExpr().find(name + "(") != std::string::npos) {
      known.clear();
      for (const auto &[function, arity] : functions())
        known.push_back(function);
    }
    return fmt::format("the name {} is unknown here; {}", quote(name), suggest(name, known));
  }
  if (error.GetCode() == mu::ecUNEXPECTED_VAR || error.GetCode() == mu::ecUNEXPECTED_VAL ||
      error.GetCode() == mu::ecUNEXPECTED_FUN)
    return fmt::format("an operator, such as *, is missing before {}", quote(token));
  return as_utf8(error.GetMsg().substr(0, 200));
}

} // namespace

Expression parse_expression(std::string_view text, const Symbols &symbols)
{
  if (trim(text).empty())
    throw SyntaxError("a value is missing");
  try {
    mu::Parser parser;
    parser.EnableOptimizer(false);
    define_functions(parser);
    for (const char *name : {"pi", "Pi", "_pi"})
      if (std::count(symbols.variables.begin(), symbols.variables.end(), name) == 0)
        parser.DefineConst(name, std::numbers::pi);
    parser.DefineConst("_e", std::numbers::e);
    for (const auto &[name, value] : symbols.constants)
      if (text.find(name) != std::string_view::npos)
        parser.DefineConst(name, value);
    std::vector<double> variables(symbols.variables.size(), 0.0);
    for (std::size_t i = 0; i < variables.size(); ++i)
      if (text.find(symbols.variables[i]) != std::string_view::npos)
        parser.DefineVar(symbols.variables[i], &variables[i]);
    parser.SetExpr(screen(trim(text)));
    parser.Eval();
    return tree_of(parser.GetByteCode(), variables.data());
  } catch (const mu::ParserError &error) {
    throw SyntaxError(explain(error, symbols));
  }
}

void check_new_name(const std::string &name, const Symbols &symbols)
{
  if (name.empty() || name.size() > 90 ||
      !std::all_of(name.begin(), name.end(), is_name_character) || std::isalpha(name[0]) == 0)
    throw SyntaxError(quote(name) + " is not a name: start with a letter, and go on with letters, "
                                    "digits and _");
  if (functions().contains(name) || symbols.constants.contains(name) ||
      std::count(symbols.variables.begin(), symbols.variables.end(), name) > 0)
    throw SyntaxError("the name " + quote(name) + " is taken already");
}

} // namespace mrock
