#include "base/text.h"

#include "base/input_error.h"
#include "base/limits.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <numeric>
#include <optional>
#include <utility>

namespace mrock {
namespace {

using namespace std::string_view_literals;

/// Converts to UTF-8. A code unit that the encoding does not allow gives `replacement`, or no
/// result.
std::optional<std::string> convert(std::string text, const char *encoding,
                                   std::optional<char> replacement)
{
  const std::string_view name = encoding;
  const std::size_t unit = name.starts_with("UTF-32") ? 4 : name.starts_with("UTF-16") ? 2 : 1;
  iconv_t converter = iconv_open("UTF-8", encoding);
  std::string result;
  std::array<char, 4096> buffer{};
  char *in = text.data();
  std::size_t left = text.size();
  while (left > 0) {
    char *out = buffer.data();
    std::size_t room = buffer.size();
    const std::size_t left_before = left;
    iconv(converter, &in, &left, &out, &room);
    result.append(buffer.data(), out);
    if (left < left_before)
      continue;
    if (!replacement)
      break;
    result += *replacement;
    in += std::min(unit, left);
    left -= std::min(unit, left);
  }
  iconv_close(converter);
  return left == 0 ? std::optional(result) : std::nullopt;
}

/// The edits that turn a into b, where swapping two neighbours counts as one.
std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  for (std::size_t i = 1; i <= a.size(); ++i) {
    const std::vector<std::size_t> two_above = std::exchange(above, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
  }
  return row.back();
}

} // namespace

std::string read_file(const std::filesystem::path &path, std::size_t limit)
{
  const Origin origin{path.string()};
  std::error_code ignored;
  if (std::filesystem::is_directory(path, ignored))
    throw InputError(origin, "this is a directory, not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError(origin, "cannot read this file: " + std::generic_category().message(errno));

  limit = std::min(limit, limits::memory_bytes() / 4);
  const auto check_size = [&](std::size_t size) {
    if (size > limit)
      throw InputError(origin,
                       fmt::format("the file is larger than the limit of {} MiB", limit >> 20));
  };
  std::string bytes;
  if (std::filesystem::is_regular_file(path, ignored)) {
    check_size(std::filesystem::file_size(path));
    bytes.reserve(std::filesystem::file_size(path));
  }
  std::array<char, 65536> buffer{};
  while (file.read(buffer.data(), buffer.size()) || file.gcount() > 0) {
    bytes.append(buffer.data(), file.gcount());
    check_size(bytes.size()); // a pipe does not tell its size
  }
  if (file.bad())
    throw InputError(origin, "cannot read this file to its end");
  return bytes;
}

std::string narrow_text(std::string bytes)
{
  // Without a mark, the zero bytes of the first characters tell the encoding.
  std::string zeros = bytes.substr(0, 4);
  for (char &byte : zeros)
    byte = byte == 0 ? '0' : 'x';
  const char *encoding = nullptr;
  if (bytes.starts_with("\xff\xfe\0\0"sv))
    encoding = "UTF-32LE";
  else if (bytes.starts_with("\0\0\xfe\xff"sv))
    encoding = "UTF-32BE";
  else if (bytes.starts_with("\xff\xfe") || zeros == "x0x0")
    encoding = "UTF-16LE";
  else if (bytes.starts_with("\xfe\xff") || zeros == "0x0x")
    encoding = "UTF-16BE";
  if (encoding != nullptr)
    bytes = *convert(std::move(bytes), encoding, '?');
  if (bytes.starts_with("\xef\xbb\xbf"))
    bytes.erase(0, 3);
  return bytes;
}

std::string as_utf8(std::string_view text)
{
  const auto is_ascii = [](unsigned char c) { return c < 0x80; };
  if (std::all_of(text.begin(), text.end(), is_ascii) || convert(std::string(text), "UTF-8", {}))
    return std::string(text);
  return *convert(std::string(text), "CP1252", '?');
}

std::string plain_line(std::string_view text)
{
  // No-break and zero-width spaces come from web pages, and a byte-order mark from joining files.
  static constexpr std::array spaces{"\n"sv,     "\r"sv,     "\u00a0"sv,
                                     "\u202f"sv, "\u200b"sv, "\ufeff"sv};
  const std::string utf8 = as_utf8(text);
  std::string line;
  for (std::string_view rest = utf8; !rest.empty();) {
    const auto *space = std::find_if(spaces.begin(), spaces.end(),
                                     [&](std::string_view s) { return rest.starts_with(s); });
    line += space == spaces.end() ? rest[0] : ' ';
    rest.remove_prefix(space == spaces.end() ? 1 : space->size());
  }
  return std::string(trim(line));
}

std::string_view trim(std::string_view text)
{
  constexpr std::string_view blanks = " \t\r\n\f\v";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::string_view unquoted(std::string_view text)
{
  const bool is_quoted = text.size() > 2 && text.starts_with('"') && text.ends_with('"');
  return is_quoted ? trim(text.substr(1, text.size() - 2)) : text;
}

std::string fold(std::string_view name)
{
  std::string folded;
  for (const unsigned char c : trim(name))
    if (std::isspace(c) == 0)
      folded += static_cast<char>(std::tolower(c));
    else if (!folded.ends_with(' '))
      folded += ' ';
  return folded;
}

std::vector<std::string> split(std::string_view text, char separator)
{
  std::vector<std::string> pieces;
  if (trim(text).empty())
    return pieces;
  int depth = 0;
  std::size_t begin = 0;
  for (std::size_t i = 0; i <= text.size(); ++i) {
    if (i == text.size() || (text[i] == separator && depth == 0)) {
      pieces.emplace_back(trim(text.substr(begin, i - begin)));
      begin = i + 1;
    } else {
      depth += static_cast<int>(text[i] == '(') - static_cast<int>(text[i] == ')');
    }
  }
  return pieces;
}

std::string quote(std::string_view text)
{
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80)
    --length; // keep a character whole
  std::string shown = as_utf8(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' '; }, '?');
  return '"' + shown + (length < text.size() ? "...\"" : "\"");
}

std::string suggest(std::string_view name, const std::vector<std::string> &candidates)
{
  const std::string folded = fold(name.substr(0, 100));
  const std::string *closest = nullptr;
  std::size_t distance = std::min(folded.size() / 3, std::size_t{3}) + 1;
  for (const std::string &candidate : candidates)
    if (const std::size_t edits = edit_distance(folded, fold(candidate)); edits < distance) {
      closest = &candidate;
      distance = edits;
    }
  if (closest != nullptr)
    return fmt::format("did you mean {}?", *closest);
  const std::size_t shown = std::min<std::size_t>(candidates.size(), 50);
  return fmt::format("choose from: {}{}",
                     fmt::join(candidates.begin(), candidates.begin() + shown, ", "),
                     shown < candidates.size() ? ", ..." : "");
}

} // namespace mrock
