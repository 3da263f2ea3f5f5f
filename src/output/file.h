#pragma once

#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string_view>
#include <vector>

namespace mrock {

/// A file that cannot be written. The message names it.
class OutputError : public std::runtime_error {
public:
  OutputError(const std::filesystem::path &path, std::error_code cause);
  using std::runtime_error::runtime_error;
};

/// An open file or directory. Every function throws OutputError. Streams would do, but they tell
/// neither why a write failed, nor when it has reached the disk.
class File {
public:
  /// `flags` are those of open(2).
  File(std::filesystem::path path, int flags);
  File(const File &) = delete;
  File &operator=(const File &) = delete;
  ~File(); ///< cannot report a failure: close() a file that was written to

  void write(std::string_view bytes);
  void seek(std::size_t offset);
  void truncate(std::size_t size);
  void sync();

  /// A network file system may tell only now that a write has failed. Nothing may follow this.
  void close();

  /// Takes an exclusive lock until this is closed. False if another process holds it.
  bool try_lock();

private:
  void check(long result) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// Creates a directory with its parents, unless it exists, and returns its path.
std::filesystem::path create_folder(const std::filesystem::path &path);

/// What the name of a file ends in while it is being written.
inline constexpr const char *unfinished_suffix = ".part";

enum class Durability { process_killed, power_lost };

/// Replaces a file by what `fill` writes, or by these pieces. It is whole at every moment: the old
/// one or the new.
void write_atomically(const std::filesystem::path &path, const std::function<void(File &)> &fill,
                      Durability durability);
void write_atomically(const std::filesystem::path &path,
                      const std::vector<std::string_view> &pieces);

} // namespace mrock
