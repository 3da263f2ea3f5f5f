#include "mesh_io/gmsh/header.h"

#include "base/text.h"

#include <fmt/format.h>

#include <array>
#include <bit>
#include <charconv>

namespace mrock::gmsh {
namespace {

std::string refusal_of_version(std::string_view version)
{
  return fmt::format("version {} of the Gmsh format is not supported\n"
                     "Export in version 4.1 or 2.2: gmsh old.msh -save -format msh41 -o new.msh",
                     quote(version));
}

/// The message for a file that has no $MeshFormat section.
std::string diagnose(std::string_view bytes)
{
  const std::string_view start = trim(bytes).substr(0, 4096);
  const std::string folded = fold(start);
  const auto contains = [&](const char *text) { return folded.find(text) != std::string::npos; };
  if (start.empty())
    return "the file is empty";
  if (start.starts_with("\x1f\x8b"))
    return "the file is compressed with gzip\nUnpack it with gunzip.";
  if (folded.starts_with("$nod") && !folded.starts_with("$nodes"))
    return refusal_of_version("1");
  if (folded.starts_with("version https://git-lfs"))
    return "this is a Git LFS pointer, not a mesh\nFetch the mesh with git lfs pull.";
  if (contains(");") || contains("};") || contains("\";"))
    return "this looks like a Gmsh script (.geo), not a mesh\n"
           "Mesh it with gmsh -2 or gmsh -3, and use the .msh file that results.";
  return fmt::format("this is not a Gmsh mesh: it starts with {}, not with $MeshFormat\n"
                     "Export the mesh from Gmsh with -format msh41.",
                     quote(start.substr(0, start.find_first_of("\r\n"))));
}

int read_version(Cursor &cursor)
{
  const std::string_view version = cursor.word();
  Cursor(cursor).word(); // fails if the file is cut off within the version
  double number = 0;     // Netgen writes 2.000000
  if (std::from_chars(version.begin(), version.end(), number).ptr == version.end()) {
    if (number == 4.1)
      return 4;
    if (number == 2 || number == 2.1 || number == 2.2)
      return 2;
  }
  if (version.find(',') != std::string_view::npos)
    cursor.fail(fmt::format("the version {} has a decimal comma\n"
                            "Write decimal points, or export again with LC_ALL=C.",
                            quote(version)));
  cursor.fail(refusal_of_version(version));
}

/// A binary file shows its byte order by the integer 1, which follows a bare line feed.
bool read_whether_swapped(Cursor &cursor)
{
  std::string_view separator = cursor.take(1);
  while (separator == " " || separator == "\t")
    separator = cursor.take(1);
  if (separator == "\r")
    cursor.fail("this binary file was damaged by a conversion of its line endings\n"
                "Copy it again in binary mode. For Git, put `*.msh -text` in .gitattributes.");
  std::array<char, 4> bytes{};
  cursor.take(bytes.size()).copy(bytes.data(), bytes.size());
  const auto one = std::bit_cast<std::uint32_t>(bytes);
  if (one != 1 && one != 1U << 24)
    cursor.fail("the file claims to be binary, but no mark of its byte order follows");
  return one != 1;
}

} // namespace

Format read_format_section(Cursor &cursor)
{
  cursor.set_format({}); // its numbers are text
  Format format{.version = read_version(cursor)};
  const int type = cursor.text_integer();
  if (type != 0 && type != 1)
    cursor.fail(fmt::format("the file type is {}, not 0 for text or 1 for binary", type));
  format.binary = type == 1;

  // This is the width of a coordinate in version 2, and of a size in version 4.
  const int width = cursor.text_integer();
  if (format.binary) {
    if (width != 8 && width != 4)
      cursor.fail(fmt::format("binary numbers of {} bytes are not supported\n"
                              "Export the mesh as text.",
                              width));
    format.size_bytes = format.version == 2 ? 4 : width;
    format.real_bytes = format.version == 2 ? width : 8;
    format.swapped = read_whether_swapped(cursor);
  }
  cursor.close_section();
  return format;
}

Format read_format(std::string_view name, std::string_view bytes)
{
  const File file{name, bytes};
  constexpr std::size_t longest_preamble =
      65536; // a file of another kind is then not searched whole
  if (fold(bytes.substr(0, longest_preamble)).find("$meshformat") != std::string::npos)
    for (Cursor cursor(file); cursor.open_section(); cursor.skip_section())
      if (cursor.is_in("MeshFormat"))
        return read_format_section(cursor);
  throw InputError(file.origin(), diagnose(bytes));
}

} // namespace mrock::gmsh
