#include "formulas/parser/expression_screen.h"

#include "base/limits.h"
#include "base/text.h"
#include "formulas/parser/expression_parser.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace mrock {
namespace {

/// Reads operands and operators in turn, without recursion.
class Screen {
public:
  Screen(std::string_view text, const std::set<std::string> &gradients)
      : rest_(trim(text)), gradients_(gradients)
  {}

  ScreenedExpression run() &&
  {
    while (true) {
      read_operand();
      while (accept(")"))
        close_bracket();
      if (rest_.empty())
        break;
      read_operator();
      end_long_word();
    }
    if (brackets_.size() > 1)
      throw SyntaxError("a bracket is left open");
    end_argument();
    return std::move(result_);
  }

private:
  /// What has been seen between a pair of brackets, or outside all of them.
  struct Bracket {
    bool is_call = false;
    bool has_comparison = false;
    unsigned open_conditions = 0; ///< each ? that waits for its :
  };

  void take(std::size_t length, std::string_view spelling)
  {
    result_.text += spelling;
    rest_ = trim(rest_.substr(length));
  }

  bool accept(std::string_view token, std::string_view spelling = {})
  {
    if (!rest_.starts_with(token))
      return false;
    take(token.size(), spelling.empty() ? token : spelling);
    return true;
  }

  [[noreturn]] void refuse(std::string_view missing) const
  {
    if (rest_.empty())
      throw SyntaxError(fmt::format("{} is missing at the end", missing));
    if (!is_name_character(rest_[0]) && rest_.find_first_of("+-*/^<>=&|?:,().") != 0)
      throw SyntaxError("there is a character that expressions do not know, at " + quote(rest_));
    throw SyntaxError(fmt::format("{} is missing before {}", missing, quote(rest_)));
  }

  /// A number or a name, with the signs, functions and opening brackets before it.
  void read_operand()
  {
    while (true) {
      if (!accept("-"))
        accept("+");
      if (read_number())
        return;
      const std::string name(rest_.begin(),
                             std::find_if_not(rest_.begin(), rest_.end(), is_name_character));
      if (name == "random" && read_draw())
        return;
      if (gradients_.contains(name) && read_gradient(name))
        return;
      take(name.size(), name);
      if (accept("(")) {
        open_bracket(name);
        continue;
      }
      if (name.empty())
        refuse("a value");
      result_.names.insert(name);
      return;
    }
  }

  bool read_draw()
  {
    const std::string_view call = trim(rest_.substr(std::string_view("random").size()));
    if (!call.starts_with('(') || !trim(call.substr(1)).starts_with(')'))
      return false;
    result_.draws.push_back(fmt::format("_random{}", result_.draws.size()));
    take(rest_.find(')') + 1, result_.draws.back());
    return true;
  }

  bool read_gradient(const std::string &function)
  {
    const std::string_view call = trim(rest_.substr(function.size()));
    if (!call.starts_with('('))
      return false;
    const std::string argument(trim(call.substr(1, call.find(')') - 1)));
    if (call.find(')') == std::string_view::npos ||
        !std::ranges::all_of(argument, is_name_character))
      throw SyntaxError(fmt::format("{0} takes just the name of an unknown, as {0}(V)", function));
    const std::string name = fmt::format("_gradient{}", result_.gradients.size());
    result_.gradients[name] = {function, argument};
    take(rest_.find(')') + 1, name);
    return true;
  }

  bool read_number()
  {
    if (rest_.empty() || (rest_[0] != '.' && (rest_[0] < '0' || rest_[0] > '9')))
      return false;
    double value = 0;
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value);
    const std::string_view number(rest_.data(), end);
    if (error == std::errc::result_out_of_range)
      throw SyntaxError(quote(number) + " is beyond the range of double precision");
    take(number.size(), number);
    return !number.empty();
  }

  void read_operator()
  {
    Bracket &bracket = brackets_.back();
    if (accept("**", "^") || accept("^") || accept("*") || accept("/") || accept("+") ||
        accept("-"))
      return;
    if (accept("<=") || accept(">=") || accept("==") || accept("!=") || accept("<") ||
        accept(">")) {
      if (bracket.has_comparison)
        throw SyntaxError("comparisons cannot be chained; write a < x && x < b");
      bracket.has_comparison = true;
      return;
    }
    bracket.has_comparison = false;
    if (accept("&&") || accept("&", "&&") || accept("||") || accept("|", "||"))
      return;
    if (accept("?")) {
      ++bracket.open_conditions;
    } else if (accept(":")) {
      if (bracket.open_conditions-- == 0)
        throw SyntaxError("a : has no ? before it; write condition ? a : b");
    } else if (accept(",")) {
      if (!bracket.is_call)
        throw SyntaxError(
            "a comma stands outside a function; a decimal number takes a point, as 0.5");
      end_argument();
    } else if (accept("=")) {
      throw SyntaxError("a single = compares nothing; write ==");
    } else {
      refuse("an operator, such as *,");
    }
  }

  /// At each token muParser scans on to the next space, which takes quadratic time if there is
  /// none. A space after every token would pass its limit on the length.
  void end_long_word()
  {
    if (result_.text.size() - (result_.text.rfind(' ') + 1) > 32)
      result_.text += ' ';
  }

  void open_bracket(const std::string &function)
  {
    if (brackets_.size() > limits::expression_depth)
      throw SyntaxError(
          fmt::format("its brackets nest deeper than the limit of {}", limits::expression_depth));
    brackets_.push_back({.is_call = !function.empty()});
    if (!function.empty())
      result_.functions.insert(function);
  }

  void close_bracket()
  {
    if (brackets_.size() == 1)
      throw SyntaxError("a bracket is closed that is not open");
    end_argument();
    brackets_.pop_back();
  }

  void end_argument() const
  {
    if (brackets_.back().open_conditions > 0)
      throw SyntaxError("a ? has no : after it; write condition ? a : b");
  }

  std::string_view rest_;
  const std::set<std::string> &gradients_;
  std::vector<Bracket> brackets_{1};
  ScreenedExpression result_;
};

} // namespace

ScreenedExpression screen_expression(std::string_view text, const std::set<std::string> &gradients)
{
  if (trim(text).empty())
    throw SyntaxError("a value is missing");
  if (trim(text).size() > limits::expression_length)
    throw SyntaxError(
        fmt::format("it is longer than the limit of {} characters", limits::expression_length));
  return Screen(text, gradients).run();
}

bool is_name_character(unsigned char c)
{
  return c < 0x80 && (std::isalnum(c) != 0 || c == '_');
}

} // namespace mrock
