// A libFuzzer entry. Any bytes give a table of finite numbers or an InputError, and a table that
// was read survives being printed and read again.

#include "base/input_error.h"
#include "base/limits.h"
#include "base/text.h"
#include "input/csv_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <functional>

namespace {

using namespace mrock;

void require(bool condition)
{
  if (!condition)
    std::abort();
}

void check_shape(const NumberTable &table)
{
  const std::vector<std::size_t> &lines = table.lines;
  require(table.columns.size() >= 2 && table.columns.size() <= limits::table_columns);
  require(!lines.empty() && lines[0] > table.header_line);
  require(std::adjacent_find(lines.begin(), lines.end(), std::greater_equal()) == lines.end());
  require(table.header.size() == (table.header_line == 0 ? 0 : table.columns.size()));
  for (const std::string &name : table.header)
    require(!name.empty() && trim(name) == name && as_utf8(name) == name);
  for (const std::vector<double> &column : table.columns) {
    require(column.size() == lines.size());
    require(std::all_of(column.begin(), column.end(), [](double x) { return std::isfinite(x); }));
  }
}

void check_round_trip(const NumberTable &table)
{
  std::string printed;
  for (std::size_t row = 0; row < table.lines.size(); ++row) {
    for (const std::vector<double> &column : table.columns)
      printed += fmt::format("{},", column[row]);
    printed.back() = '\n';
  }
  try {
    require(parse_csv(printed, "printed.csv").columns == table.columns);
  } catch (const InputError &) {
    std::abort();
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
  try {
    const NumberTable table = parse_csv(std::string(data, data + size), "fuzz.csv");
    check_shape(table);
    check_round_trip(table);
  } catch (const InputError &error) {
    require(std::string_view(error.what()).starts_with("fuzz.csv:"));
  }
  return 0;
}
