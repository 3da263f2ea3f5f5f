#include "output/cbor_stream.h"

#include <boost/endian/conversion.hpp>

#include <bit>

namespace mrock::cbor {

namespace {

// The first byte of an item has its kind, and either a small count or the length of one.
constexpr int list_kind = 0x80;
constexpr int map_kind = 0xa0;
constexpr int one_byte_follows = 24;
constexpr int eight_bytes_follow = 27;
constexpr int double_mark = 0xfb;

using Item = std::array<char, 9>;

Item item_of(int mark, std::uint64_t bits)
{
  Item item{static_cast<char>(mark)};
  boost::endian::store_big_u64(reinterpret_cast<unsigned char *>(&item[1]), bits);
  return item;
}

std::string head(int kind, std::size_t size)
{
  const Item item = item_of(kind + eight_bytes_follow, size);
  return {item.begin(), item.end()};
}

std::uint64_t read_bits(std::istream &file, int bytes)
{
  std::uint64_t bits = 0;
  for (int k = 0; k < bytes; ++k) {
    const int byte = file.rdbuf()->sbumpc();
    if (byte == std::istream::traits_type::eof())
      throw std::invalid_argument("it ends too early");
    bits = bits << 8 | byte;
  }
  return bits;
}

std::size_t read_head(std::istream &file, int kind)
{
  const int count = static_cast<int>(read_bits(file, 1)) - kind;
  if (count < 0 || count > eight_bytes_follow)
    throw std::invalid_argument("it lacks a list or a map where one belongs");
  return count < one_byte_follows ? count : read_bits(file, 1 << (count - one_byte_follows));
}

double read_number(std::istream &file)
{
  if (file.rdbuf()->sgetc() != double_mark)
    return read_value(file).get<double>();
  file.rdbuf()->sbumpc();
  return std::bit_cast<double>(read_bits(file, sizeof(double)));
}

} // namespace

std::string map_head(std::size_t size)
{
  return head(map_kind, size);
}

std::string encoded(const nlohmann::json &value)
{
  std::string bytes;
  nlohmann::json::to_cbor(value, bytes);
  return bytes;
}

void write_list(const FieldStream &list, const std::function<void(std::string_view)> &write)
{
  write(head(list_kind, list.size));
  std::vector<Item> items;
  list.pour([&](std::span<const double> stretch) {
    items.resize(stretch.size());
    std::ranges::transform(stretch, items.begin(), [](double value) {
      return item_of(double_mark, std::bit_cast<std::uint64_t>(value));
    });
    write({reinterpret_cast<const char *>(items.data()), std::span(items).size_bytes()});
  });
}

std::size_t read_map_head(std::istream &file)
{
  return read_head(file, map_kind);
}

nlohmann::json read_value(std::istream &file)
{
  return nlohmann::json::from_cbor(file, false);
}

FieldStream read_list(const std::shared_ptr<std::istream> &file)
{
  const std::size_t size = read_head(*file, list_kind);
  const std::streampos start = file->tellg();
  for (std::size_t k = 0; k < size; ++k)
    read_number(*file);
  return {size, [=](const FieldStream::Sink &sink) {
            file->seekg(start);
            std::vector<double> stretch;
            for (std::size_t first = 0; first < size; first += stretch.size()) {
              stretch.resize(std::min(FieldStream::stretch_for(size), size - first));
              std::ranges::generate(stretch, [&] { return read_number(*file); });
              sink(stretch);
            }
          }};
}

} // namespace mrock::cbor
