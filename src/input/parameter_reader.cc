#include "input/parameter_reader.h"

#include "base/limits.h"
#include "base/text.h"

#include <fmt/format.h>

#include <utility>

namespace mrock {
namespace {

/// A line without its comment, joined with those that continue it.
struct Statement {
  std::string text;
  std::size_t line = 0;
};

std::string without_comment(std::string_view line)
{
  std::string text;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i) {
    if (line.substr(i).starts_with("\\#"))
      ++i;
    text += line[i];
  }
  return text;
}

/// Whether a line would make sense by itself, so that a backslash before it is likely a slip.
bool stands_alone(const std::string &line)
{
  const std::string words = fold(line);
  return words == "end" || words.starts_with("subsection ") || words.starts_with("include ") ||
         (words.starts_with("set ") && words.find('=') != std::string::npos);
}

std::vector<Statement> statements_of(std::string bytes, const std::string &source)
{
  const std::string text = narrow_text(std::move(bytes));
  if (text.find('\0') != std::string::npos)
    throw InputError({source}, "this is not a text file");

  std::vector<Statement> statements;
  bool is_continued = false;
  std::size_t number = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(line.size());
    rest.remove_prefix(rest.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest.size()));
    ++number;

    const std::string piece = plain_line(without_comment(line));
    if (piece.empty() || piece == "\x1a") { // old editors end a file with Ctrl-Z
      is_continued = false;
      continue;
    }
    if (is_continued && stands_alone(piece))
      throw InputError({source, number - 1}, "the backslash at the end joins this line to " +
                                                 quote(piece) + "\nRemove the backslash.");
    if (!is_continued)
      statements.push_back({"", number});
    is_continued = piece.ends_with('\\');
    statements.back().text += piece.substr(0, piece.size() - (is_continued ? 1 : 0));
  }
  return statements;
}

std::string repetition(const Entry &old, const Entry &entry)
{
  const Origin &first = old.place.origin;
  const Origin &second = entry.place.origin;
  return fmt::format("{} is set twice: on line {}{}, and here on line {}\n{}", old.place.name,
                     first.line, first.source == second.source ? "" : " of " + first.source,
                     second.line,
                     old.include_depth < entry.include_depth
                         ? "To replace an included value, set it after the include."
                         : "Remove one of them.");
}

class Reader {
public:
  explicit Reader(Parameters &parameters) : parameters_(parameters), top_(&parameters.open("")) {}

  /// Reads a file that starts inside `outer`, and must end there too.
  void read(std::string bytes, const std::filesystem::path &file, Section *outer, unsigned depth)
  {
    bytes_read_ += bytes.size();
    if (bytes_read_ > limits::parameter_file_bytes)
      throw InputError({file.string()},
                       fmt::format("with this file, the parameters pass the limit of {} MiB",
                                   limits::parameter_file_bytes >> 20));
    Section *section = outer;
    Origin opened;
    for (const auto &[text, line] : statements_of(std::move(bytes), file.string())) {
      const Origin origin{file.string(), line};
      const std::string word = text.substr(0, text.find_first_of(" \t"));
      const std::string keyword = fold(word);
      const std::string_view rest = trim(std::string_view(text).substr(word.size()));
      if (keyword == "set") {
        set(*section, rest,
            {.place = {"", origin},
             .is_given = true,
             .directory = file.parent_path(),
             .include_depth = depth});
      } else if (keyword == "subsection" && !rest.empty()) {
        if (section != top_)
          throw InputError(origin, fmt::format("subsection {} is still open\nClose it with \"end\" "
                                               "before this line.",
                                               section->place.name));
        section = &parameters_.open(rest, origin);
        opened = origin;
      } else if (keyword == "end" && rest.empty()) {
        if (std::exchange(section, outer) == outer)
          throw InputError(origin, "this \"end\" closes no subsection");
      } else if (keyword == "include" && !rest.empty()) {
        include(file.parent_path() / unquoted(rest), origin, section, depth + 1);
      } else if (keyword == "$meshformat" || file.extension() == ".geo") {
        throw InputError(origin, "this is a Gmsh file, not a parameter file\nName the .msh file "
                                 "under Mesh/File in a parameter file.");
      } else {
        throw InputError(origin, "cannot understand " + quote(text) +
                                     "\nA line is \"set NAME = VALUE\", \"subsection NAME\", "
                                     "\"end\", \"include FILE\" or a # comment.");
      }
    }
    if (section != outer)
      throw InputError(opened, fmt::format("subsection {} has no \"end\"", section->place.name));
  }

private:
  static void set(Section &section, std::string_view assignment, Entry entry)
  {
    const Origin &origin = entry.place.origin;
    const std::size_t equals = assignment.find('=');
    if (equals == std::string_view::npos)
      throw InputError(origin, "an = is missing in " + quote(assignment));
    Entry &old = section.find(trim(assignment.substr(0, equals)), origin);

    // A file may replace what it has included; any other repetition is likely a slip.
    if (old.is_given && old.include_depth <= entry.include_depth)
      throw InputError(origin, repetition(old, entry));
    entry.value = trim(assignment.substr(equals + 1));
    entry.place.name = old.place.name;
    old = std::move(entry);
  }

  void include(const std::filesystem::path &file, const Origin &origin, Section *section,
               unsigned depth)
  {
    if (depth > limits::include_depth || ++included_ > limits::included_files)
      throw InputError(origin, fmt::format("includes pass the limit of {} levels or {} files\nDoes "
                                           "a file include itself?",
                                           limits::include_depth, limits::included_files));
    if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored))
      throw InputError(origin, "there is no file " + file.string() + " to include");
    read(read_file(file, limits::parameter_file_bytes), file, section, depth);
  }

  Parameters &parameters_;
  Section *top_;
  std::size_t included_ = 0;
  std::size_t bytes_read_ = 0;
};

} // namespace

Parameters parse_parameters(std::string bytes, const std::filesystem::path &file)
{
  Parameters parameters(file.string());
  Reader(parameters).read(std::move(bytes), file, &parameters.open(""), 0);
  return parameters;
}

Parameters read_parameters(const std::filesystem::path &file)
{
  return parse_parameters(read_file(file, limits::parameter_file_bytes), file);
}

} // namespace mrock
