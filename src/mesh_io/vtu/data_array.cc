#include "mesh_io/vtu/data_array.h"

#include "base/limits.h"
#include "base/text.h"
#include "mesh_io/vtu/binary.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace mrock::vtu {
namespace {

template <typename Number>
std::vector<double> binary_values(const Document &document, const Tag &array, std::size_t count)
{
  const std::string bytes = unpack(document, array, count, sizeof(Number));
  std::vector<double> values(count);
  for (std::size_t i = 0; i < count; ++i) {
    Number number{};
    std::memcpy(&number, &bytes[i * sizeof(Number)], sizeof(Number));
    values[i] = static_cast<double>(number);
  }
  return values;
}

using BinaryReader = decltype(&binary_values<double>);

BinaryReader binary_reader(const Document &document, const Tag &array)
{
  static constexpr std::array<std::pair<std::string_view, BinaryReader>, 10> readers{{
      {"Int8", binary_values<std::int8_t>},
      {"UInt8", binary_values<std::uint8_t>},
      {"Int16", binary_values<std::int16_t>},
      {"UInt16", binary_values<std::uint16_t>},
      {"Int32", binary_values<std::int32_t>},
      {"UInt32", binary_values<std::uint32_t>},
      {"Int64", binary_values<std::int64_t>},
      {"UInt64", binary_values<std::uint64_t>},
      {"Float32", binary_values<float>},
      {"Float64", binary_values<double>},
  }};
  for (const auto &[type, reader] : readers)
    if (type == array.get("type"))
      return reader;
  refuse_array(document, array,
               fmt::format("has the type {}, which is not numeric", quote(array.get("type", ""))));
}

std::vector<double> ascii_values(const Document &document, const Tag &array, std::size_t count)
{
  std::vector<double> values;
  for (std::string_view rest = trim(array.text); !rest.empty();) {
    const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r\n"));
    const std::optional<double> value = to_number(word);
    if (!value)
      refuse_array(document, array, fmt::format("holds {}, which is not a number", quote(word)));
    values.push_back(*value);
    rest = trim(rest.substr(word.size()));
  }
  if (values.size() != count)
    refuse_array(document, array, fmt::format("has {} values, but needs {}", values.size(), count));
  return values;
}

} // namespace

std::optional<double> to_number(std::string_view text)
{
  if (text.starts_with('+') && !text.starts_with("+-"))
    text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size())
    return std::nullopt;
  return value;
}

std::size_t component_count(const Document &document, const Tag &array)
{
  return array.get("NumberOfComponents").empty() ? 1 : document.count(array, "NumberOfComponents");
}

std::vector<double> read_array(const Document &document, const Tag &array, std::size_t tuples,
                               std::size_t components)
{
  if (const std::size_t stated = component_count(document, array); stated != components)
    refuse_array(document, array,
                 fmt::format("has {} components, but needs {}", stated, components));
  if (tuples > limits::memory_bytes() / 4 / sizeof(double) / components)
    refuse_array(document, array,
                 fmt::format("would have {} entries, too many for the memory here", tuples));
  const std::string_view format = array.get("format", "ascii");
  if (format != "ascii" && format != "binary" && format != "appended")
    refuse_array(document, array,
                 fmt::format("has the format {}, not ascii, binary or appended", quote(format)));
  const BinaryReader reader = binary_reader(document, array);
  if (tuples == 0)
    return {};

  std::vector<double> values =
      (format == "ascii" ? ascii_values : reader)(document, array, tuples * components);
  for (std::size_t i = 0; i < values.size(); ++i)
    if (!std::isfinite(values[i]))
      refuse_array(document, array,
                   fmt::format("is not finite: entry {} is {}", i / components, values[i]));
  return values;
}

} // namespace mrock::vtu
