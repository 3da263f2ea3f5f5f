#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace mrock {

/// The bytes of a file. Throws InputError if it cannot be read, or is larger than `limit`.
std::string read_file(const std::filesystem::path &path, std::size_t limit);

/// Converts UTF-16 and UTF-32 to UTF-8, and drops a byte-order mark. Other bytes stay as they are.
std::string narrow_text(std::string bytes);

/// The same text if it is UTF-8; otherwise it is read as Windows-1252, which includes Latin-1.
std::string as_utf8(std::string_view text);

/// One line of UTF-8, trimmed, with a plain space for each line break and invisible space.
std::string plain_line(std::string_view text);

std::string_view trim(std::string_view text);

/// The text without the double quotes around it, if it has them.
std::string_view unquoted(std::string_view text);

/// The form in which names are compared: lower case, trimmed, and with single spaces.
std::string fold(std::string_view name);

/// The trimmed pieces between the separators that stand outside brackets. None for a blank text.
std::vector<std::string> split(std::string_view text, char separator);

/// A piece of the input, fit to show in a message: in quotes, short, and printable.
std::string quote(std::string_view text);

/// A sentence on what `name` may have been meant to be: a close candidate, or else a list of them.
std::string suggest(std::string_view name, const std::vector<std::string> &candidates);

} // namespace mrock
