#include "input/parameter_printer.h"

#include "base/text.h"

#include <fmt/format.h>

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

/// The line that reads back as this text. An empty line keeps a last backslash from joining lines.
std::string statement(std::string_view text)
{
  return replaced(trim(text), '#', "\\#") + (text.ends_with('\\') ? "\\\n\n" : "\n");
}

/// Reading drops one pair of quotes around a label.
std::string heading_of(const Section &section)
{
  if (unquoted(section.label) == section.label)
    return section.place.name;
  return fmt::format("{} \"{}\"", section.declaration->name, section.label);
}

/// The printed file may lie anywhere, so it names others by absolute paths.
std::string value_of(const Entry &entry, bool is_path)
{
  if (!is_path || entry.value.empty())
    return entry.value;
  std::error_code error;
  const std::filesystem::path path = std::filesystem::absolute(entry.path(), error);
  return error ? entry.value : path.string();
}

/// `margin` starts each line: nothing, or a comment sign.
std::string print_section(const Section &section, const std::string &margin, bool is_described)
{
  const SectionDeclaration &declaration = *section.declaration;
  const bool is_top = declaration.name.empty();
  const std::string indent = margin + (is_top ? "" : "  ");
  std::string text = is_described ? wrapped(declaration.description, "# ") : "";
  if (!is_top)
    text += margin + statement("subsection " + heading_of(section));
  for (const ParameterDeclaration &parameter : declaration.parameters) {
    if (is_described)
      text += wrapped(parameter.description, indent + "# ");
    text += indent + statement(fmt::format("set {} = {}", parameter.name,
                                           value_of(section[parameter.name], parameter.is_path)));
  }
  for (const auto &[parameter, species, entry] : section.qualified)
    text += indent + statement(fmt::format("set {} {} = {}", declaration.parameters[parameter].name,
                                           species, entry.value));
  return is_top ? text : text + margin + "end\n";
}

} // namespace

std::string print_parameters(const Parameters &parameters)
{
  std::string text;
  for (const SectionDeclaration &declaration : declarations()) {
    const auto sections = parameters.all(declaration.name);
    for (const Section *section : sections)
      text += "\n" + print_section(*section, "", section == sections.front());
    if (sections.empty())
      text += "\n" +
              print_section(Parameters().open(std::string(declaration.name) + " NAME"), "# ", true);
  }
  return text.substr(1);
}

std::string print_parameter_reference()
{
  std::string text = "# Parameters\n\nThis page is the output of `mrock --print-reference`. "
                     "[Parameter files](parameter-files.md) has\nthe syntax.\n\n";
  for (const SectionDeclaration &section : declarations()) {
    text += fmt::format("## {}\n\n{}\n| Parameter | Default | Meaning |\n|---|---|---|\n",
                        section.name.empty() ? "Top level" : section.name,
                        wrapped(section.description, ""));
    for (const auto &[name, default_value, description, is_path] : section.parameters)
      text += fmt::format("| `{}` | {} | {} |\n", name,
                          default_value.empty() ? "" : fmt::format("`{}`", default_value),
                          replaced(description, '|', "\\|"));
    text += "\n";
  }
  return std::string(trim(text)) + "\n";
}

} // namespace mrock
