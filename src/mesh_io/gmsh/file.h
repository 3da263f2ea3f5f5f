#pragma once

#include "base/input_error.h"

#include <string_view>

namespace mrock::gmsh {

/// What the $MeshFormat section says.
struct Format {
  int version = 0; ///< 2 or 4
  bool binary = false;
  bool swapped = false;       ///< written on a machine with the other byte order
  std::size_t size_bytes = 8; ///< the width of a binary count, node number or element number
  std::size_t real_bytes = 8; ///< the width of a binary coordinate
};

struct File {
  std::string_view name;
  std::string_view bytes;
  Format format; ///< at its start

  [[nodiscard]] Origin origin() const { return {std::string(name)}; }

  /// The line of the byte at `offset`, unless the file is binary. This is slow: use it for errors.
  [[nodiscard]] Origin origin(std::size_t offset) const
  {
    if (format.binary)
      return origin();
    std::size_t line = 1;
    for (std::size_t i = 0; i < offset && i + 1 < bytes.size(); ++i)
      if (bytes[i] == '\n' || (bytes[i] == '\r' && bytes[i + 1] != '\n'))
        ++line;
    return {std::string(name), line};
  }
};

} // namespace mrock::gmsh
