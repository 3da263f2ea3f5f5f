#include "output/run_directory.h"

#include "base/assertions.h"
#include "base/input_error.h"
#include "base/limits.h"
#include "base/text.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <fstream>

namespace mrock {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view frame_folder = "solution";
constexpr std::string_view frame_prefix = "solution-";
constexpr std::string_view steps_header =
    "time,step_size,s,m,eta,error_estimate,accepted,total_heat,averaging_error";
constexpr std::string_view parameters_mark = "# Written by mrock:";

bool starts_with(const fs::path &path, std::string_view text)
{
  std::string start(256, '\0');
  start.resize(std::ifstream(path, std::ios::binary).read(start.data(), start.size()).gcount());
  return start.find(text) <= 3; // after a byte-order mark, at most
}

/// The number of the frame that a file belongs to; nothing for a file that no run has written.
std::optional<std::size_t> frame_number(std::string_view name)
{
  if (name.ends_with(unfinished_suffix))
    name = name.substr(0, name.rfind('.'));
  if (!name.starts_with(frame_prefix) || !(name.ends_with(".vtu") || name.ends_with(".pvtu")))
    return std::nullopt;
  const std::string_view digits =
      name.substr(0, name.rfind('.')).substr(frame_prefix.size()); // with the piece, if any
  std::size_t number = 0;
  const char *end = std::from_chars(digits.begin(), digits.end(), number).ptr;
  if (end - digits.begin() < 5 || digits.find_first_not_of("0123456789.") != std::string_view::npos)
    return std::nullopt;
  return number;
}

} // namespace

std::string file_name::frame(std::size_t number, const std::string &ending)
{
  return fmt::format("{}/{}{:05}{}", frame_folder, frame_prefix, number, ending);
}

RunDirectory::RunDirectory(const fs::path &path)
    : path_(create_folder(path)), lock_(path, O_RDONLY | O_DIRECTORY)
{
  if (!lock_.try_lock())
    throw OutputError(path.string() + ": another run is writing here\nWait for it, or choose "
                                      "another directory with --output.");

  // The files are an earlier run's if one of the two that can tell says so.
  const bool has_parameters = starts_with(path / file_name::parameters, parameters_mark);
  const bool has_run = has_parameters || starts_with(path / file_name::steps, steps_header);
  std::vector<fs::path> names = has_run ? std::vector<fs::path>() : frames_from(0);
  if (!has_run)
    names.insert(names.end(),
                 {file_name::collection, file_name::steps, file_name::probes, file_name::summary});
  for (const char *report : {file_name::flows, file_name::regions, file_name::energies,
                             file_name::pool}) // earlier releases wrote none
    if (!has_run || !starts_with(path / report, "time"))
      names.emplace_back(report);
  if (!has_parameters)
    names.emplace_back(file_name::parameters);
  for (const fs::path &name : names)
    if (std::error_code none; fs::file_size(path / name, none) > 0 && !none)
      throw InputError({(path / name).string()},
                       "the run would replace this file, which no earlier run has written\nRename "
                       "it, or choose another directory with --output.");
}

void RunDirectory::remove(const fs::path &name) const
{
  for (const char *suffix : {"", unfinished_suffix})
    if (std::error_code error; !fs::remove(path_ / (name.string() + suffix), error) && error)
      throw OutputError(path_ / name, error);
}

std::vector<fs::path> RunDirectory::frames_from(std::size_t first) const
{
  std::vector<fs::path> names;
  std::error_code no_folder;
  for (const fs::path &file : fs::directory_iterator(path_ / frame_folder, no_folder))
    if (const auto number = frame_number(file.filename().string()); number && *number >= first)
      names.push_back(frame_folder / file.filename());
  return names;
}

void RunDirectory::remove_unlisted_frames() const
{
  for (const fs::path &name : frames_from(frames_.size()))
    remove(name);
}

void RunDirectory::start_table(const std::string &file, std::vector<std::string> columns)
{
  columns.insert(columns.begin(), "time");
  tables_.try_emplace(file, path_ / file, columns);
}

void RunDirectory::start(const TableColumns &columns)
{
  steps_.reset();
  tables_.clear();
  // In this order, nothing that is left ever refers to something that is gone.
  for (const char *name :
       {file_name::previous_checkpoint, file_name::checkpoint, file_name::filed_frames,
        file_name::summary, file_name::collection, file_name::flows, file_name::regions,
        file_name::energies, file_name::pool})
    remove(name);
  frames_.clear();
  filed_ = {};
  collection_bytes_ = 0;
  remove_unlisted_frames();
  steps_.emplace(path_ / file_name::steps, split(steps_header, ','));
  for (const auto &[file, names] : columns)
    start_table(file, names);
}

void RunDirectory::rewind(const Checkpoint &checkpoint, const std::string &file,
                          const TableColumns &columns, std::vector<std::string> &notices)
{
  if (file != file_name::checkpoint)
    remove(file_name::checkpoint); // it is damaged, and must not push out the whole one
  remove(file_name::summary);
  frames_ = checkpoint.frames;
  filed_ = checkpoint.filed;
  std::size_t lost = 0;
  for (vtk::Frame &frame : frames_)
    if (std::error_code ignored; !frame.file.empty() && !fs::exists(path_ / frame.file, ignored)) {
      frame.file.clear();
      ++lost;
    }
  if (lost > 0)
    notices.push_back(fmt::format("{} of the earlier frames are gone, and are left out of {}.",
                                  lost, file_name::collection));
  if (!frames_.empty())
    write_collection();
  remove_unlisted_frames();
  steps_.emplace(path_ / file_name::steps, checkpoint.steps_bytes);
  tables_.try_emplace(file_name::probes, path_ / file_name::probes, checkpoint.probes_bytes);
  for (const auto &[table, names] : columns) {
    if (table == file_name::probes)
      continue;
    const auto size = checkpoint.report_bytes.find(table);
    if (std::error_code error; size != checkpoint.report_bytes.end() &&
                               fs::file_size(path_ / table, error) >= size->second && !error) {
      tables_.try_emplace(table, path_ / table, size->second);
    } else {
      start_table(table, names);
      notices.push_back(table +
                        " does not have the rows up to the checkpoint, and starts after it.");
    }
  }
}

