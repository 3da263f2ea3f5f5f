#include "output/vtk_encoding.h"
#include "kernels/threads.h"

#include <zlib.h>

#include <algorithm>
#include <cstdint>
#include <new>
#include <vector>

namespace mrock::vtk {
namespace {

/// Boost's iterators, which deal.II's encoder wraps, took 1.6 times as long over 24 MB.
std::string base64(std::span<const std::byte> bytes)
{
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - i);
    std::uint32_t bits = 0;
    for (std::size_t k = 0; k < count; ++k)
      bits |= std::to_integer<std::uint32_t>(bytes[i + k]) << (16 - 8 * k);
    for (std::size_t k = 0; k <= count; ++k)
      text[i / 3 * 4 + k] = digits[bits >> (18 - 6 * k) & 63];
  }
  return text;
}

void deflate_onto(std::vector<std::byte> &out, std::span<const std::byte> block, int level)
{
  const std::size_t start = out.size();
  uLongf size = compressBound(block.size());
  out.resize(start + size);
  if (compress2(reinterpret_cast<Bytef *>(&out[start]), &size,
                reinterpret_cast<const Bytef *>(block.data()), block.size(), level) != Z_OK)
    throw std::bad_alloc();
  out.resize(start + size);
}

/// The level for bytes like these. Where the fastest one saves less than a sixth of a sample, as on
/// the digits of a solution, they are only stored: searching them would take longer than the steps.
int level_for(std::span<const std::byte> bytes)
{
  constexpr std::size_t sample_size = 4096;
  if (bytes.size() < 8 * sample_size)
    return Z_BEST_SPEED;
  std::vector<std::byte> sample;
  deflate_onto(sample, bytes.subspan(bytes.size() / 2, sample_size), Z_BEST_SPEED);
  return 6 * sample.size() > 5 * sample_size ? Z_NO_COMPRESSION : Z_BEST_SPEED;
}

} // namespace

std::string encode(std::span<const std::byte> bytes)
{
  constexpr std::size_t block_size = 1
                                     << 17; // four of zlib's windows, so little compression is lost
  std::vector<std::uint64_t> header{(bytes.size() + block_size - 1) / block_size, block_size,
                                    bytes.size() % block_size};
  std::vector<std::vector<std::byte>> parts(header.front());
  in_parallel(parts.size(), [&](std::size_t first, std::size_t last) {
    for (std::size_t k = first; k < last; ++k) {
      const auto block =
          bytes.subspan(k * block_size, std::min(block_size, bytes.size() - k * block_size));
      deflate_onto(parts[k], block, level_for(block));
    }
  });
  std::vector<std::byte> blocks;
  for (const std::vector<std::byte> &part : parts) {
    header.push_back(part.size());
    blocks.insert(blocks.end(), part.begin(), part.end());
  }
  return base64(std::as_bytes(std::span(header))) + base64(blocks);
}

std::string escape(std::string_view text)
{
  std::string escaped;
  for (const char c : text)
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos)
      escaped += c;
    else
      escaped += "&#" + std::to_string(int{c}) + ";";
  return escaped;
}

} // namespace mrock::vtk
