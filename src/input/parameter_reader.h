#pragma once

#include "input/parameters.h"

namespace mrock {

/// Reads a file in deal.II's .prm syntax, in any common encoding, line ending and letter case.
/// Throws InputError.
Parameters read_parameters(const std::filesystem::path &file);

/// The same, from the bytes of that file.
Parameters parse_parameters(std::string bytes, const std::filesystem::path &file);

} // namespace mrock
