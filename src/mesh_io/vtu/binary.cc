#include "mesh_io/vtu/binary.h"

#include "base/text.h"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace mrock::vtu {
namespace {

/// The value of each digit of base 64, and -1 for other characters.
constexpr auto sextets = [] {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<int, 256> values{};
  values.fill(-1);
  for (int i = 0; i < 64; ++i)
    values[static_cast<unsigned char>(digits[i])] = i;
  return values;
}();

/// The stored bytes of one array: a header of sizes, and then the data.
class ArrayStream {
public:
  ArrayStream(const Document &document, const Tag &array)
      : document_(document), array_(array), rest_(array.text),
        is_big_endian_(is(document.root(), "byte_order", "BigEndian", "LittleEndian")),
        size_width_(is(document.root(), "header_type", "UInt64", "UInt32") ? 8 : 4)
  {
    if (array.get("format") != "appended")
      return;
    is_raw_ = is(document.child(document.root(), "AppendedData"), "encoding", "raw", "base64");
    const std::size_t offset = document.count(array, "offset");
    if (offset > document.appended().size())
      fail("begins after the end of the appended data");
    rest_ = document.appended().substr(offset);
  }

  [[nodiscard]] bool is_big_endian() const { return is_big_endian_; }

  std::string read_plain(std::size_t size)
  {
    check_size(take_size(), size);
    return take(size);
  }

  std::string read_compressed(std::size_t size)
  {
    constexpr std::size_t greatest_ratio = 1032; // of zlib
    const std::size_t blocks = take_size();
    const std::size_t full = take_size();
    const std::size_t partial = take_size();
    const std::size_t last = partial == 0 ? full : partial;
    if (blocks == 0 || full == 0 || last > full || blocks - 1 > (SIZE_MAX - last) / full)
      fail("has a damaged header, or header_type, byte_order or compressor is wrong");
    check_size((blocks - 1) * full + last, size);
    std::vector<std::size_t> packed_sizes;
    while (packed_sizes.size() < blocks)
      packed_sizes.push_back(take_size());

    std::string bytes;
    for (const std::size_t packed_size : packed_sizes) {
      const std::string packed = take(packed_size);
      const std::size_t start = bytes.size();
      uLongf room = std::min(full, size - start);
      if (room / greatest_ratio > packed.size())
        fail("claims more data than its compressed bytes can hold");
      bytes.resize(start + room);
      const int status = uncompress(reinterpret_cast<Bytef *>(&bytes[start]), &room,
                                    reinterpret_cast<const Bytef *>(packed.data()), packed.size());
      if (status != Z_OK || start + room != bytes.size())
        fail("is damaged: zlib cannot expand it");
    }
    return bytes;
  }

private:
  /// Whether an attribute has the first of its two possible values. If absent, it has the second.
  [[nodiscard]] bool is(const Tag &tag, const std::string &key, std::string_view first,
                        std::string_view second) const
  {
    const std::string_view value = tag.get(key, second);
    if (value != first && value != second)
      document_.fail(tag,
                     fmt::format("{} must be {} or {}, not {}", key, first, second, quote(value)));
    return value == first;
  }

  std::string take(std::size_t size)
  {
    if (size > rest_.size())
      fail("is cut off");
    if (is_raw_) {
      std::string bytes(rest_.substr(0, size));
      rest_.remove_prefix(size);
      return bytes;
    }
    std::string bytes(size, '\0');
    for (char &byte : bytes)
      byte = decode_byte();
    return bytes;
  }

  /// Padding may stand in the middle, since writers encode the header by itself or with the data.
  char decode_byte()
  {
    while (bit_count_ < 8) {
      if (rest_.empty())
        fail("is cut off");
      const unsigned char c = rest_.front();
      if (sextets[c] >= 0) {
        bits_ = bits_ << 6 | sextets[c];
        bit_count_ += 6;
      } else if (c == '=') {
        bit_count_ = 0;
      } else if (std::isspace(c) == 0) {
        fail("is not in base 64 at " + quote(rest_.substr(0, 12)));
      }
      rest_.remove_prefix(1);
    }
    bit_count_ -= 8;
    return static_cast<char>(bits_ >> bit_count_);
  }

  std::size_t take_size()
  {
    std::string bytes = take(size_width_);
    if (!is_big_endian_)
      std::reverse(bytes.begin(), bytes.end());
    std::size_t size = 0;
    for (const unsigned char byte : bytes)
      size = size << 8 | byte;
    return size;
  }

  void check_size(std::size_t stated, std::size_t needed) const
  {
    if (stated != needed)
      fail(fmt::format("has {} bytes by its header, but needs {}\ncheck its type, the counts of "
                       "the piece, and the file's header_type, byte_order and compressor",
                       stated, needed));
  }

  [[noreturn]] void fail(std::string_view fault) const { refuse_array(document_, array_, fault); }

  const Document &document_;
  const Tag &array_;
  std::string_view rest_;
  bool is_big_endian_;
  std::size_t size_width_;
  bool is_raw_ = false;
  unsigned bits_ = 0;
  int bit_count_ = 0; ///< of the lowest in bits_, which are decoded but not taken
};

} // namespace

void refuse_array(const Document &document, const Tag &array, std::string_view fault)
{
  document.fail(array, fmt::format("the array {} {}", quote(array.get("Name", "")), fault));
}

std::string unpack(const Document &document, const Tag &array, std::size_t count, std::size_t width)
{
  const std::string_view compressor = document.root().get("compressor");
  if (!compressor.empty() && compressor != "vtkZLibDataCompressor")
    document.fail(document.root(), fmt::format("the compressor {} is not supported\n"
                                               "save the file with ZLib, or without compression",
                                               quote(compressor)));
  ArrayStream stream(document, array);
  std::string bytes =
      compressor.empty() ? stream.read_plain(count * width) : stream.read_compressed(count * width);
  if (stream.is_big_endian() != (std::endian::native == std::endian::big))
    for (std::size_t i = 0; i < bytes.size(); i += width)
      std::reverse(&bytes[i], &bytes[i] + width);
  return bytes;
}

} // namespace mrock::vtu
