#pragma once

#include "formulas/formula.h"
#include "input/declarations.h"
#include "model/setting.h"

#include <deque>
#include <filesystem>
#include <map>

namespace mrock {

/// The text of a parameter, and where it was set.
struct Entry {
  std::string value;
  Place place;
  bool is_given = false;           ///< as opposed to a default
  std::filesystem::path directory; ///< that a path in it is relative to
  unsigned include_depth = 0;

  /// The value as a path from the working directory. It may stand in quotes.
  [[nodiscard]] std::filesystem::path path() const;

  /// The same. Throws InputError if there is no such file.
  [[nodiscard]] std::filesystem::path existing_path() const;
};

/// A subsection, with an entry for each parameter that is declared for it.
struct Section {
  const SectionDeclaration *declaration = nullptr;
  std::string label;
  Place place;
  std::vector<Entry> entries;

  /// An entry for one species, as "Value A".
  struct Qualified {
    std::size_t parameter;
    std::string species;
    Entry entry;
  };
  std::vector<Qualified> qualified = {};

  /// The subsection as this species sees it.
  [[nodiscard]] Section for_species(const std::string &name) const;

  /// The entry of that name, in any letter case. Throws InputError, at `origin`, if there is none.
  Entry &find(std::string_view name, const Origin &origin = {});
  const Entry &operator[](std::string_view name) const;
};

/// The text of all parameters.
///
/// deal.II's ParameterHandler is not used. It fails on a byte-order mark, lets a repeated key win
/// in silence, forgets the line of an entry, and needs each named subsection declared in advance.
/// The pass over the text that would mend those is a whole parser.
class Parameters {
public:
  /// All defaults. Messages about them name `source`.
  explicit Parameters(const std::string &source = {});

  /// The subsection with this heading, such as "time" or "Boundary left", made on first use.
  /// Throws InputError, at `origin`, if there is no such kind.
  Section &open(std::string_view heading, const Origin &origin = {});

  /// Takes "Time/End time=2" from the command line.
  void assign(std::string_view assignment);

  /// The subsection of a kind that takes no label. The top level has an empty name.
  const Section &operator[](std::string_view name) const { return *all(name).front(); }

  /// Whether no entry has been set, by a file or on the command line.
  [[nodiscard]] bool is_blank() const;

  /// Those that the entry Constants defines.
  [[nodiscard]] std::vector<std::string> constant_names() const;

  /// The subsections of a kind, in the order of their first appearance.
  [[nodiscard]] std::vector<const Section *> all(std::string_view name) const;

private:
  std::deque<Section> sections_;
  std::map<std::string, std::size_t> positions_; ///< in sections_, by title
};

} // namespace mrock
