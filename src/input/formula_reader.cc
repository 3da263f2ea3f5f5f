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

  void define(const std::string &name)
  {
    constexpr std::size_t longest_chain = 200;
    const auto found = waiting_.find(name);
    if (found == waiting_.end())
      return;
    const Section &section = *found->second;
    const Entry &value = section["Value"];
    if (const auto first = std::ranges::find(chain_, name); first != chain_.end())
      throw value.place.error(fmt::format("it is defined in terms of itself: {} uses {}",
                                          fmt::join(first, chain_.end(), " uses "), name));
    if (chain_.size() == longest_chain)
      throw value.place.error(
          fmt::format("formulas use each other deeper than the limit of {}", longest_chain));
    chain_.push_back(name);
    for (const std::string &used : names_in(value))
      define(used);
    chain_.pop_back();
    read_.define(name, value, section.place);
    waiting_.erase(name);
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
