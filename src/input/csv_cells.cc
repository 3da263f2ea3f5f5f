#include "input/csv_cells.h"

#include "base/text.h"

#include <algorithm>
#include <charconv>

namespace mrock::csv {
namespace {

constexpr std::string_view unicode_minus = "\u2212";
constexpr std::string_view decimal_digits = "0123456789";

bool consists_of(std::string_view text, std::string_view characters)
{
  return text.find_first_not_of(characters) == std::string_view::npos;
}

bool contains_any(std::string_view text, std::string_view characters)
{
  return text.find_first_of(characters) != std::string_view::npos;
}

/// Whether `word` is in a list that has a space before and after each word.
bool is_listed(std::string_view word, std::string_view list)
{
  return !contains_any(word, " ") && list.find(' ' + std::string(word) + ' ') != std::string::npos;
}

std::string_view without_sign(std::string_view text)
{
  if (text.starts_with(unicode_minus))
    return text.substr(unicode_minus.size());
  return text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
}

/// Reads all of a text that starts like a number.
std::errc read_decimal(std::string_view text, double &value)
{
  std::string plain;
  for (text.remove_prefix(text.starts_with('+') ? 1 : 0); !text.empty();) {
    const bool is_minus = text.starts_with(unicode_minus);
    plain += is_minus ? '-' : text[0] == ',' ? '.' : text[0];
    text.remove_prefix(is_minus ? unicode_minus.size() : 1);
  }
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  return end == plain.data() + plain.size() ? error : std::errc::invalid_argument;
}

/// Whether the text starts as 1,200 or 12 000 do, with one of `marks` after the thousands.
bool starts_grouped(std::string_view text, std::string_view marks)
{
  const std::size_t mark = text.find_first_not_of(decimal_digits);
  return mark >= 1 && mark <= 3 && text[0] != '0' && contains_any(text.substr(mark, 1), marks) &&
         std::min(text.find_first_not_of(decimal_digits, mark + 1), text.size()) == mark + 4;
}

bool is_unit_symbol(std::string_view word)
{
  constexpr std::string_view scalable = " s m g K W J Wh Pa N V A Hz bar mol l L M eV Ohm S ";
  constexpr std::string_view others =
      " sec secs second seconds min mins minute minutes h hr hrs hour hours d day days a yr year "
      "years C F deg degC degF degK Celsius celsius Kelvin kelvin kgK Km in ft lb Btu BTU psi rad "
      "Deg DegC degree degrees ppm ppb rpm RH atm Torr torr percent unitless dimensionless UTC hh "
      "ss HH MM SS yyyy YYYY dd DD ";
  const bool has_prefix = contains_any(word.substr(0, 1), "numcdhkMG");
  return is_listed(word, others) || is_listed(word, scalable) ||
         (has_prefix && is_listed(word.substr(1), scalable));
}

} // namespace

std::optional<Number> parse_number(std::string_view text)
{
  Number number;
  if (!starts_like_number(text) || text.ends_with(',') ||
      read_decimal(text, number.value) != std::errc())
    return std::nullopt;
  if (const std::size_t mark = text.find_first_of(".,"); mark != std::string_view::npos)
    number.mark = text[mark];
  number.may_be_grouped = starts_grouped(without_sign(text), ".,") && !contains_any(text, "eE");
  return number;
}

std::string why_no_number(std::string_view text)
{
  const std::string shown = quote(text);
  if (is_missing_value(text))
    return shown + " is not a finite number\nFill in the value, or remove the row.";
  if (starts_like_number(text)) {
    const std::string_view digits = without_sign(text);
    if (double value = 0; read_decimal(text, value) == std::errc::result_out_of_range)
      return shown + " is too large or too small a number";
    if (text.ends_with('%'))
      return shown + " is a percentage\nFormat the column as plain numbers.";
    if (starts_grouped(digits, "., '") && consists_of(digits, "0123456789., '"))
      return shown + " has thousands separators\nFormat the column without them.";
    const auto count = [&](char c) { return std::count(digits.begin(), digits.end(), c); };
    const bool is_dotted_date = count('.') == 2 && digits.size() >= 8 && digits.size() <= 10;
    if (count(':') > 0 || count('/') == 2 || count('-') == 2 || is_dotted_date)
      return shown + " is not a number, or not a valid date or time\nThe first column may hold "
                     "those in every row, as 2026-12-24 13:30:00.";
  }
  return shown + " is not a number";
}

bool starts_like_number(std::string_view text)
{
  text = without_sign(text);
  text.remove_prefix(text.starts_with('.') || text.starts_with(',') ? 1 : 0);
  return contains_any(text.substr(0, 1), decimal_digits);
}

bool resembles_number(std::string_view text)
{
  return starts_like_number(text) && consists_of(text, "0123456789+-.,eE %/:'OolI\u2212");
}

bool is_missing_value(std::string_view text)
{
  if (!text.starts_with('#'))
    return is_listed(fold(without_sign(text)), " nan inf infinity \u221e n/a na null none ");
  // Error values are translated, but stay in capitals: #DIV/0!, #WERT!, #N/D.
  if (contains_any(text, "abcdefghijklmnopqrstuvwxyz ") || starts_like_number(text.substr(1)))
    return false;
  return text.size() > 2 && (contains_any(text, "!?/") || text == "#NV" || consists_of(text, "#"));
}

bool is_bracketed(std::string_view text)
{
  return (text.starts_with('(') && text.ends_with(')')) ||
         (text.starts_with('[') && text.ends_with(']'));
}

bool is_unit(std::string_view text)
{
  constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  if (is_bracketed(text))
    return !resembles_number(text.substr(1, text.size() - 2));
  // A digit may be a power, as in W/m2, but m1 is a name.
  const bool has_number = contains_any(text.substr(text.starts_with("1/") ? 1 : 0), "0156789");
  if (!contains_any(text, letters) || is_missing_value(text) ||
      (!text.starts_with("1/") && starts_like_number(text)) ||
      (has_number && !contains_any(text, "-^")))
    return false;
  for (std::size_t end = 0, begin = 0;
       (begin = text.find_first_of(letters, end)) != std::string_view::npos;) {
    end = text.find_first_not_of(letters, begin);
    if (!is_unit_symbol(text.substr(begin, end - begin)))
      return false;
  }
  return true;
}

} // namespace mrock::csv
