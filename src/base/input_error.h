#pragma once

#include <stdexcept>
#include <string>

namespace mrock {

/// A place in the input: a file or a command line option, and a line if there is one.
struct Origin {
  std::string source;
  std::size_t line = 0;

  [[nodiscard]] std::string text() const
  {
    return line > 0 ? source + ":" + std::to_string(line) : source;
  }
};

/// A mistake in the user's input. The first line of the message says what is wrong, and any further
/// line what to do.
class InputError : public std::runtime_error {
public:
  InputError(const Origin &origin, const std::string &message)
      : std::runtime_error(origin.source.empty() ? message : origin.text() + ": " + message)
  {}
};

} // namespace mrock
