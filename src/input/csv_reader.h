#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace mrock {

/// At least one row and two columns of finite numbers, in the order of the file. Dates and times
/// in the first have become the seconds since the first row.
struct NumberTable {
  /// Empty if there is none; else one trimmed UTF-8 text per column. A unit from a row of its own
  /// follows the name in brackets, as in "time (s)".
  std::vector<std::string> header;
  std::size_t header_line = 0;
  std::vector<std::vector<double>> columns;
  std::vector<std::size_t> lines; // of each row, from 1

  /// A named column that has been skipped.
  struct TextColumn {
    std::string heading;
    std::string example; ///< empty if all its cells are
  };
  std::vector<TextColumn> text_columns = {};
};

/// Reads a table as spreadsheets save it. Throws InputError rather than guess at a number.
/// No CSV library is used, because none guesses the dialect and keeps the line numbers.
NumberTable parse_csv(std::string bytes, const std::string &name);

NumberTable read_csv(const std::filesystem::path &path);

} // namespace mrock
