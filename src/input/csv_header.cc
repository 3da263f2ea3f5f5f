#include "input/csv_header.h"

#include "input/csv_cells.h"

#include <algorithm>
#include <utility>

namespace mrock::csv {
namespace {

bool is_row_of_numbers(const Record &record)
{
  const auto is_number = [](const Field &field) { return parse_number(field.text).has_value(); };
  return record.fields.size() > 1 &&
         std::all_of(record.fields.begin(), record.fields.end(), is_number);
}

bool is_row_of_units(const Record &record)
{
  bool has_unit = false;
  for (const Field &field : record.fields)
    if (is_unit(field.text))
      has_unit = true;
    else if (field.text != "-" && field.text != "%" && field.text != "[1]" && field.text != "(1)")
      return false;
  return has_unit;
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

/// Where blanks separate the cells, "time (s)" is still one name.
Record with_brackets_joined(const Record &words)
{
  Record names{words.line, {}};
  for (const Field &word : words.fields)
    if (!names.fields.empty() && is_bracketed(word.text) && !is_bracketed(names.fields.back().text))
      names.fields.back().text += " " + word.text;
    else
      names.fields.push_back({names.fields.size() + 1, word.text});
  return names;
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
  // start there, so that its mistake is reported.
  std::optional<Record> names;
  std::optional<Record> units;
  std::optional<Record> header;
  std::optional<Scanner> start;
  bool is_in_data = false;
  for (Scanner before = scanner; std::optional<Record> record = scanner.next(); before = scanner) {
    const bool is_units = is_row_of_units(*record);
    if (is_units && names && !units && !is_in_data && with_units(*names, *record)) {
      units = record;
    } else if (is_units ? !is_in_data : !resembles_data(*record)) {
      names = scanner.separator() == ' ' ? with_brackets_joined(*record) : *record;
      units.reset();
      is_in_data = false;
    } else {
      if (!std::exchange(is_in_data, true)) {
        start = before;
        header = names && units ? with_units(*names, *units) : names;
      }
      if (is_row_of_numbers(*record))
        break;
    }
  }
  scanner = start.value_or(scanner);
  return header;
}

} // namespace mrock::csv
