#pragma once

#include "mesh_io/vtu/document.h"

#include <optional>

namespace mrock::vtu {

/// The number that is all of this text.
std::optional<double> to_number(std::string_view text);

std::size_t component_count(const Document &document, const Tag &array);

/// The values of a <DataArray>, which must be finite and of this shape.
std::vector<double> read_array(const Document &document, const Tag &array, std::size_t tuples,
                               std::size_t components = 1);

} // namespace mrock::vtu
