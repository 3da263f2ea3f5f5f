#pragma once

#include <span>
#include <string>

namespace mrock::vtk {

/// The content of a binary DataArray: a header of block sizes and the blocks that zlib has
/// compressed, each in base 64. Raw bytes would be smaller, but no longer XML.
std::string encode(std::span<const std::byte> bytes);

/// Text as the value of an XML attribute.
std::string escape(std::string_view text);

} // namespace mrock::vtk
