#include "input/csv_layout.h"

#include "base/input_error.h"
#include "base/limits.h"
#include "base/text.h"
#include "input/csv_cells.h"
#include "input/csv_dates.h"

#include <fmt/format.h>

#include <algorithm>

namespace mrock::csv {
namespace {

using Kind = Layout::Kind;

bool is_one_of(std::string_view title, std::initializer_list<std::string_view> words)
{
  return std::ranges::count(words, fold(title.substr(0, title.find(" (")))) > 0;
}

/// The first rows of a table, by which its columns are judged.
class FirstRows {
public:
  explicit FirstRows(Scanner scanner)
  {
    constexpr std::size_t enough = 200;
    while (rows_.size() < enough)
      if (std::optional<Record> row = scanner.next())
        rows_.push_back(std::move(*row));
      else
        break;
  }

  [[nodiscard]] const std::vector<Record> &all() const { return rows_; }

  /// Those of a column that are not empty.
  [[nodiscard]] std::vector<std::string_view> cells(std::size_t column) const
  {
    std::vector<std::string_view> found;
    for (const Record &row : rows_)
      if (const auto field = std::ranges::lower_bound(row.fields, column, {}, &Field::column);
          field != row.fields.end() && field->column == column)
        found.emplace_back(field->text);
    return found;
  }

private:
  std::vector<Record> rows_;
};

bool is_moment(std::string_view cell)
{
  return !parse_number(cell) && parse_moment(cell);
}

bool is_clock(std::string_view cell)
{
  const std::optional<Moment> moment = parse_moment(cell);
  return moment && !moment->has_date;
}

bool is_bare_date(std::string_view cell)
{
  const std::optional<Moment> moment = parse_moment(cell);
  return moment && !moment->has_clock;
}

bool are_moments(const std::vector<std::string_view> &cells)
{
  return 2 * std::ranges::count_if(cells, is_moment) > std::ssize(cells);
}

/// A column of numbers may have mistakes, and one of notes may have a number. So the cells vote.
/// A column before the argument is skipped only if it cannot have been meant as that.
bool are_text(const std::vector<std::string_view> &cells, bool is_before_argument)
{
  int lead = 0;
  for (const std::string_view cell : cells) {
    if (is_before_argument && (starts_like_number(cell) || resembles_moment(cell)))
      return false;
    if (!is_missing_value(cell))
      lead += (parse_number(cell) || resembles_number(cell)) && !is_moment(cell) ? -1 : 1;
  }
  return lead > 0 ||
         (!is_before_argument && !cells.empty() && std::ranges::all_of(cells, is_missing_value));
}

bool are_whole(const std::vector<std::string_view> &cells)
{
  return std::ranges::all_of(cells, [](std::string_view cell) {
    return cell.size() < 16 && cell.find_first_not_of("0123456789") == std::string_view::npos;
  });
}

bool count_rows(const std::vector<std::string_view> &cells)
{
  const auto skips = [](std::string_view a, std::string_view b) {
    return parse_number(b)->value != parse_number(a)->value + 1;
  };
  return are_whole(cells) && std::ranges::adjacent_find(cells, skips) == cells.end();
}

/// Gives a title to a column that has none for a known reason: the index of pandas and R, or the
/// clock of a date that blanks have cut in two. Returns whether it has added the index.
bool complete_titles(Record &titles, const FirstRows &rows, char separator)
{
  const std::vector<Field> &first = rows.all().front().fields;
  if (separator == ' ' && first.size() == titles.fields.size() + 1 && is_bare_date(first[0].text) &&
      is_clock(first[1].text)) {
    titles.fields.insert(titles.fields.begin(), titles.fields.front());
    for (std::size_t k = 0; k < titles.fields.size(); ++k)
      titles.fields[k].column = k + 1;
  }
  if (titles.fields[0].column != 2 || first[0].column != 1)
    return false;
  titles.fields.insert(titles.fields.begin(), {1, "index"});
  return true;
}

/// Whether the first column only numbers the rows. If not, it is the argument.
bool is_counter(const Record &titles, bool is_unnamed, const FirstRows &rows,
                const std::string &name)
{
  if (titles.fields.size() < 3)
    return false;
  const Field &title = titles.fields[0];
  const std::vector<std::string_view> cells = rows.cells(title.column);
  if (!is_unnamed && !is_one_of(title.text, {"unnamed: 0"}))
    return are_whole(cells) && are_moments(rows.cells(titles.fields[1].column)) &&
           is_one_of(title.text, {"#", "n", "no", "no.", "nr", "nr.", "number", "id", "idx",
                                  "index", "row", "record", "sample", "scan"});
  if (are_whole(cells) && !count_rows(cells))
    throw InputError({name, titles.line},
                     "the first column has no name, and may hold the argument or the numbers of "
                     "the rows\nName it if it is the argument, and otherwise remove it.");
  return are_whole(cells);
}

} // namespace

Layout find_layout(Scanner rows, const std::optional<Record> &header, const std::string &name)
{
  const FirstRows first(rows);
  if (first.all().empty())
    throw InputError({name}, "there are no rows of numbers in this file");
  Record titles = header.value_or(first.all().front());
  const bool has_index = header && complete_titles(titles, first, rows.separator());
  if (titles.fields.size() > limits::table_columns)
    throw InputError({name, titles.line}, fmt::format("there are more columns than the limit of {}",
                                                      limits::table_columns));

  Layout layout{.line = titles.line};
  bool has_argument = false;
  bool awaits_clock = false;
  for (const Field &title : titles.fields) {
    const std::vector<std::string_view> cells = first.cells(title.column);
    // A header with more cells than the rows may have a separator within a name.
    const bool is_left_blank =
        cells.empty() && has_argument &&
        ((rows.separator() != ' ' && title.column <= first.all().front().width) ||
         is_one_of(title.text, {"comment", "comments", "note", "notes", "remark", "remarks"}));
    Layout::Column column{title};
    if (layout.columns.empty() && header && is_counter(titles, has_index, first, name)) {
      column.kind = Kind::counter;
    } else if (!has_argument && are_moments(cells)) {
      column.kind = Kind::moments;
    } else if (awaits_clock && !cells.empty() && is_clock(cells[0])) {
      column.kind = Kind::clocks;
    } else if (is_left_blank || are_text(cells, !has_argument)) {
      column.kind = Kind::text;
      column.example = cells.empty() ? "" : cells[0];
    }
    awaits_clock = column.kind == Kind::moments && is_bare_date(cells[0]);
    has_argument |= column.kind == Kind::moments || column.kind == Kind::numbers;
    layout.columns.push_back(std::move(column));
  }

  // With nothing left to look up, the cells that are no numbers are the mistake to report.
  const auto is_read = [](const Layout::Column &column) {
    return column.kind == Kind::numbers || column.kind == Kind::moments;
  };
  if (std::ranges::count_if(layout.columns, is_read) < 2)
    for (Layout::Column &column : layout.columns)
      if (column.kind == Kind::text || column.kind == Kind::counter)
        column.kind = Kind::numbers;
  return layout;
}

} // namespace mrock::csv
