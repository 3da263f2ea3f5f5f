#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mrock::csv {

struct Field {
  std::size_t column = 0; // from 1, counting the empty ones
  std::string text;
};

/// The cells of a row that are not empty. At most one more than limits::table_columns are kept.
struct Record {
  std::size_t line = 0;
  std::vector<Field> fields;
  std::size_t width = 0; ///< the number of its cells, with the empty ones
};

/// Where blanks separate the cells, "time (s)" is still one name.
Record with_brackets_joined(const Record &words);

/// The text of a file in UTF-8, with "\n" for each line break. Throws InputError if it is binary.
std::string decode(std::string bytes, const std::string &name);

/// Cuts a decoded text into rows. The text and the name must outlive it.
class Scanner {
public:
  Scanner(std::string_view text, std::string_view name);

  /// A space stands for any run of spaces and tabs.
  [[nodiscard]] char separator() const { return separator_; }

  /// The next row that is neither empty nor a comment.
  std::optional<Record> next();

  /// The lines of comment above that row, without their #, cut at the same separator or else at
  /// their own. A script may have put its header there.
  [[nodiscard]] std::vector<Record> comments_ahead() const;

private:
  void skip_line();
  void skip_blanks();
  std::string_view take_unquoted();
  std::string take_quoted();
  Record take_record();

  std::string_view rest_;
  std::string_view name_;
  std::size_t line_ = 1;
  char separator_ = ',';
};

} // namespace mrock::csv
