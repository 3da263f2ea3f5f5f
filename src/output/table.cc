#include "output/table.h"

#include <fcntl.h>
#include <fmt/compile.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iomanip>
#include <sstream>
#include <utility>

namespace mrock {

Table::Table(const std::filesystem::path &path, const std::vector<std::string> &header)
    : file_(path, O_WRONLY | O_APPEND | O_CREAT | O_TRUNC)
{
  std::ostringstream line;
  for (const std::string &title : header) {
    // A spreadsheet would take such a name for a formula.
    const std::string name = title.find_first_of("=+-@\t\r") == 0 ? "'" + title : title;
    if (name.find_first_of(",;\"\t\r\n") == std::string::npos)
      line << name;
    else
      line << std::quoted(name, '"', '"');
    line << (&title == &header.back() ? '\n' : ',');
  }
  write(line.str());
  latest_flush_ = std::chrono::steady_clock::now();
}

Table::Table(const std::filesystem::path &path, std::size_t size)
    : file_(path, O_WRONLY | O_APPEND), size_(size)
{
  file_.truncate(size);
}

Table::~Table()
{
  try {
    flush();
  } catch (const OutputError &) { // only close() reports
  }
}

void Table::add_row(std::span<const double> values)
{
  constexpr std::chrono::milliseconds longest_wait(50);
  for (const double &value : values) {
    fmt::format_to(std::back_inserter(waiting_), FMT_COMPILE("{}"), value);
    waiting_ += &value == &values.back() ? '\n' : ',';
  }
  if (std::chrono::steady_clock::now() - latest_flush_ > longest_wait)
    flush();
}

void Table::flush()
{
  const std::string rows = std::exchange(waiting_, {});
  latest_flush_ = std::chrono::steady_clock::now();
  try {
    write(rows);
  } catch (const OutputError &) { // keep those that fit
    for (std::size_t start = 0, end = 0; start < rows.size(); start = end) {
      end = rows.find('\n', start) + 1;
      write(std::string_view(rows).substr(start, end - start));
    }
  }
}

void Table::write(std::string_view rows)
{
  if (rows.empty())
    return;
  try {
    file_.write(rows);
  } catch (const OutputError &) {
    if (size_ > 0)
      file_.truncate(size_); // leave no half row
    throw;
  }
  size_ += rows.size();
}

std::size_t Table::synced_size()
{
  flush();
  file_.sync();
  return size_;
}

} // namespace mrock
