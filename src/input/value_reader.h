#pragma once

#include "formulas/lookup_table.h"
#include "formulas/parser/expression_parser.h"
#include "input/parameters.h"

#include <optional>

namespace mrock {

/// What a formula on a mesh may depend on, as the number of the variables in `var`.
enum class Dependence : unsigned {
  space = var::t,
  time = var::u,
  anything = var::last_species - 3,
  gradients = var::last_species - 2, ///< and the solution
  solution = var::last_species - 1,
  history = var::last_species
};

/// Turns the text of entries into values. Every function throws InputError, naming the entry.
class ValueReader {
public:
  /// No constant may have the name of one of the `variables`.
  ValueReader(const Entry &constants, const std::vector<std::string> &variables);

  /// Lets all later expressions call a table. `place` is to blame for a name that cannot be had.
  void define(const std::string &name, LookupTable table, const Place &place);

  /// The same for a named formula.
  void define(const std::string &name, const Entry &formula, const Place &place);

  /// The same for a field.
  void define(const std::string &name, std::shared_ptr<const GivenField> field);

  /// A formula that calls this function is refused with the reason.
  void withhold(const std::string &name, const std::string &reason)
  {
    symbols_.withheld[name] = reason;
  }

  /// Lets formulas take gradients, and call random() with values that depend on the seed and on
  /// their entry.
  void place_on_a_mesh(double seed)
  {
    seed_ = seed;
    symbols_.has_gradients = true;
  }

  /// Makes u stand for this species in what it reads.
  void set_own_species(unsigned number) { own_species_ = number; }

  /// A piece of an entry's text, in the first `count` variables.
  [[nodiscard]] Expression expression(const Entry &entry, std::string_view text,
                                      std::size_t count) const;
  [[nodiscard]] Formula formula(const Entry &entry, Dependence dependence) const;

  /// Nothing, for an empty entry.
  [[nodiscard]] std::optional<Formula> optional_formula(const Entry &entry,
                                                        Dependence dependence) const;

  /// A formula that may use names which are not known yet. They become further variables.
  struct OpenFormula {
    Formula formula;
    std::vector<std::string> variables; ///< all of them
  };
  [[nodiscard]] OpenFormula open_formula(const Entry &entry) const;

  /// A finite number. Numbers are expressions too.
  [[nodiscard]] double number(const Entry &entry) const { return number(entry, entry.value); }
  [[nodiscard]] double number(const Entry &entry, std::string_view text) const;
  [[nodiscard]] double positive(const Entry &entry, std::string_view text) const;
  [[nodiscard]] unsigned whole(const Entry &entry, std::string_view text) const;
  [[nodiscard]] unsigned whole(const Entry &entry) const { return whole(entry, entry.value); }

  /// Nothing, for an entry that is empty, `auto` or `adaptive`.
  [[nodiscard]] std::optional<double> optional_number(const Entry &entry) const;

  /// The pieces of an entry between its separators, if they are within the limit.
  static std::vector<std::string> list(const Entry &entry, char separator);

  /// The components of a vector. Semicolons separate them if there are any, and otherwise commas.
  static std::vector<std::string> components(const Entry &entry);

  /// The position of the entry's word among the choices.
  static std::size_t choice(const Entry &entry, const std::vector<std::string> &choices);
  static bool flag(const Entry &entry);

  static bool is_automatic(const Entry &entry);

  /// Whether var::peak stands for the peak, and not for a species.
  [[nodiscard]] bool has_peak() const
  {
    return symbols_.variables.size() > var::u && symbols_.variables[var::u] == "u" &&
           symbols_.variables.back() == "peak";
  }

private:
  void check_name(const std::string &name, const Place &place) const;

  Symbols symbols_;
  mutable std::size_t operations_ = 0; ///< in all formulas that it has read
  std::optional<double> seed_;
  std::optional<unsigned> own_species_;
};

} // namespace mrock
