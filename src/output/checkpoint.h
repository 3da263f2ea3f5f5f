#pragma once

#include "base/snapshot.h"
#include "output/vtk.h"

namespace mrock {

/// All that is needed to go on with a run. docs/checkpoints.md describes the file.
struct Checkpoint {
  std::map<std::string, std::string> problem; ///< what must not have changed, by name
  Snapshot state;                             ///< with fields over the whole mesh
  std::vector<vtk::Frame> frames;
  std::size_t steps_bytes = 0; ///< of steps.csv
  std::size_t probes_bytes = 0;
  std::map<std::string, std::size_t> report_bytes = {}; ///< of the other tables, by file
};

/// A file that is not a whole checkpoint. The message says why.
class DamagedCheckpoint : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

std::string encode_checkpoint(const Checkpoint &checkpoint);

/// Throws DamagedCheckpoint; or InputError, naming `source`, for a later format.
Checkpoint decode_checkpoint(std::string_view bytes, const std::string &source);

} // namespace mrock
