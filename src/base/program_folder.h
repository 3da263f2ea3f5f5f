#pragma once

#include <filesystem>

namespace mrock {

/// That of the running program. An installation has its other files at fixed places from there.
inline std::filesystem::path program_folder()
{
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
}

} // namespace mrock
