#include "mesh_io/gmsh/cursor.h"

#include "base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

namespace mrock::gmsh {
namespace {

bool is_line_end(char c)
{
  return c == '\n' || c == '\r';
}

bool is_blank(char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

bool starts_in_any_case(std::string_view text, std::string_view start)
{
  const auto alike = [](unsigned char a, unsigned char b) {
    return std::tolower(a) == std::tolower(b);
  };
  return text.size() >= start.size() && std::equal(start.begin(), start.end(), text.begin(), alike);
}

} // namespace

bool Cursor::open_section()
{
  constexpr std::size_t longest_heading = 100; // keeps the search for the section's end linear
  for (skip_blanks(); !at_end(); skip_blanks()) {
    const std::string_view heading = word();
    rest_of_line();
    if (!heading.starts_with('$'))
      continue;
    if (starts_in_any_case(heading, "$End") || heading.size() > longest_heading)
      fail(fmt::format("expected the start of a section, but found {}", quote(heading)));
    section_ = heading.substr(1);
    return true;
  }
  return false;
}

bool Cursor::is_in(std::string_view section) const
{
  return section_.size() == section.size() && starts_in_any_case(section_, section);
}

bool Cursor::is_end_of_section(std::size_t offset) const
{
  const std::string_view rest = file_->bytes.substr(offset);
  const std::size_t length = 4 + section_.size();
  return starts_in_any_case(rest, "$End") && starts_in_any_case(rest.substr(4), section_) &&
         (rest.size() == length || rest[length] == '\x1a' || is_blank(rest[length]));
}

void Cursor::close_section()
{
  const std::string_view found = word();
  if (is_end_of_section(last_word_))
    return;
  if (at_end())
    fail_at_end();
  fail(fmt::format("expected $End{}, but found {}", section_, quote(found)));
}

void Cursor::close_data()
{
  // Gmsh puts a line feed after the data, and fTetWild none. Data that have lost a byte swallow it,
  // and may otherwise look right.
  const bool ends_at_once = is_end_of_section(position_) && file_->bytes[position_ - 1] != '\n';
  if (format().binary && !ends_at_once && take(1) != "\n") {
    if (file_->bytes.size() - position_ < 3 + section_.size())
      fail_at_end();
    fail(fmt::format("the section ${} is not as long as it announces", section_));
  }
  close_section();
}

std::string_view Cursor::skip_section()
{
  const std::size_t start = position_;
  for (std::size_t offset = file_->bytes.find('$', position_); offset != std::string_view::npos;
       offset = file_->bytes.find('$', offset + 1))
    if (is_end_of_section(offset)) {
      position_ = offset;
      close_section();
      return file_->bytes.substr(start, offset - start);
    }
  fail_at_end();
}

std::size_t Cursor::begin_record()
{
  if (!format().binary) {
    skip_blanks();
    in_record_ = true;
  }
  return position_;
}

void Cursor::end_record()
{
  if (format().binary)
    return;
  skip_blanks();
  if (!at_end() && !is_line_end(file_->bytes[position_]))
    fail(fmt::format("expected the end of the line, but found {}", quote(word())));
  in_record_ = false;
}

void Cursor::skip_blanks()
{
  const std::string_view bytes = file_->bytes;
  while (!at_end() && is_blank(bytes[position_]) && !(in_record_ && is_line_end(bytes[position_])))
    ++position_;
}

std::string_view Cursor::word()
{
  skip_blanks();
  if (at_end())
    fail_at_end();
  const std::string_view rest = file_->bytes.substr(position_);
  const std::string_view found(rest.begin(), std::find_if(rest.begin(), rest.end(), is_blank));
  last_word_ = position_;
  position_ += found.size();
  return found;
}

std::string_view Cursor::rest_of_line()
{
  const std::string_view rest = file_->bytes.substr(position_);
  const std::string_view line(rest.begin(), std::find_if(rest.begin(), rest.end(), is_line_end));
  position_ += std::min(line.size() + 1, rest.size());
  return line;
}

std::string_view Cursor::take(std::size_t length)
{
  const std::string_view taken = file_->bytes.substr(position_, length);
  if (taken.size() < length)
    fail_at_end();
  position_ += length;
  return taken;
}

template <typename Number>
Number Cursor::parse()
{
  skip_blanks();
  const char *const end = file_->bytes.data() + file_->bytes.size();
  const char *begin = file_->bytes.data() + position_;
  if (begin != end && *begin == '+')
    ++begin;
  Number number{};
  const auto [stop, error] = std::from_chars(begin, end, number);
  if (error != std::errc{} || stop == end || !is_blank(*stop))
    fail_on_number(word(), std::is_integral_v<Number>);
  last_word_ = position_;
  position_ = stop - file_->bytes.data();
  return number;
}

template <typename Number>
Number Cursor::decode()
{
  std::array<char, sizeof(Number)> bytes{};
  std::copy_n(take(bytes.size()).begin(), bytes.size(), bytes.begin());
  if (format().swapped)
    std::reverse(bytes.begin(), bytes.end());
  return std::bit_cast<Number>(bytes);
}

int Cursor::text_integer()
{
  return parse<int>();
}

int Cursor::integer()
{
  return format().binary ? decode<std::int32_t>() : parse<int>();
}

std::uint64_t Cursor::size()
{
  if (!format().binary)
    return parse<std::uint64_t>();
  return format().size_bytes == 4 ? decode<std::uint32_t>() : decode<std::uint64_t>();
}

double Cursor::real()
{
  if (!format().binary)
    return parse<double>();
  return format().real_bytes == 4 ? decode<float>() : decode<double>();
}

void Cursor::skip_reals(int count)
{
  // They are not parsed, since Gmsh rounds the bounds of an empty box beyond the largest double.
  for (int i = 0; i < count; ++i)
    if (format().binary)
      take(format().real_bytes);
    else
      word();
}

std::size_t Cursor::count(std::string_view things)
{
  return possible(size(), things);
}

std::size_t Cursor::count_on_own_line(std::string_view things)
{
  const std::size_t count = possible(parse<std::uint64_t>(), things);
  rest_of_line();
  return count;
}

std::size_t Cursor::possible(std::uint64_t count, std::string_view things) const
{
  if (const std::size_t left = file_->bytes.size() - position_; count > left)
    fail(
        fmt::format("{} {} are announced, but only {} bytes follow: the file is cut off or damaged",
                    count, things, left));
  return count;
}

void Cursor::fail(const std::string &message) const
{
  const bool has_remedy = message.find('\n') != std::string::npos;
  const char *const remedy = "\nCopy or export the file again. A conversion of line endings, by "
                             "Git or a transfer as text, damages a binary file.";
  throw InputError(file_->origin(last_word_),
                   format().binary && !has_remedy ? message + remedy : message);
}

void Cursor::fail_at_end() const
{
  throw InputError(file_->origin(file_->bytes.size()),
                   fmt::format("the file is cut off: it ends inside the section {}\n"
                               "Copy or export it again.",
                               quote(fmt::format("${}", section_))));
}

void Cursor::fail_on_number(std::string_view found, bool whole) const
{
  if (found.empty())
    fail("this line has too few numbers");
  if (found.starts_with('$'))
    fail(fmt::format("the section holds less than it announces: found {}", quote(found)));
  if (at_end())
    fail_at_end();
  if (!whole && found.find(',') != std::string_view::npos)
    fail(fmt::format("the number {} has a decimal comma\n"
                     "Write a decimal point, or export again with LC_ALL=C.",
                     quote(found)));
  fail(fmt::format("expected a {}number within range, but found {}", whole ? "whole " : "",
                   quote(found)));
}

} // namespace mrock::gmsh
