#include "input/csv_header.h"

#include "input/csv_cells.h"
#include "input/csv_dates.h"

#include <algorithm>
#include <array>
#include <utility>

namespace mrock::csv {
namespace {

bool is_row_of_numbers(const Record &record)
{
  const auto is_number = [](const Field &field) { return parse_number(field.text).has_value(); };
  return record.fields.size() > 1 &&
         std::all_of(record.fields.begin(), record.fields.end(), is_number);
}

bool is_dimensionless(std::string_view text)
{
  constexpr std::array<std::string_view, 8> marks{"-", "--",  "\u2013", "\u2014",
                                                  "%", "[1]", "(1)",    "[-]"};
  return std::ranges::count(marks, text) > 0;
}

bool is_row_of_units(const Record &record)
{
  return std::ranges::any_of(record.fields, is_unit, &Field::text) &&
         std::ranges::all_of(record.fields, [](const Field &field) {
           return is_unit(field.text) || is_dimensionless(field.text);
         });
}

/// Right below the names, less shows that a row has their units: nothing but dashes, or a unit of
/// time at the start of a row that is half known.
bool fits_as_units(const Record &record, const Record &names)
{
  const auto &fields = record.fields;
  const auto is_known = [](const Field &field) {
    return is_unit(field.text) || is_dimensionless(field.text) || field.text == "1";
  };
  if (is_row_of_units(record) || std::ranges::all_of(fields, is_dimensionless, &Field::text))
    return true;
  constexpr std::array<std::string_view, 8> times{"s",   "ms", "sec",   "seconds",
                                                  "min", "hr", "hours", "-"};
  return fields.size() == names.fields.size() && std::ranges::count(times, fields[0].text) > 0 &&
         2 * std::ranges::count_if(fields, is_known) >= std::ssize(fields) &&
         std::ranges::none_of(fields, [](const Field &field) {
           return field.text != "1" && resembles_number(field.text);
         });
}

/// Whether a row has an argument and a value, whatever else it has.
bool has_two_values(const Record &record)
{
  const auto is_value = [](const Field &field) {
    return parse_number(field.text) || parse_moment(field.text);
  };
  return std::ranges::count_if(record.fields, is_value) >= 2;
}

/// The names with their units, if each unit stands below a name.
std::optional<Record> with_units(Record names, const Record &units)
{
  auto name = names.fields.begin();
  for (const Field &unit : units.fields) {
    name = std::find_if(name, names.fields.end(),
                        [&](const Field &field) { return field.column == unit.column; });
    if (name == names.fields.end())
      return std::nullopt;
    name->text += is_bracketed(unit.text) ? " " + unit.text : " (" + unit.text + ")";
  }
  return names;
}

/// The last comment that can name the columns of a row, or the one before if it has their units.
std::optional<Record> header_in_comments(Scanner data)
{
  const std::vector<Record> comments = data.comments_ahead();
  const std::optional<Record> row = data.next();
  std::optional<Record> header;
  for (const Record &comment : comments) {
    if (!row || comment.fields.empty() ||
        !std::ranges::equal(comment.fields, row->fields, {}, &Field::column, &Field::column))
      continue;
    if (header && fits_as_units(comment, *header))
      header = with_units(*header, comment);
    else if (!resembles_data(comment))
      header = comment;
  }
  return header;
}

/// A place where the data may start, and the header above it.
struct Start {
  Scanner scanner;
  std::optional<Record> header;
  std::optional<Record> names; ///< the header without its units
};

/// Whether a row of text starts another table, and is neither a note nor the old header again.
bool is_new_header(const Record &names, const Record &row, const Start &old)
{
  return names.fields.size() > 1 &&
         (names.fields.size() >= row.fields.size() || names.fields[0].column > 1) &&
         !(old.names &&
           std::ranges::equal(names.fields, old.names->fields, {}, &Field::text, &Field::text));
}

} // namespace

bool resembles_data(const Record &record)
{
  const auto is_value = [](const Field &field) {
    return resembles_number(field.text) || is_missing_value(field.text);
  };
  const auto is_dash = [](const Field &field) { return field.text == "-"; };
  return starts_like_number(record.fields[0].text) ||
         std::any_of(record.fields.begin(), record.fields.end(), is_value) ||
         std::all_of(record.fields.begin(), record.fields.end(), is_dash);
}

std::optional<Record> take_header(Scanner &scanner)
{
  // A row that only resembles data is a title if a row of names follows it. Otherwise the data
  // start there, so that its mistake is reported. Rows with dates or text beside their numbers may
  // be either. They give way only to a new header whose columns the next row fills, so that a note
  // among them does not cut off those above it.
  std::optional<Record> names;
  std::optional<Record> units;
  std::optional<Start> start;
  std::size_t rows_with_values = 0; // since that start
  bool is_in_data = false;
  for (Scanner before = scanner; std::optional<Record> record = scanner.next(); before = scanner) {
    if (names && !units && !is_in_data && fits_as_units(*record, *names) &&
        with_units(*names, *record)) {
      units = record;
      continue;
    }
    if (is_row_of_units(*record) ? !is_in_data : !resembles_data(*record)) {
      names = scanner.separator() == ' ' ? with_brackets_joined(*record) : *record;
      units.reset();
      is_in_data = false;
      continue;
    }
    if (!std::exchange(is_in_data, true) &&
        (rows_with_values == 0 || is_new_header(*names, *record, *start))) {
      start = {before, names && units ? with_units(*names, *units) : names, names};
      rows_with_values = 0;
    }
    constexpr std::size_t longest_preamble = 1000;
    rows_with_values += has_two_values(*record) ? 1 : 0;
    if (is_row_of_numbers(*record) || rows_with_values > longest_preamble)
      break;
  }
  if (!start)
    return std::nullopt;
  scanner = start->scanner;
  return start->header ? start->header : header_in_comments(scanner);
}

} // namespace mrock::csv
