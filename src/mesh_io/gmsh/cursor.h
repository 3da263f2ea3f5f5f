#pragma once

#include "mesh_io/gmsh/file.h"

#include <cstdint>

namespace mrock::gmsh {

/// A place in a Gmsh file. It hides whether the numbers are text or binary, and throws InputError
/// when it finds something other than what it is asked for. The file must outlive it. Each section
/// is read by open_section(), then its numbers in order, and then a function that closes it.
class Cursor {
public:
  explicit Cursor(const File &file) : file_(&file), format_(file.format) {}

  [[nodiscard]] const Format &format() const { return format_; }
  void set_format(const Format &format) { format_ = format; } ///< for what follows

  /// Moves past the heading of the next section, if there is one. Like Gmsh, it passes over any
  /// text between sections.
  bool open_section();
  [[nodiscard]] bool is_in(std::string_view section) const;
  void close_section();            ///< the section must end here
  void close_data();               ///< ends a section that is binary in a binary file
  std::string_view skip_section(); ///< returns what it has passed over

  /// A record is a node or an element, which fills one line of a text file. Returns its offset.
  std::size_t begin_record();
  void end_record();

  int integer();
  std::uint64_t size();
  double real();
  void skip_reals(int count);

  /// A size that tells how many `things` follow. It must be possible in what is left of the file.
  std::size_t count(std::string_view things);

  /// These read the parts that are text even in a binary file.
  std::string_view word();
  std::string_view rest_of_line();
  int text_integer();
  std::size_t count_on_own_line(std::string_view things);

  /// The next bytes, as they are.
  std::string_view take(std::size_t length);

  /// Throws an error about what was read last.
  [[noreturn]] void fail(const std::string &message) const;

private:
  template <typename Number>
  Number parse();
  template <typename Number>
  Number decode();

  void skip_blanks();
  [[nodiscard]] bool at_end() const { return position_ == file_->bytes.size(); }
  [[nodiscard]] bool is_end_of_section(std::size_t offset) const;
  [[nodiscard]] std::size_t possible(std::uint64_t count, std::string_view things) const;
  [[noreturn]] void fail_at_end() const;
  [[noreturn]] void fail_on_number(std::string_view found, bool whole) const;

  const File *file_;
  Format format_;
  std::string_view section_; ///< without the dollar sign
  std::size_t position_ = 0;
  std::size_t last_word_ = 0;
  bool in_record_ = false;
};

} // namespace mrock::gmsh
