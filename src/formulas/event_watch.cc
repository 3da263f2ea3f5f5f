#include "formulas/event_watch.h"

namespace mrock {
namespace {

/// Each step searches each part, so these bound its cost. Beyond them the watch says that it has
/// given up.
constexpr std::size_t most_operations = 20'000;
constexpr std::size_t most_parts = 200;

/// Bounds the recursion. A deeper sum or product is watched as one part.
constexpr unsigned deepest_part = 50;

} // namespace

EventWatch::EventWatch(std::span<const Expression> data, unsigned time, const VariableBox &whole)
{
  for (Expression expression : data)
    for (const Expression &part : expression.extract_parts(0, time, 0))
      add_parts_of(part.with(time, Expression::variable(var::t)), whole, 0);
}

// A sum or a product is resolved if its parts are, and a small part cannot hide behind a large one.
void EventWatch::add_parts_of(const Expression &expression, const VariableBox &whole,
                              unsigned depth)
{
  if (!expression.uses(var::t) || expression.size() == 1 ||
      std::find(known_.begin(), known_.end(), expression) != known_.end())
    return;
  const bool moves = expression.uses(var::x, var::z);
  const std::string_view operation = expression.operation();
  if (moves && depth < deepest_part) {
    const std::vector<Expression> arguments = expression.arguments();
    const auto is_fixed = [](const Expression &part) { return !part.uses(var::t); };
    const auto stays = [](const Expression &part) { return !part.uses(var::x, var::z); };
    const bool has_plain_factor =
        (operation == "*" || operation == "&&" || operation == "/") &&
        (is_fixed(arguments[1]) || stays(arguments[1]) ||
         (operation != "/" && (is_fixed(arguments[0]) || stays(arguments[0]))));
    if (operation == "+" || operation == "-" || has_plain_factor) {
      for (const Expression &argument : arguments)
        add_parts_of(argument, whole, depth + 1);
      return;
    }
  }

  if (operations_ + expression.size() > most_operations || known_.size() >= most_parts) {
    has_given_up_ = true;
    return;
  }
  operations_ += expression.size();
  known_.push_back(expression);
  if (moves)
    shapes_.emplace_back(expression, whole);
  else
    signals_.emplace_back(expression, whole[var::t]);
}

bool EventWatch::resolves(double begin, double end, double share)
{
  bool is_unknown = false;
  const auto objects = [&](Finding finding) {
    is_unknown |= finding == Finding::unknown;
    return finding == Finding::unresolved;
  };
  for (Signal &signal : signals_)
    if (objects(signal.check({begin, end}, share)))
      return false;
  for (MovingShape &shape : shapes_)
    if (objects(shape.check({begin, end})))
      return false;
  has_given_up_ |= is_unknown;
  return true;
}

} // namespace mrock
