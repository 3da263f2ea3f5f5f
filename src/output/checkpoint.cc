#include "output/checkpoint.h"

#include "base/input_error.h"
#include "output/cbor_stream.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <zlib.h>

#include <charconv>

namespace mrock {
namespace {

constexpr std::string_view magic = "mrock checkpoint ";
constexpr unsigned format_version = 2; // which may hold a mesh, and is otherwise as version 1

std::size_t checksum_with(std::size_t checksum, std::string_view more)
{
  return more.empty()
             ? checksum
             : crc32_z(checksum, reinterpret_cast<const Bytef *>(more.data()), more.size());
}

/// The last line of a file. It covers all before it, the version too.
std::string checksum_line(std::size_t checksum)
{
  return fmt::format("\ncrc32 {:08x}\n", checksum);
}

/// Checks that a file is a whole checkpoint, and leaves it at its second line.
unsigned read_version(std::istream &file)
{
  std::string bytes;
  const auto read = [&](std::size_t most) -> std::string_view {
    bytes.resize(most);
    bytes.resize(file.rdbuf()->sgetn(bytes.data(), static_cast<std::streamsize>(most)));
    return bytes;
  };
  const std::size_t line_size = checksum_line(0).size();
  const std::streamoff size = file.seekg(0, std::ios::end).tellg();
  if (!file.seekg(0) || std::cmp_less(size, magic.size() + line_size) ||
      read(magic.size()) != magic)
    throw DamagedCheckpoint("it is not a checkpoint");

  std::size_t checksum = checksum_with(0, magic);
  for (std::size_t left = size - magic.size() - line_size; left > 0 && !bytes.empty();
       left -= bytes.size())
    checksum = checksum_with(checksum, read(std::min<std::size_t>(left, 1 << 20)));
  if (read(line_size) != checksum_line(checksum))
    throw DamagedCheckpoint("its checksum is wrong");

  std::getline(file.seekg(magic.size()), bytes);
  unsigned version = 0;
  std::from_chars(bytes.data(), bytes.data() + bytes.size(), version);
  return version;
}

/// All but the fields, which go into their own argument.
nlohmann::json read_content(const std::shared_ptr<std::istream> &file,
                            std::map<std::string, FieldStream> &fields)
{
  nlohmann::json content;
  for (std::size_t entries = cbor::read_map_head(*file); entries > 0; --entries) {
    const std::string key = cbor::read_value(*file);
    if (key != "fields") {
      content[key] = cbor::read_value(*file);
      continue;
    }
    for (std::size_t count = cbor::read_map_head(*file); count > 0; --count) {
      const std::string name = cbor::read_value(*file);
      fields[name] = cbor::read_list(file);
    }
  }
  return content;
}

} // namespace

std::string FiledFrames::add(std::span<const vtk::Frame> frames)
{
  std::string text;
  for (const auto &[time, file] : frames)
    text += fmt::format("{} {}\n", time, file);
  count += frames.size();
  bytes += text.size();
  checksum = checksum_with(checksum, text);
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

void encode_checkpoint(const Checkpoint &checkpoint,
                       const std::function<void(std::string_view)> &write)
{
  nlohmann::json content{{"problem", checkpoint.problem},
                         {"numbers", checkpoint.state.numbers},
                         {"frames", nlohmann::json::array()},
                         {"steps_bytes", checkpoint.steps_bytes},
                         {"probes_bytes", checkpoint.probes_bytes}};
  if (!checkpoint.report_bytes.empty())
    content["report_bytes"] = checkpoint.report_bytes;
  if (const auto &[count, size, checksum] = checkpoint.filed; count > 0)
    content["filed_frames"] = {count, size, checksum};
  for (const auto &[time, file] : checkpoint.frames)
    content["frames"].push_back({{"time", time}, {"file", file}});
  std::size_t checksum = 0;
  const auto put = [&](std::string_view bytes) {
    checksum = checksum_with(checksum, bytes);
    write(bytes);
  };
  std::string start =
      fmt::format("{}{}\n", magic, format_version) + cbor::map_head(content.size() + 1);
  for (const auto &entry : content.items())
    start += cbor::encoded(entry.key()) + cbor::encoded(entry.value());
  put(start + cbor::encoded("fields") + cbor::map_head(checkpoint.state.fields.size()));
  for (const auto &[name, field] : checkpoint.state.fields) {
    put(cbor::encoded(name));
    cbor::write_list(field, put);
  }
  write(checksum_line(checksum));
}

Checkpoint decode_checkpoint(const std::shared_ptr<std::istream> &file, const std::string &source)
{
  const unsigned version = read_version(*file);
  if (version == 0 || version > format_version)
    throw InputError({source},
                     fmt::format("this checkpoint has format version {}, and this mrock "
                                 "reads versions up to {}\nUse the release that wrote it.",
                                 version, format_version));
  try {
    Checkpoint checkpoint;
    const nlohmann::json content = read_content(file, checkpoint.state.fields);
    content.at("problem").get_to(checkpoint.problem);
    content.at("numbers").get_to(checkpoint.state.numbers);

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
  } catch (const std::invalid_argument &error) {
    throw DamagedCheckpoint(error.what());
  }
}

} // namespace mrock
