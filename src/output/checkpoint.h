#pragma once

#include "base/whole_state.h"
#include "output/vtk.h"
#include <istream>
#include <memory>

namespace mrock {

/// The start of a file to which the older frames of a long run are moved, so that a checkpoint
/// does not grow with their number.
struct FiledFrames {
  std::size_t count = 0;
  std::size_t bytes = 0;
  std::size_t checksum = 0;

  /// Counts these frames in, and returns the text that the file must gain.
  std::string add(std::span<const vtk::Frame> frames);

  /// The frames in the text of the file, which may have grown since. Throws DamagedCheckpoint.
  [[nodiscard]] std::vector<vtk::Frame> read(std::string_view text) const;
};

/// All that is needed to go on with a run. docs/checkpoints.md describes the file.
struct Checkpoint {
  std::map<std::string, std::string> problem; ///< what must not have changed, by name
  WholeState state;
  std::vector<vtk::Frame>
      frames; ///< the file has those that are not filed; find_checkpoint() gives all
  std::size_t steps_bytes = 0; ///< of steps.csv
  std::size_t probes_bytes = 0;
  std::map<std::string, std::size_t> report_bytes = {}; ///< of the other tables, by file
  FiledFrames filed = {};
};

/// A file that is not a whole checkpoint. The message says why.
class DamagedCheckpoint : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

/// Passes the bytes of the file in turn. It pours each field once, in the order of their names.
void encode_checkpoint(const Checkpoint &checkpoint,
                       const std::function<void(std::string_view)> &write);

/// The fields of the result read from the file when they are poured. Throws DamagedCheckpoint; or
/// InputError, naming `source`, for a later format.
Checkpoint decode_checkpoint(const std::shared_ptr<std::istream> &file, const std::string &source);

} // namespace mrock
