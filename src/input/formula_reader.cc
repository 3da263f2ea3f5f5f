#include "base/limits.h"
#include "formulas/parser/expression_screen.h"
#include "input/problem_reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mrock {
namespace {

class FormulaReader {
public:
  FormulaReader(const Parameters &parameters, ValueReader &read) : read_(read)
  {
    for (const Section *section : parameters.all("Formula"))
      waiting_[section->label] = section;
  }

  /// Returns how many levels of named formulas the name stands for.
  std::size_t define(const std::string &name)
  {
    const auto found = waiting_.find(name);
    if (found == waiting_.end())
      return levels_.contains(name) ? levels_[name] : 0;
    const Section &section = *found->second;
    const Entry &value = section["Value"];
    if (const auto first = std::ranges::find(chain_, name); first != chain_.end())
      throw value.place.error(fmt::format("it is defined in terms of itself: {} uses {}",
                                          fmt::join(first, chain_.end(), " uses "), name));
    const auto check = [&](std::size_t levels) {
      if (levels > limits::formula_depth)
        throw value.place.error(fmt::format("formulas use each other deeper than the limit of {}",
                                            limits::formula_depth));
    };
    chain_.push_back(name);
    check(chain_.size());
    std::size_t levels = 1;
    for (const std::string &used : names_in(value))
      levels = std::max(levels, define(used) + 1);
    check(levels);
    chain_.pop_back();
    read_.define(name, value, section.place);
    waiting_.erase(name);
    return levels_[name] = levels;
  }

private:
  static std::set<std::string> names_in(const Entry &entry)
  {
    try {
      return screen_expression(entry.value).names;
    } catch (const SyntaxError &) {
      return {}; // reading it gives the message
    }
  }

  ValueReader &read_;
  std::map<std::string, const Section *> waiting_;
  std::map<std::string, std::size_t> levels_; ///< of those that are defined
  std::vector<std::string> chain_;
};

} // namespace

void read_formulas(const Parameters &parameters, ValueReader &read)
{
  FormulaReader reader(parameters, read);
  for (const Section *section : parameters.all("Formula"))
    reader.define(section->label);
}

} // namespace mrock
