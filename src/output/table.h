#pragma once

#include "output/file.h"

#include <chrono>
#include <span>
#include <string>

namespace mrock {

/// A CSV file of numbers in full precision. It grows by whole rows. Those that come in quick
/// succession are written together, which would otherwise take longer than a small step.
class Table {
public:
  /// Starts a new file.
  Table(const std::filesystem::path &path, const std::vector<std::string> &header);

  /// Goes on from the first `size` bytes of a file.
  Table(const std::filesystem::path &path, std::size_t size);

  Table(const Table &) = delete;
  Table &operator=(const Table &) = delete;

  /// Writes the rows that wait, if it can, so that a run which fails keeps them.
  ~Table();

  void add_row(std::span<const double> values);

  /// The size of the file, once all of it is on the disk.
  std::size_t synced_size();

  /// Ends the table. Only if this succeeds have all rows been written.
  void close()
  {
    flush();
    file_.close();
  }

private:
  void flush();
  void write(std::string_view rows); ///< all of them or none

  File file_;
  std::size_t size_ = 0;
  std::string waiting_;
  std::chrono::steady_clock::time_point latest_flush_;
};

} // namespace mrock
