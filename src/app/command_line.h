#pragma once

#include "app/commands.h"

namespace mrock {

/// How the program ends.
struct Outcome {
  int status = 0;      ///< 0 for success, 1 for a run that failed, 2 for bad input
  std::string message; ///< for standard error, unless it is a success
};

/// Does what the arguments say, which do not include the program's name.
Outcome run_command_line(std::vector<std::string> arguments, Console console);

} // namespace mrock
