#pragma once

#include <filesystem>

namespace mrock {

/// That of the running program, or of the Python module. An installation has its other files at
/// fixed places from there.
std::filesystem::path program_folder();

} // namespace mrock
