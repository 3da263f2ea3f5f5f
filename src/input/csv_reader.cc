#include "input/csv_reader.h"

#include "base/input_error.h"
#include "base/limits.h"
#include "base/text.h"
#include "input/csv_cells.h"
#include "input/csv_header.h"
#include "input/csv_scanner.h"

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

void check_width(const Record &record, const std::string &name)
{
  if (record.fields.size() > limits::table_columns)
    throw InputError({name, record.line}, fmt::format("there are more columns than the limit of {}",
                                                      limits::table_columns));
}

Number number_in(const Field &field, const Record &record, const std::string &name)
{
  if (const std::optional<Number> number = parse_number(field.text))
    return *number;
  if (!resembles_data(record))
    throw InputError({name, record.line},
                     quote(field.text) + " is text below the start of the numbers\nRemove a footer "
                                         "or a note, or put # before it.");
  throw InputError({name, record.line},
                   fmt::format("in column {}, {}", field.column, why_no_number(field.text)));
}

/// Checks that a row fills the same columns as the model: the header, or else the first row.
void check_columns(const Record &record, const Record &model, const std::string &name)
{
  const auto [own, other] = std::mismatch(
      record.fields.begin(), record.fields.end(), model.fields.begin(), model.fields.end(),
      [](const Field &a, const Field &b) { return a.column == b.column; });
  const bool has_own = own != record.fields.end();
  if (other != model.fields.end() && (!has_own || other->column < own->column))
    throw InputError({name, record.line},
                     fmt::format("a number is missing in column {}, where line {} has {}",
                                 other->column, model.line, quote(other->text)));
  if (has_own)
    throw InputError({name, record.line},
                     fmt::format("{} is an extra cell: line {} has nothing in column {}\nA header "
                                 "must name every column, and a title with no header below it "
                                 "needs a #. Check also for a separator inside a number.",
                                 quote(own->text), model.line, own->column));
}

/// Without a header to count the columns, only a leading zero shows that 1,05 was cut in two.
void check_not_cut(const Record &record, char separator, const std::string &name)
{
  for (std::size_t i = 1; i < record.fields.size(); ++i) {
    const std::string &left = record.fields[i - 1].text;
    const std::string &right = record.fields[i].text;
    if (right.size() > 1 && right[0] == '0' && right[1] >= '0' && right[1] <= '9')
      throw InputError({name, record.line},
                       fmt::format("{} is ambiguous: it may be one number or two\nAdd a header "
                                   "that names every column.",
                                   quote(fmt::format("{}{}{}", left, separator, right))));
  }
}

NumberTable read_rows(Scanner &scanner, const std::optional<Record> &header,
                      const std::string &name)
{
  std::optional<Record> record = scanner.next();
  if (!record)
    throw InputError({name}, "there are no rows of numbers in this file");
  const Record model = header ? *header : *record;
  check_width(model, name);
  const char separator = scanner.separator();
  DecimalMarks marks(name, separator);
  NumberTable table;
  table.columns.resize(model.fields.size());
  std::vector<Number> numbers;
  for (; record; record = scanner.next()) {
    numbers.clear();
    for (const Field &field : record->fields)
      numbers.push_back(number_in(field, *record, name));
    check_columns(*record, model, name);
    if (!header && (separator == ',' || separator == ' '))
      check_not_cut(*record, separator, name);
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      marks.add(numbers[i], record->fields[i].text, record->line, i);
      table.columns[i].push_back(numbers[i].value);
    }
    table.lines.push_back(record->line);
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
  NumberTable table = csv::read_rows(scanner, header, name);
  if (header) {
    table.header_line = header->line;
    for (const csv::Field &field : header->fields)
      table.header.push_back(field.text);
  }
  return table;
}

NumberTable read_csv(const std::filesystem::path &path)
{
  return parse_csv(read_file(path, limits::table_file_bytes), path.string());
}

} // namespace mrock
