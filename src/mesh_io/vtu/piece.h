#pragma once

#include "mesh_io/vtu/document.h"
#include "mesh_io/vtu/frame_reader.h"

namespace mrock::vtu {

struct Piece {
  StoredFrame frame;  ///< empty, with dimension zero, if it has no cells other than vertices
  std::string u_name; ///< of the array that was taken for u
};

/// Reads a <Piece> of an unstructured grid, with its cells of the highest dimension.
Piece read_piece(const Document &document, const Tag &tag, const std::string &species);

} // namespace mrock::vtu
