#pragma once

#include "input/csv_scanner.h"

namespace mrock::csv {

/// Whether a row was meant as data, even if it has a mistake.
bool resembles_data(const Record &record);

/// Moves the scanner to the first row of data, or else to the end, and returns the header. That is
/// the last row of text above the data, joined with its units if they have a row of their own.
/// If there is none, it is a comment there that has a name for each column.
std::optional<Record> take_header(Scanner &scanner);

} // namespace mrock::csv
