#include "base/text.h"
#include "formulas/parser/expression_screen.h"
#include "input/csv_dates.h"
#include "input/csv_reader.h"
#include "input/problem_reader.h"
#include "mesh/hash.h"

#include <fmt/format.h>

#include <bit>

namespace mrock {
namespace {

bool is_number_in(const Entry &entry, const std::string &cell, const ValueReader &read)
{
  try {
    static_cast<void>(read.number(entry, cell));
    return true;
  } catch (const InputError &) {
    return false;
  }
}

/// As an expression, 2026-12-24 would be 1990. But 1/2/10 is meant as one.
bool is_date_or_time(const std::string &cell)
{
  const std::optional<csv::Moment> moment = csv::parse_moment(cell);
  if (!moment || moment->has_clock)
    return moment.has_value();
  const auto is_recent_year = [](std::string_view part) {
    return part >= "1900" && part <= "2199" &&
           part.find_first_not_of("0123456789") == std::string_view::npos;
  };
  return cell.size() >= 8 &&
         (is_recent_year(cell.substr(0, 4)) || is_recent_year(cell.substr(cell.size() - 4)));
}

/// Its numbers are expressions, as everywhere in a parameter file.
NumberTable table_in(const Entry &entry, const ValueReader &read)
{
  NumberTable table;
  std::optional<csv::Timeline> timeline;
  for (const std::string &row : ValueReader::list(entry, ';')) {
    const std::vector<std::string> cells = split(row, ',');
    if (cells.empty())
      continue;
    const bool is_first = table.columns.empty();
    if (is_first)
      table.columns.resize(cells.size());
    if (cells.size() != table.columns.size() || cells.size() < 2)
      throw entry.place.error(
          fmt::format("the row {} needs {} numbers\nCommas separate the columns, semicolons the "
                      "rows, and a decimal number takes a point.",
                      quote(row), std::max<std::size_t>(table.columns.size(), 2)));
    if (is_first && std::isalpha(static_cast<unsigned char>(cells[0][0])) != 0 &&
        !is_number_in(entry, cells[0], read) && !is_date_or_time(cells[0])) {
      table.header = cells;
      continue;
    }
    if (table.lines.empty() && is_date_or_time(cells[0]))
      timeline.emplace();
    if (timeline)
      timeline->add(cells[0], entry.place.origin);
    for (std::size_t k = timeline ? 1 : 0; k < cells.size(); ++k)
      table.columns[k].push_back(read.number(entry, cells[k]));
    table.lines.push_back(entry.place.origin.line);
  }
  if (table.lines.empty())
    throw entry.place.error("it has no row of numbers");
  if (timeline)
    table.columns[0] = timeline->seconds();
  return table;
}

/// The heading without its unit, as part of a name: "Laser power [W]" gives Laser_power.
std::string column_name(std::string_view heading)
{
  std::string name(trim(heading.substr(0, heading.find_first_of("([/"))));
  std::replace_if(name.begin(), name.end(), std::not_fn(is_name_character), '_');
  return name;
}

void check_order(const NumberTable &table, Place place)
{
  const std::vector<double> &x = table.columns[0];
  for (std::size_t row = 1; row < x.size(); ++row) {
    place.origin.line = table.lines[row];
    if (x[row] < x[row - 1])
      throw place.error(fmt::format("the table is not sorted: {} follows {}\nThe first column is "
                                    "the argument, and must ascend.",
                                    x[row], x[row - 1]));
    if (row > 1 && x[row] == x[row - 2])
      throw place.error(
          fmt::format("the argument {} stands three times\nTwice is a jump.", x[row]));
  }
}

std::string signature_of(const NumberTable &table)
{
  std::uint64_t hash = 0;
  for (std::size_t k = 1; k < table.header.size() && table.header.size() > 2; ++k)
    for (const unsigned char letter : table.header[k]) // these name the functions
      hash = mix(hash, letter);
  for (const std::vector<double> &column : table.columns)
    for (const double value : column)
      hash = mix(hash, std::bit_cast<std::uint64_t>(value));
  return fmt::format("{} rows, signature {:016x}", table.lines.size(), hash);
}

/// A table is meant to hold its value beyond an end whose argument stands twice. So is a single
/// row, and the last of the steps in a schedule that the parameter file lists.
Range covered_arguments(const std::vector<double> &x, bool is_schedule)
{
  if (x.size() == 1)
    return Range::everything();
  return {x[0] == x[1] ? -HUGE_VAL : x.front(),
          is_schedule || x.back() == x[x.size() - 2] ? HUGE_VAL : x.back()};
}

void define_columns(const Section &section, const NumberTable &table, Place source,
                    ValueReader &read)
{
  check_order(table, source);
  const auto between = static_cast<LookupTable::Between>(
      ValueReader::choice(section["Between"], {"linear", "step"}));
  const bool is_schedule = between == LookupTable::Between::step && section["File"].value.empty();
  const LookupTable::Coverage coverage{section.label,
                                       covered_arguments(table.columns[0], is_schedule)};
  const auto column = [&](std::size_t k) {
    return LookupTable(table.columns[0], table.columns[k], between, coverage);
  };
  const bool has_two = table.columns.size() == 2;
  source.origin.line = table.header_line > 0 ? table.header_line : table.lines[0];
  if (has_two)
    read.define(section.label, column(1), section.place);
  else if (table.header.empty())
    throw source.error(fmt::format("a table with {} columns needs a header that names them, as "
                                   "\"t, x, y\"\nA decimal comma must not stand between commas.",
                                   table.columns.size()));
  for (std::size_t k = 1; k < table.header.size(); ++k) {
    const std::string name = column_name(table.header[k]);
    if (name.empty() && !has_two)
      throw source.error(fmt::format("column {} has no name in the header", k + 1));
    if (!name.empty() && (!has_two || name.size() < 40))
      read.define(section.label + "_" + name, column(k), source);
  }
  for (const auto &[heading, example] : table.text_columns)
    read.withhold(
        section.label + "_" + column_name(heading),
        fmt::format("the column {} of {} {}, so it defines no function", quote(heading),
                    source.origin.source,
                    example.empty() ? "is empty" : "holds text, such as " + quote(example)));
}

} // namespace

std::map<std::string, std::string> read_tables(const Parameters &parameters, ValueReader &read)
{
  std::map<std::string, std::string> signatures;
  for (const Section *section : parameters.all("Table")) {
    const Entry &file = (*section)["File"];
    const Entry &values = (*section)["Values"];
    if (file.value.empty() == values.value.empty())
      throw section->place.error("give it either a File or Values");
    if (file.value.empty()) {
      define_columns(*section, table_in(values, read), values.place, read);
      continue;
    }
    const NumberTable table = read_csv(file.existing_path());
    define_columns(*section, table, {section->place.name, {file.path().string()}}, read);
    signatures[file.place.name] = signature_of(table);
  }
  return signatures;
}

} // namespace mrock
