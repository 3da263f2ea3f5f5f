#pragma once

#include "output/vtk.h"
#include "space/domain/domain.h"
#include <filesystem>

namespace mrock {

/// Writes the frames of a domain: one VTU file for each process, and a record of those if there are
/// several. It encodes the mesh once, for the first frame.
class FrameWriter {
public:
  /// The domain must outlive this.
  FrameWriter(const Domain &domain, std::vector<Index> phases)
      : domain_(domain), phases_(std::move(phases))
  {}

  /// The arrays have the ghosts too. Returns the file to list for the frame. Collective.
  std::string write(const std::filesystem::path &directory, std::size_t number,
                    std::vector<vtk::PointData> data);

private:
  const Domain &domain_;
  std::vector<Index> phases_;
  std::optional<vtk::GridWriter> writer_;
  std::vector<double> duplicates_; ///< flags the vertices that another piece counts
};

} // namespace mrock
