#include "output/file.h"

#include "base/assertions.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <utility>

namespace mrock {

OutputError::OutputError(const std::filesystem::path &path, std::error_code cause)
    : std::runtime_error(path.string() + ": cannot write this: " + cause.message() +
                         "\nMake room or allow writing there, or choose another directory with "
                         "--output.")
{}

File::File(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666))
{
  check(descriptor_);
}

File::~File()
{
  if (descriptor_ >= 0)
    ::close(descriptor_);
}

void File::check(long result) const
{
  if (result < 0)
    throw OutputError(path_, {errno, std::generic_category()});
}

void File::write(std::string_view bytes)
{
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno == EINTR)
      continue;
    check(written);
    bytes.remove_prefix(written);
  }
}

void File::seek(std::size_t offset)
{
  check(lseek(descriptor_, static_cast<off_t>(offset), SEEK_SET));
}

void File::truncate(std::size_t size)
{
  check(ftruncate(descriptor_, static_cast<off_t>(size)));
}

void File::sync()
{
  if (const int result = fsync(descriptor_); errno != EINVAL) // not every file system can
    check(result);
}

void File::close()
{
  MROCK_ASSERT(descriptor_ >= 0, "a file is closed once");
  check(::close(std::exchange(descriptor_, -1))); // the descriptor is gone even if this fails
}

bool File::try_lock() // NOLINT(readability-make-member-function-const)
{
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

std::filesystem::path create_folder(const std::filesystem::path &path)
{
  if (std::error_code error; !std::filesystem::create_directories(path, error) && error)
    throw OutputError(path, error);
  return path;
}

void write_atomically(const std::filesystem::path &path,
                      const std::vector<std::string_view> &pieces)
{
  const auto fill = [&](File &file) {
    for (const std::string_view piece : pieces)
      file.write(piece);
  };
  write_atomically(path, fill, Durability::process_killed);
}

void write_atomically(const std::filesystem::path &path, const std::function<void(File &)> &fill,
                      Durability durability)
{
  const std::filesystem::path unfinished = path.string() + unfinished_suffix;
  std::error_code error;
  try {
    File file(unfinished, O_WRONLY | O_CREAT | O_TRUNC);
    fill(file);
    if (durability == Durability::power_lost)
      file.sync();
    file.close();
  } catch (const OutputError &) {
    std::filesystem::remove(unfinished, error);
    throw;
  }
  std::filesystem::rename(unfinished, path, error);
  if (error)
    throw OutputError(path, error);
}

} // namespace mrock