void RunDirectory::write_parameters(const std::string &text) const
{
  write_atomically(path_ / file_name::parameters,
                   {parameters_mark,
                    " every parameter of the run in this directory. The next run here replaces\n# "
                    "this file. To vary it, take a copy, and change Output/Directory there.\n\n",
                    text});
}

void RunDirectory::write_summary(const std::string &text)
{
  MROCK_ASSERT(steps_.has_value(), "a run has been started or rewound before it ends");
  steps_->close();
  for (auto &[file, table] : tables_)
    table.close();
  write_atomically(path_ / file_name::summary, {text, "\n"});
}

void RunDirectory::write_collection()
{
  const std::string text = vtk::collection(frames_);
  write_atomically(path_ / file_name::collection, {text});
  collection_bytes_ = text.size();
}

void RunDirectory::add_frame(vtk::Frame frame)
{
  frames_.push_back(std::move(frame));
  const fs::path path = path_ / file_name::collection;
  if (std::error_code gone;
      collection_bytes_ == 0 || fs::file_size(path, gone) != collection_bytes_) {
    write_collection();
    return;
  }
  // Blanks make room first, so that a full disk leaves a valid file. One write then moves its end.
  const std::string entry = vtk::collection_entry(frames_.back());
  File file(path, O_WRONLY);
  file.seek(collection_bytes_);
  file.write(std::string(entry.size(), ' '));
  file.seek(collection_bytes_ - vtk::collection_end.size());
  file.write(entry + std::string(vtk::collection_end));
  file.close();
  collection_bytes_ += entry.size();
}

void RunDirectory::file_older_frames()
{
  constexpr std::size_t most_in_a_checkpoint = 200;
  if (frames_.size() - filed_.count <= most_in_a_checkpoint)
    return;
  FiledFrames longer = filed_;
  File file(path_ / file_name::filed_frames, O_WRONLY | O_CREAT | O_APPEND);
  file.truncate(filed_.bytes); // a run may have got further before it was resumed
  file.write(longer.add(std::span(frames_).subspan(filed_.count)));
  file.sync();
  file.close();
  filed_ = longer;
}

void RunDirectory::write_checkpoint(Checkpoint checkpoint)
{
  file_older_frames();
  checkpoint.filed = filed_;
  checkpoint.frames.assign(frames_.begin() + filed_.count, frames_.end());
  checkpoint.steps_bytes = steps_->synced_size();
  for (auto &[file, table] : tables_)
    (file == file_name::probes ? checkpoint.probes_bytes : checkpoint.report_bytes[file]) =
        table.synced_size();

  std::error_code none_yet;
  fs::rename(path_ / file_name::checkpoint, path_ / file_name::previous_checkpoint, none_yet);
  write_atomically(
      path_ / file_name::checkpoint,
      [&](File &file) { encode_checkpoint(checkpoint, std::bind_front(&File::write, &file)); },
      Durability::power_lost);
  lock_.sync();
}

std::optional<FoundCheckpoint> find_checkpoint(const fs::path &directory,
                                               std::vector<std::string> &notices)
{
  std::vector<std::string> faults;
  for (const char *name : {file_name::checkpoint, file_name::previous_checkpoint}) {
    const fs::path path = directory / name;
    std::error_code error;
    if (!fs::exists(path, error))
      continue;
    try {
      const auto file = std::make_shared<std::ifstream>(path, std::ios::binary);
      if (!*file)
        throw InputError({path.string()},
                         "cannot read this: " + std::generic_category().message(errno));
      Checkpoint checkpoint = decode_checkpoint(file, path);
      for (const auto &[table, size] : {std::pair(file_name::steps, checkpoint.steps_bytes),
                                        std::pair(file_name::probes, checkpoint.probes_bytes)})
        if (fs::file_size(directory / table, error) < size || error)
          throw DamagedCheckpoint(fmt::format("{} has lost rows since it was written", table));
      const fs::path list = directory / file_name::filed_frames;
      const std::vector<vtk::Frame> older = checkpoint.filed.read(
          fs::exists(list, error) ? read_file(list, limits::mesh_file_bytes) : "");
      checkpoint.frames.insert(checkpoint.frames.begin(), older.begin(), older.end());
      if (!faults.empty())
        notices.push_back(fmt::format("{}. The run goes on from {}.", faults[0], name));
      return {{std::move(checkpoint), name}};
    } catch (const DamagedCheckpoint &damage) {
      faults.push_back(fmt::format("{} is damaged: {}", path.string(), damage.what()));
    }
  }
  if (!faults.empty())
    throw InputError({}, fmt::format("{}\nRestore a checkpoint, or start again without --resume.",
                                     fmt::join(faults, "\n")));
  return std::nullopt;
}

} // namespace mrock
