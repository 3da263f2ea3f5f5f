#include "output/checkpoint.h"

#include "base/input_error.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <zlib.h>

#include <charconv>

namespace mrock {
namespace {

constexpr std::string_view magic = "mrock checkpoint ";
constexpr unsigned format_version = 2; // which may hold a mesh, and is otherwise as version 1

/// The last line of a file. It covers all before it, the version too.
std::string checksum_line(std::string_view bytes)
{
  return fmt::format("\ncrc32 {:08x}\n",
                     crc32_z(0, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size()));
}

} // namespace

std::string FiledFrames::add(std::span<const vtk::Frame> frames)
{
  std::string text;
  for (const auto &[time, file] : frames)
    text += fmt::format("{} {}\n", time, file);
  count += frames.size();
  bytes += text.size();
  checksum = crc32_z(checksum, reinterpret_cast<const Bytef *>(text.data()), text.size());
  return text;
}

std::vector<vtk::Frame> FiledFrames::read(std::string_view text) const
{
  std::vector<vtk::Frame> frames;
  while (frames.size() < count && !text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    frames.push_back({.file = std::string(line.substr(line.find(' ') + 1))});
    std::from_chars(line.data(), line.data() + line.size(), frames.back().time);
    text.remove_prefix(std::min(line.size() + 1, text.size()));
  }
  FiledFrames found;
  found.add(frames);
  if (found.count != count || found.checksum != checksum)
    throw DamagedCheckpoint("the list of its earlier frames is missing or has changed");
  return frames;
}

std::string encode_checkpoint(const Checkpoint &checkpoint)
{
  nlohmann::json content{
      {"problem", checkpoint.problem},         {"numbers", checkpoint.state.numbers},
      {"fields", checkpoint.state.fields},     {"frames", nlohmann::json::array()},
      {"steps_bytes", checkpoint.steps_bytes}, {"probes_bytes", checkpoint.probes_bytes}};
  if (!checkpoint.report_bytes.empty())
    content["report_bytes"] = checkpoint.report_bytes;
  if (const auto &[count, size, checksum] = checkpoint.filed; count > 0)
    content["filed_frames"] = {count, size, checksum};
  for (const auto &[time, file] : checkpoint.frames)
    content["frames"].push_back({{"time", time}, {"file", file}});
  std::string bytes = fmt::format("{}{}\n", magic, format_version);
  nlohmann::json::to_cbor(content, bytes);
  return bytes += checksum_line(bytes);
}

Checkpoint decode_checkpoint(std::string_view bytes, const std::string &source)
{
  const std::size_t line_size = checksum_line("").size();
  if (!bytes.starts_with(magic) || bytes.size() < magic.size() + line_size)
    throw DamagedCheckpoint("it is not a checkpoint");
  std::string_view body = bytes.substr(0, bytes.size() - line_size);
  if (!bytes.ends_with(checksum_line(body)))
    throw DamagedCheckpoint("its checksum is wrong");

  unsigned version = 0;
  std::from_chars(body.data() + magic.size(), body.data() + body.size(), version);
  if (version == 0 || version > format_version)
    throw InputError({source},
                     fmt::format("this checkpoint has format version {}, and this mrock "
                                 "reads versions up to {}\nUse the release that wrote it.",
                                 version, format_version));
  body.remove_prefix(body.find('\n') + 1);
  try {
    const nlohmann::json content = nlohmann::json::from_cbor(body);
    Checkpoint checkpoint;
    content.at("problem").get_to(checkpoint.problem);
    content.at("numbers").get_to(checkpoint.state.numbers);
    content.at("fields").get_to(checkpoint.state.fields);
    content.at("steps_bytes").get_to(checkpoint.steps_bytes);
    content.at("probes_bytes").get_to(checkpoint.probes_bytes);
    checkpoint.report_bytes = content.value("report_bytes", checkpoint.report_bytes);
    if (const auto filed = content.find("filed_frames"); filed != content.end())
      checkpoint.filed = {filed->at(0), filed->at(1), filed->at(2)};
    for (const nlohmann::json &frame : content.at("frames"))
      checkpoint.frames.push_back({frame.at("time"), frame.at("file")});
    return checkpoint;
  } catch (const nlohmann::json::exception &error) {
    throw DamagedCheckpoint(error.what());
  }
}

} // namespace mrock
