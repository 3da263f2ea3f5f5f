// A libFuzzer entry. Any bytes give settings or an InputError, and parameters that were read
// survive being printed and read again.

#include "base/text.h"
#include "input/parameter_printer.h"
#include "input/parameter_reader.h"
#include "input/settings.h"
#include "model/table_ranges.h"

#include <cstdint>
#include <cstdlib>

namespace {

using namespace mrock;

/// Whether the text could read another file. Continued lines may split the word anywhere, so this
/// looks for its letters in order, from the start of a line.
bool may_include(const std::string &bytes)
{
  const std::string text = "\n" + narrow_text(bytes);
  constexpr std::string_view word = "include";
  std::size_t matched = 0;
  bool is_line_start = false;
  for (const unsigned char c : text) {
    if (std::tolower(c) == word[matched] && (matched > 0 || is_line_start) &&
        ++matched == word.size())
      return true;
    is_line_start = c == '\n' || c == '\r' || (is_line_start && std::isalpha(c) == 0);
  }
  return false;
}

void check_round_trip(const Parameters &parameters)
{
  const std::string printed = print_parameters(parameters);
  try {
    if (print_parameters(parse_parameters(printed, "/case.prm")) != printed)
      std::abort();
  } catch (const InputError &) {
    std::abort();
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
  // The last byte chooses between a file and the argument of --set.
  const std::string bytes(data, data + size);
  const bool is_assignment = bytes.ends_with('!');
  if (!is_assignment && may_include(bytes))
    return 0;
  try {
    Parameters parameters = parse_parameters(is_assignment ? "" : bytes, "/case.prm");
    if (is_assignment)
      parameters.assign(bytes.substr(0, std::min(size - 1, bytes.find('\0')))); // as in argv
    check_round_trip(parameters);
    const Settings settings = read_settings(parameters, "case");
    tables_left_in_time(settings, {0, 10});
    tables_left_by_solution(settings,
                            [](std::size_t, const std::string &) { return Range(0, 10); });
  } catch (const InputError &) {
  }
  return 0;
}
