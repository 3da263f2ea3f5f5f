#include "output/table.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iomanip>
#include <sstream>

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
  append(line.str());
}

Table::Table(const std::filesystem::path &path, std::size_t size)
    : file_(path, O_WRONLY | O_APPEND), size_(size)
{
  file_.truncate(size);
}

void Table::add_row(std::span<const double> values)
{
  append(fmt::format("{}\n", fmt::join(values, ",")));
}

void Table::append(const std::string &line)
{
  try {
    file_.write(line);
  } catch (const OutputError &) {
    if (size_ > 0)
      file_.truncate(size_); // leave no half row
    throw;
  }
  size_ += line.size();
}

std::size_t Table::synced_size()
{
  file_.sync();
  return size_;
}

} // namespace mrock
