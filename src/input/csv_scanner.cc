#include "input/csv_scanner.h"

#include "base/input_error.h"
#include "base/limits.h"
#include "base/text.h"
#include "input/csv_cells.h"
#include "input/csv_dates.h"

#include <algorithm>
#include <array>

namespace mrock::csv {
namespace {

std::string_view first_line(std::string_view text)
{
  return text.substr(0, text.find('\n'));
}

/// Spreadsheets start their error values with # too, and such a row must not be skipped.
bool is_comment(std::string_view line)
{
  line = trim(line);
  if (!line.starts_with('#'))
    return false;
  const std::string_view word = line.substr(0, line.find_first_of(",;\t "));
  const bool is_rule = word.find_first_not_of('#') == std::string_view::npos;
  if (is_rule) // or a number that is too wide for its column
    return word.size() < 3 || line.find_first_of(",;\t") != word.size();
  return !is_missing_value(word);
}

/// The separator that one line speaks for, or 0. A comma comes last: it may be a decimal mark.
char separator_of(std::string_view line)
{
  std::string bare; // with a digit for each quoted character
  bool is_quoted = false;
  for (const char c : trim(line)) {
    is_quoted = is_quoted != (c == '"');
    bare += is_quoted || c == '"' ? '0' : c;
  }
  if (bare.find(';') != std::string::npos)
    return ';';
  char found = bare.find(',') == std::string::npos ? '\0' : ',';
  if (found == ',' && bare.find(' ') != std::string::npos && bare.find('\t') == std::string::npos)
    for (const std::string &cell : split(bare, ','))
      if (cell.find(' ') != std::string::npos && parse_moment(cell))
        std::fill_n(bare.begin() + bare.find(cell), cell.size(),
                    '0'); // its blanks separate nothing
  for (std::size_t end = 0, gap = 0; (gap = bare.find_first_of(" \t", end)) != std::string::npos;) {
    end = bare.find_first_not_of(" \t", gap);
    if (bare[gap - 1] == ',' || bare[end] == ',')
      continue;
    if (std::string_view(bare).substr(gap, end - gap).find('\t') != std::string_view::npos)
      return '\t';
    const bool follows_word = std::isalpha(static_cast<unsigned char>(bare[gap - 1])) != 0;
    if (found == '\0' || (!follows_word && starts_like_number(std::string_view(bare).substr(end))))
      found = ' ';
  }
  return found;
}

/// The lines that start with a number vote, and the others only if there are none. In a tie the
/// later line wins, since titles come first.
char guess_separator(std::string_view text)
{
  struct Poll {
    std::array<std::size_t, 128> votes{};
    unsigned char winner = 0;
  };
  Poll numbers;
  Poll others;
  while (!text.empty()) {
    const std::string_view line = first_line(text);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const std::size_t start = line.find_first_not_of(" \t,;\"\u00a0");
    if (start == std::string_view::npos || is_comment(line))
      continue;
    Poll &poll = starts_like_number(line.substr(start)) ? numbers : others;
    const unsigned char vote = separator_of(line);
    if (vote != 0 && ++poll.votes[vote] >= poll.votes[poll.winner])
      poll.winner = vote;
  }
  const unsigned char winner = numbers.winner != 0 ? numbers.winner : others.winner;
  return winner != 0 ? static_cast<char>(winner) : ',';
}

std::string tidy_cell(std::string_view text)
{
  const auto is_plain = [](unsigned char c) { return c < 0x80 && c != '\n'; };
  return std::all_of(text.begin(), text.end(), is_plain) ? std::string(trim(text))
                                                         : plain_line(text);
}

} // namespace

std::string decode(std::string bytes, const std::string &name)
{
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0"))
    throw InputError({name}, "this is a workbook (xlsx, xls or ods) or an archive, not a CSV file\n"
                             "Save the sheet as CSV.");
  bytes = as_utf8(narrow_text(std::move(bytes)));
  if (bytes.ends_with('\x1a')) // the end of a file under DOS
    bytes.pop_back();
  std::string text;
  text.reserve(bytes.size());
  std::size_t line = 1;
  char previous = 0;
  for (const char c : bytes) {
    if (static_cast<unsigned char>(c) < ' ' && (c < '\t' || c > '\r'))
      throw InputError({name, line}, "this is binary data, not text\nSave the table as CSV.");
    if (c != '\n' || previous != '\r') {
      text += c == '\r' ? '\n' : c;
      line += text.back() == '\n' ? 1 : 0;
    }
    previous = c;
  }
  return text;
}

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

Scanner::Scanner(std::string_view text, std::string_view name) : rest_(text), name_(name)
{
  const std::string_view line = first_line(text).substr(text.starts_with('"') ? 1 : 0);
  if (line.size() > 4 && fold(line.substr(0, 4)) == "sep=" &&
      std::string_view(",;\t |").find(line[4]) != std::string_view::npos) {
    separator_ = line[4];
    skip_line();
  } else {
    separator_ = guess_separator(text);
  }
}

std::optional<Record> Scanner::next()
{
  while (!rest_.empty())
    if (is_comment(first_line(rest_)))
      skip_line();
    else if (Record record = take_record(); !record.fields.empty())
      return record;
  return std::nullopt;
}

std::vector<Record> Scanner::comments_ahead() const
{
  constexpr std::size_t most = 4; // the last ones
  std::vector<Scanner> lines;
  for (Scanner ahead = *this; !ahead.rest_.empty(); ahead.skip_line()) {
    const std::string_view line = trim(first_line(ahead.rest_));
    if (!line.empty() && !is_comment(line))
      break;
    const std::size_t start = line.find_first_not_of("# \t");
    if (start == std::string_view::npos)
      continue;
    if (lines.size() == most)
      lines.erase(lines.begin());
    lines.emplace_back(ahead).rest_ = line.substr(start);
  }
  std::vector<Record> records;
  for (Scanner &line : lines) {
    if (line.rest_.find(separator_) == std::string_view::npos ||
        (separator_ == ' ' && line.rest_.find(',') != std::string_view::npos))
      line.separator_ = guess_separator(line.rest_);
    try {
      const Record words = line.take_record();
      records.push_back(line.separator_ == ' ' ? with_brackets_joined(words) : words);
    } catch (const InputError &) {
      continue; // a comment may leave a quote open
    }
  }
  return records;
}

void Scanner::skip_line()
{
  rest_.remove_prefix(std::min(first_line(rest_).size() + 1, rest_.size()));
  ++line_;
}

void Scanner::skip_blanks()
{
  while (rest_.starts_with(' ') || (rest_.starts_with('\t') && separator_ != '\t'))
    rest_.remove_prefix(1);
}

std::string_view Scanner::take_unquoted()
{
  const auto is_end = [&](char c) {
    return c == '\n' || c == separator_ || (c == '\t' && separator_ == ' ');
  };
  const std::string_view text(rest_.begin(), std::find_if(rest_.begin(), rest_.end(), is_end));
  rest_.remove_prefix(text.size());
  return text;
}

std::string Scanner::take_quoted()
{
  std::string text;
  while (rest_.starts_with('"')) {
    const std::size_t end = rest_.find('"', 1);
    if (end == std::string_view::npos)
      throw InputError({std::string(name_), line_}, "a quote is opened and never closed");
    text += rest_.substr(1, end - 1);
    rest_.remove_prefix(end + 1);
    if (rest_.starts_with('"'))
      text += '"';
  }
  line_ += std::count(text.begin(), text.end(), '\n');
  const std::string tail = tidy_cell(take_unquoted());
  return tail.empty() ? text : '"' + text + '"' + tail; // "1"2 is not 12
}

Record Scanner::take_record()
{
  Record record{line_, {}};
  for (std::size_t column = 1;; ++column) {
    skip_blanks();
    std::string text =
        rest_.starts_with('"') ? tidy_cell(take_quoted()) : tidy_cell(take_unquoted());
    if (!text.empty() && record.fields.size() <= limits::table_columns)
      record.fields.push_back({column, std::move(text)});
    record.width = column;
    if (rest_.empty() || rest_.starts_with('\n'))
      break;
    rest_.remove_prefix(1);
  }
  skip_line();
  return record;
}

} // namespace mrock::csv
