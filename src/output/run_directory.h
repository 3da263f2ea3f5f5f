#pragma once

#include "output/checkpoint.h"
#include "output/table.h"

#include <optional>

namespace mrock {

/// The names of the files of a run.
namespace file_name {
inline constexpr const char *collection = "solution.pvd";
inline constexpr const char *steps = "steps.csv";
inline constexpr const char *probes = "probes.csv";
inline constexpr const char *flows = "flows.csv";
inline constexpr const char *regions = "regions.csv";
inline constexpr const char *energies = "energies.csv";
inline constexpr const char *pool = "pool.csv";
inline constexpr const char *parameters = "parameters.prm";
inline constexpr const char *summary = "summary.json";
inline constexpr const char *checkpoint = "checkpoint.mrock";
inline constexpr const char *previous_checkpoint = "checkpoint-previous.mrock";
inline constexpr const char *filed_frames = "checkpoint-frames.mrock";

/// "solution/solution-00012" and the ending, such as ".vtu" or ".3.vtu".
std::string frame(std::size_t number, const std::string &ending);
} // namespace file_name

/// The columns after the time, for each table that has a row at each step, by the name of its file.
using TableColumns = std::map<std::string, std::vector<std::string>>;

/// The output directory, held by one process of one run at a time. It touches only the files that
/// runs write. Every function throws OutputError.
///
/// Call start() for a new run or rewind() for a resumed one. Then add rows, frames and checkpoints
/// in any order, and end with write_summary(). It owns the open tables and the lock.
class RunDirectory {
public:
  /// Creates the directory if need be, and changes nothing in it yet. Throws InputError if it
  /// holds files of someone else's under the names that a run writes.
  explicit RunDirectory(const std::filesystem::path &path);

  /// Removes an earlier run, and starts the tables.
  void start(const TableColumns &columns);

  /// Takes the directory back to the moment of the checkpoint, which is the one in `file`.
  void rewind(const Checkpoint &checkpoint, const std::string &file, const TableColumns &columns,
              std::vector<std::string> &notices);

  void write_parameters(const std::string &text) const;
  void add_step(std::span<const double> row) { steps_->add_row(row); }
  void add_row(const std::string &table, std::span<const double> row)
  {
    tables_.at(table).add_row(row);
  }

  /// Lists a frame whose files are whole. The time that this takes does not grow with the list.
  void add_frame(vtk::Frame frame);

  /// Completes the checkpoint with the frames and tables so far, and keeps the one before.
  void write_checkpoint(Checkpoint checkpoint);

  /// Ends the run. It closes the tables first, since a summary says that all files are whole.
  void write_summary(const std::string &text);

private:
  void remove(const std::filesystem::path &name) const;
  [[nodiscard]] std::vector<std::filesystem::path> frames_from(std::size_t first) const;
  void remove_unlisted_frames() const;
  void write_collection();
  void file_older_frames();
  void start_table(const std::string &file, std::vector<std::string> columns);

  std::filesystem::path path_;
  File lock_;
  std::optional<Table> steps_;
  std::map<std::string, Table> tables_;
  std::vector<vtk::Frame> frames_;
  FiledFrames filed_;
  std::size_t collection_bytes_ = 0; ///< zero until this run has written it
};

/// A checkpoint that a run can go on from.
struct FoundCheckpoint {
  Checkpoint checkpoint;
  std::string file;
};

/// The latest whole checkpoint in a directory; nothing if it has none at all. Adds a notice for a
/// damaged one. Throws InputError if all are damaged.
std::optional<FoundCheckpoint> find_checkpoint(const std::filesystem::path &directory,
                                               std::vector<std::string> &notices);

} // namespace mrock
