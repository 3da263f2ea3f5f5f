#pragma once

#include "mesh_io/vtu/document.h"

namespace mrock::vtu {

/// Throws InputError with a sentence on an array, given without its subject.
[[noreturn]] void refuse_array(const Document &document, const Tag &array, std::string_view fault);

/// The `count` numbers of a binary or appended array, each `width` bytes in this machine's order.
std::string unpack(const Document &document, const Tag &array, std::size_t count,
                   std::size_t width);

} // namespace mrock::vtu
