#include "input/parameter_printer.h"

#include "input/text.h"

#include <fmt/core.h>

#include <sstream>

namespace mrock {
namespace {

std::string replaced(std::string_view text, char old, std::string_view replacement)
{
  std::string result;
  for (const char &c : text)
    result += c == old ? replacement : std::string_view(&c, 1);
  return result;
}

/// The text in lines of at most 100 columns, each after the prefix.
std::string wrapped(std::string_view text, const std::string &prefix)
{
  std::string lines;
  std::string line = prefix;
  std::istringstream words{std::string(text)};
  for (std::string word; words >> word; line += word + " ")
    if (line.size() + word.size() > 100) {
      line.back() = '\n';
      lines += line;
      line = prefix;
    }
  line.back() = '\n';
  return lines + line;
}

/// `margin` starts each line: nothing, or a comment sign.
std::string print_section(const Section &section, const std::string &margin)
{
  const SectionDeclaration &declaration = *section.declaration;
  const bool is_top = declaration.name.empty();
  const std::string indent = margin + (is_top ? "" : "  ");
  std::string text = wrapped(declaration.description, "# ");
  if (!is_top)
    text += margin + "subsection " + replaced(section.place.name, '#', "\\#") + "\n";
  for (const ParameterDeclaration &parameter : declaration.parameters) {
    const std::string value = replaced(section[parameter.name].value, '#', "\\#");
    text += wrapped(parameter.description, indent + "# ");
    text +=
        fmt::format("{}set {} ={}{}\n", indent, parameter.name, value.empty() ? "" : " ", value);
  }
  return is_top ? text : text + margin + "end\n";
}

} // namespace

std::string print_parameters(const Parameters &parameters)
{
  std::string text;
  for (const SectionDeclaration &declaration : declarations()) {
    const auto sections = parameters.all(declaration.name);
    for (const Section *section : sections)
      text += "\n" + print_section(*section, "");
    if (sections.empty())
      text +=
          "\n" + print_section(Parameters().open(std::string(declaration.name) + " NAME"), "# ");
  }
  return text.substr(1);
}

std::string print_parameter_reference()
{
  std::string text;
  for (const SectionDeclaration &section : declarations()) {
    text += fmt::format("## {}\n\n{}\n| Parameter | Default | Meaning |\n|---|---|---|\n",
                        section.name.empty() ? "Top level" : section.name,
                        wrapped(section.description, ""));
    for (const auto &[name, default_value, description] : section.parameters)
      text += fmt::format("| `{}` | {} | {} |\n", name,
                          default_value.empty() ? "" : fmt::format("`{}`", default_value),
                          replaced(description, '|', "\\|"));
    text += "\n";
  }
  return std::string(trim(text)) + "\n";
}

} // namespace mrock
