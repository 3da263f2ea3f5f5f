#pragma once

#include "base/input_error.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace mrock::csv {

/// A date, a time of day, or both, as a cell of a table gives it.
struct Moment {
  /// The days since 1970, if the date is read with the day, the month or the year first. One such
  /// as 2026-03-01 has the same in all three, and 01/02/2026 has two that differ.
  std::array<std::optional<std::int64_t>, 3> days{0, 0, 0};
  std::int64_t nanoseconds = 0; ///< since the start of that day, in UTC if it has an offset
  std::string zone;             ///< "UTC" for any offset, or an abbreviation such as CET, or empty
  bool has_date = false;
  bool has_clock = false;
};

/// Reads ISO 8601 with zones and fractions, and the forms of spreadsheets and loggers, such as
/// 24.12.2026 10:00, 12/24/2026 1:30 PM or 24-Dec-26.
std::optional<Moment> parse_moment(std::string_view text);

/// Whether a text that parse_moment() refuses may yet be a date or a time.
bool resembles_moment(std::string_view text);

/// Turns a column of moments into the seconds since its first row. The order of day and month may
/// show in any row, so add() all of them before asking.
class Timeline {
public:
  /// Throws InputError, at the origin, for a text that is no moment or not of the column's form.
  void add(std::string_view text, const Origin &origin);

  /// Throws InputError if the order of day, month and year matters, and no row settles it.
  [[nodiscard]] std::vector<double> seconds() const;

private:
  std::optional<Moment> first_;
  std::array<std::vector<double>, 3> seconds_; ///< for each order; empty once a row rules it out

  /// For each order, the first row at which it differs from the next one.
  std::array<std::optional<std::pair<std::string, Origin>>, 3> disputes_;
};

} // namespace mrock::csv
