#pragma once

#include "input/csv_scanner.h"

namespace mrock::csv {

/// What the columns of a table hold, as its header and its first rows show.
struct Layout {
  enum class Kind {
    numbers,
    moments, ///< the argument, as dates or times
    clocks,  ///< the times of day that belong to the dates in the column before
    text,
    counter ///< the number of the row, which scripts and loggers put first
  };

  struct Column {
    Field title; ///< its cell in the header, or else in the first row
    Kind kind = Kind::numbers;
    std::string example = {}; ///< of a column of text: its first cell, if it has any
  };

  std::vector<Column> columns;
  std::size_t line = 0; ///< of the titles
};

/// The scanner is at the first row of data. Throws InputError if there is none.
Layout find_layout(Scanner rows, const std::optional<Record> &header, const std::string &name);

} // namespace mrock::csv
