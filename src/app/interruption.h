#pragma once

#include <array>
#include <csignal>

namespace mrock {

/// While this lives, a first SIGINT or SIGTERM only asks the run to stop after its step.
class Interruption {
public:
  Interruption();
  Interruption(const Interruption &) = delete;
  Interruption &operator=(const Interruption &) = delete;
  ~Interruption();

  [[nodiscard]] static bool is_requested();

private:
  std::array<struct sigaction, 2> before_{};
};

} // namespace mrock
