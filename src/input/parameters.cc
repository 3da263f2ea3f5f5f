#include "input/parameters.h"

#include "base/limits.h"
#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

namespace mrock {
namespace {

template <typename Declarations>
std::vector<std::string> names_of(const Declarations &declarations)
{
  std::vector<std::string> names;
  for (const auto &declaration : declarations)
    if (!declaration.name.empty())
      names.emplace_back(declaration.name);
  return names;
}

/// The position of the declaration with that name, or their number if there is none.
template <typename Declarations>
std::size_t position_of(std::string_view name, const Declarations &declarations)
{
  const std::string folded = fold(name);
  return std::find_if(declarations.begin(), declarations.end(),
                      [&](const auto &declaration) { return fold(declaration.name) == folded; }) -
         declarations.begin();
}

std::string title_of(const SectionDeclaration &declaration, const std::string &label)
{
  return std::string(declaration.name) + (label.empty() ? "" : " " + label);
}

Section with_defaults(const SectionDeclaration &declaration, const std::string &label,
                      const Origin &origin)
{
  const std::string title = title_of(declaration, label);
  Section section{&declaration, label, {title, origin}};
  for (const ParameterDeclaration &parameter : declaration.parameters)
    section.entries.push_back(
        {.value = std::string(parameter.default_value),
         .place = {(title.empty() ? "" : title + "/") + std::string(parameter.name), origin}});
  return section;
}

std::string_view name_of(std::string_view definition)
{
  return trim(definition.substr(0, definition.find('=')));
}

/// Each change takes the place of the constant with its name, or else comes last.
std::string merged_constants(const std::string &constants, const std::string &changes)
{
  std::vector<std::string> merged = split(constants, ',');
  const auto count = std::ssize(merged);
  for (const std::string &change : split(changes, ',')) {
    const auto old =
        std::find_if(merged.begin(), merged.begin() + count,
                     [&](const std::string &text) { return name_of(text) == name_of(change); });
    if (old != merged.begin() + count)
      *old = change;
    else
      merged.push_back(change);
  }
  return fmt::format("{}", fmt::join(merged, ", "));
}

} // namespace

std::filesystem::path Entry::path() const
{
  return directory / unquoted(value);
}

std::filesystem::path Entry::existing_path() const
{
  require_file(path(), place);
  return path();
}

Entry &Section::find(std::string_view name, const Origin &origin)
{
  if (const std::size_t position = position_of(name, declaration->parameters);
      position < entries.size())
    return entries[position];
  const std::size_t gap = name.find_last_of(" \t");
  if (const std::size_t position = position_of(trim(name.substr(0, gap)), declaration->parameters);
      declaration->takes_species && position < entries.size()) {
    const std::string species(name.substr(gap + 1));
    for (Qualified &known : qualified)
      if (known.parameter == position && known.species == species)
        return known.entry;
    const Place own{entries[position].place.name + " " + species, origin};
    return qualified.emplace_back(Qualified{position, species, {.place = own}}).entry;
  }

  const std::string problem =
      fmt::format("there is no parameter {} {}", quote(name),
                  place.name.empty() ? "outside the subsections" : "in " + place.name);
  for (const SectionDeclaration &other : declarations())
    if (position_of(name, other.parameters) < other.parameters.size())
      throw InputError(origin,
                       other.name.empty()
                           ? problem + "\nIt belongs outside the subsections."
                           : fmt::format("{}\nIt belongs in subsection {}.", problem, other.name));
  throw InputError(origin, problem + "; " + suggest(name, names_of(declaration->parameters)));
}

Section Section::for_species(const std::string &name) const
{
  Section own{declaration, label, place, entries};
  for (const auto &[parameter, species, entry] : qualified)
    if (species == name && !entry.value.empty())
      own.entries[parameter] = entry;
  return own;
}

const Entry &Section::operator[](std::string_view name) const
{
  return entries.at(position_of(name, declaration->parameters));
}

Parameters::Parameters(const std::string &source)
{
  for (const SectionDeclaration &declaration : declarations())
    if (!declaration.takes_label)
      open(declaration.name, {source});
}

Section &Parameters::open(std::string_view heading, const Origin &origin)
{
  heading = trim(heading);
  std::string_view name = heading.substr(0, heading.find_first_of(" \t"));
  const std::size_t second_word = heading.find_first_not_of(" \t", name.size());
  if (const std::string_view two_words =
          heading.substr(0, heading.find_first_of(" \t", second_word));
      position_of(two_words, declarations()) < declarations().size())
    name = two_words;
  const std::string label(unquoted(trim(heading.substr(name.size()))));

  const std::size_t position = position_of(name, declarations());
  if (position == declarations().size() ||
      (!label.empty() && !declarations()[position].takes_label))
    throw InputError(origin, fmt::format("there is no subsection {}; {}", quote(heading),
                                         suggest(name, names_of(declarations()))));
  const SectionDeclaration &declaration = declarations()[position];
  if (declaration.takes_label && label.empty())
    throw InputError(origin,
                     fmt::format("subsection {} needs {} after it", declaration.name,
                                 declaration.name == "Material" || declaration.name == "Boundary"
                                     ? "the name or number of a physical group"
                                     : "a name"));

  const std::string title = title_of(declaration, label);
  if (const auto known = positions_.find(title); known != positions_.end())
    return sections_[known->second];
  if (sections_.size() >= limits::subsections)
    throw InputError(origin, fmt::format("there are more subsections than the limit of {}",
                                         limits::subsections));
  positions_[title] = sections_.size();
  return sections_.emplace_back(with_defaults(declaration, label, origin));
}

void Parameters::assign(std::string_view assignment)
{
  const std::string line = plain_line(assignment); // so that a file can hold the same value
  assignment = line;
  const Origin origin{"--set " + quote(assignment)};
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos)
    throw InputError(origin, "write it as \"Subsection/Name=value\"");
  const std::string_view path = assignment.substr(0, equals);
  const std::size_t slash = path.rfind('/');
  std::string heading(trim(slash == std::string_view::npos ? "" : path.substr(0, slash)));
  for (const Section &known : sections_) // a label may be typed in another letter case
    if (!positions_.contains(heading) && fold(known.place.name) == fold(heading) &&
        known.declaration->name != "Species" && known.declaration->name != "Formula")
      heading = known.place.name;
  Entry &entry = open(heading, origin).find(trim(path.substr(slash + 1)), origin);
  const std::string value(trim(assignment.substr(equals + 1)));
  entry = {.value = entry.place.name == "Constants" ? merged_constants(entry.value, value) : value,
           .place = {entry.place.name, origin},
           .is_given = true};
}

bool Parameters::is_blank() const
{
  return std::none_of(sections_.begin(), sections_.end(), [](const Section &section) {
    return !section.qualified.empty() || section.declaration->name == "Species" ||
           std::any_of(section.entries.begin(), section.entries.end(),
                       std::mem_fn(&Entry::is_given));
  });
}

std::vector<std::string> Parameters::constant_names() const
{
  std::vector<std::string> names;
  for (const std::string &definition : split((*this)[""]["Constants"].value, ','))
    if (!definition.empty())
      names.emplace_back(name_of(definition));
  return names;
}

std::vector<const Section *> Parameters::all(std::string_view name) const
{
  std::vector<const Section *> found;
  for (const Section &section : sections_)
    if (section.declaration->name == name)
      found.push_back(&section);
  return found;
}

} // namespace mrock
