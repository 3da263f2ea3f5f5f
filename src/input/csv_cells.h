#pragma once

#include <optional>
#include <string>
#include <string_view>

/// What the trimmed text of a cell is.
namespace mrock::csv {

struct Number {
  double value = 0;
  char mark = 0;               // the decimal point or comma, if there is one
  bool may_be_grouped = false; // as 1.200, where the mark could separate thousands
};

/// A finite number without thousands separators.
std::optional<Number> parse_number(std::string_view text);

/// The message for a cell that parse_number refuses.
std::string why_no_number(std::string_view text);

bool starts_like_number(std::string_view text);

/// Whether it is a number, or could be a mistyped one, a date or a percentage.
bool resembles_number(std::string_view text);

/// Whether it is #N/A, NaN or the like.
bool is_missing_value(std::string_view text);

bool is_bracketed(std::string_view text);

/// Whether it is made of the symbols of common units, or is a word in brackets.
bool is_unit(std::string_view text);

} // namespace mrock::csv
