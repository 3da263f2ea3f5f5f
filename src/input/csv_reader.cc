#include "input/csv_reader.h"

#include "base/input_error.h"
#include "base/limits.h"
#include "base/text.h"
#include "input/csv_cells.h"
#include "input/csv_dates.h"
#include "input/csv_header.h"
#include "input/csv_layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>

namespace mrock {
namespace csv {
namespace {

/// Checks that a file has one decimal mark, and that it cannot be a thousands separator.
class DecimalMarks {
public:
  DecimalMarks(std::string name, char separator) : name_(std::move(name)), separator_(separator) {}

  void add(const Number &number, const std::string &text, std::size_t line, std::size_t index)
  {
    if (number.mark == 0) {
      has_whole_[index] = has_whole_[index] || number.value != 0;
      return;
    }
    if (mark_ == 0) {
      mark_ = number.mark;
      first_text_ = text;
      first_line_ = line;
    }
    if (number.mark != mark_)
      throw InputError({name_, line},
                       fmt::format("{} and {} on line {} have different decimal marks, or one has "
                                   "a thousands separator\nUse one mark, and no separators.",
                                   quote(text), quote(first_text_), first_line_));
    has_mark_[index] = true;
    is_proven_ = is_proven_ || !number.may_be_grouped;
  }

  void check() const
  {
    if (mark_ != 0 && !is_proven_ && !is_customary())
      throw InputError({name_, first_line_},
                       fmt::format("{} is ambiguous: its {} may be a decimal mark or a thousands "
                                   "separator\nWrite it without the separator, or with one more "
                                   "decimal.",
                                   quote(first_text_), mark_ == ',' ? "comma" : "point"));
  }

private:
  /// Whether the separator of the cells vouches for the mark. Tabs are used with either.
  [[nodiscard]] bool is_customary() const
  {
    if (mark_ == '.')
      return separator_ == ',' || separator_ == ' ';
    return separator_ == ';' && (has_whole_ & has_mark_).none();
  }

  std::string name_;
  char separator_;
  char mark_ = 0;
  std::string first_text_;
  std::size_t first_line_ = 0;
  bool is_proven_ = false;
  std::bitset<limits::table_columns> has_whole_; // by column
  std::bitset<limits::table_columns> has_mark_;
};

void check_is_data(const Record &record, const std::string &name)
{
  if (!resembles_data(record))
    throw InputError({name, record.line},
                     quote(record.fields[0].text) +
                         " is text below the start of the numbers\nRemove a footer "
                         "or a note, or put # before it.");
}

/// The numbers of a row, by column of the layout. A cell that is none is reported before a missing
/// one, since it may hide a separator.
void read_numbers(const Record &record, const Layout &layout, const std::string &name,
                  std::vector<Number> &numbers)
{
  numbers.assign(layout.columns.size(), {});
  std::size_t k = 0;
  for (const Field &field : record.fields) {
    while (k < numbers.size() && layout.columns[k].title.column < field.column)
      ++k;
    if (k == numbers.size() || layout.columns[k].title.column != field.column ||
        layout.columns[k].kind != Layout::Kind::numbers)
      continue;
    const std::optional<Number> number = parse_number(field.text);
    if (!number)
      throw InputError({name, record.line},
                       fmt::format("in column {}, {}", field.column, why_no_number(field.text)));
    numbers[k] = *number;
  }
}

/// The cell of a row in each column. It is null for one that is empty, as only text may be.
void align(const Record &record, const Layout &layout, const std::string &name,
           std::vector<const Field *> &cells)
{
  cells.clear();
  auto own = record.fields.begin();
  for (const Layout::Column &column : layout.columns) {
    const Field &title = column.title;
    if (own != record.fields.end() && own->column < title.column)
      break;
    const bool is_there = own != record.fields.end() && own->column == title.column;
    if (!is_there && column.kind != Layout::Kind::text)
      throw InputError({name, record.line},
                       fmt::format("a number is missing in column {}, where line {} has {}",
                                   title.column, layout.line, quote(title.text)));
    cells.push_back(is_there ? &*own++ : nullptr);
  }
  if (own != record.fields.end())
    throw InputError({name, record.line},
                     fmt::format("{} is an extra cell: line {} has nothing in column {}\nA header "
                                 "must name every column, and a title with no header below it "
                                 "needs a #. Check also for a separator inside a number.",
                                 quote(own->text), layout.line, own->column));
}

/// Without a header to count the columns, only a leading zero shows that 1,05 was cut in two.
void check_not_cut(const Record &record, char separator, const std::string &name)
{
  for (std::size_t i = 1; i < record.fields.size(); ++i) {
    const std::string &left = record.fields[i - 1].text;
    const std::string &right = record.fields[i].text;
    if (right.size() > 1 && right[0] == '0' && right[1] >= '0' && right[1] <= '9' &&
        parse_number(right))
      throw InputError({name, record.line},
                       fmt::format("{} is ambiguous: it may be one number or two\nAdd a header "
                                   "that names every column.",
                                   quote(fmt::format("{}{}{}", left, separator, right))));
  }
}

NumberTable read_rows(Scanner &scanner, const std::optional<Record> &header,
                      const std::string &name)
{
  using Kind = Layout::Kind;
  const Layout layout = find_layout(scanner, header, name);
  const std::size_t width = layout.columns.size();
  const char separator = scanner.separator();
  const bool may_be_cut = !header && (separator == ',' || separator == ' ');
  DecimalMarks marks(name, separator);
  Timeline timeline;
  NumberTable table{.header_line = header ? header->line : 0};
  std::vector<std::vector<double>> columns(width);
  std::vector<Number> numbers;
  std::vector<const Field *> cells;
  while (const std::optional<Record> record = scanner.next()) {
    check_is_data(*record, name);
    read_numbers(*record, layout, name, numbers);
    align(*record, layout, name, cells);
    if (may_be_cut)
      check_not_cut(*record, separator, name);
    for (std::size_t k = 0; k < width; ++k)
      if (layout.columns[k].kind == Kind::numbers) {
        marks.add(numbers[k], cells[k]->text, record->line, k);
        columns[k].push_back(numbers[k].value);
      } else if (layout.columns[k].kind == Kind::moments) {
        const bool has_clock = k + 1 < width && layout.columns[k + 1].kind == Kind::clocks;
        timeline.add(cells[k]->text + (has_clock ? " " + cells[k + 1]->text : ""),
                     {name, record->line});
      }
    table.lines.push_back(record->line);
  }

  for (std::size_t k = 0; k < width; ++k) {
    const auto &[title, kind, example] = layout.columns[k];
    if (kind == Kind::text && header)
      table.text_columns.push_back({title.text, example});
    if (kind != Kind::numbers && kind != Kind::moments)
      continue;
    table.columns.push_back(kind == Kind::moments ? timeline.seconds() : std::move(columns[k]));
    if (header)
      table.header.push_back(title.text);
  }
  if (table.columns.size() < 2)
    throw InputError({name, table.lines[0]},
                     "there is only one column\nA table needs two or more, with commas, "
                     "semicolons, tabs or blanks between them.");
  marks.check();
  return table;
}

} // namespace
} // namespace csv

NumberTable parse_csv(std::string bytes, const std::string &name)
{
  const std::string text = csv::decode(std::move(bytes), name);
  csv::Scanner scanner(text, name);
  const std::optional<csv::Record> header = csv::take_header(scanner);
  return csv::read_rows(scanner, header, name);
}

NumberTable read_csv(const std::filesystem::path &path)
{
  return parse_csv(read_file(path, limits::table_file_bytes), path.string());
}

} // namespace mrock
