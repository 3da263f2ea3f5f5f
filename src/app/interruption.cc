#include "app/interruption.h"

namespace mrock {
namespace {

constexpr std::array signals{SIGINT, SIGTERM};
volatile std::sig_atomic_t requested = 0;

} // namespace

Interruption::Interruption()
{
  requested = 0;
  struct sigaction action {};
  action.sa_handler = [](int) { requested = 1; };
  for (std::size_t k = 0; k < signals.size(); ++k) {
    // A second Ctrl-C ends the run at once. Launchers repeat SIGTERM unasked, so that one does not.
    action.sa_flags = SA_RESTART | (signals[k] == SIGINT ? SA_RESETHAND : 0);
    sigaction(signals[k], &action, &before_[k]);
  }
}

Interruption::~Interruption()
{
  for (std::size_t k = 0; k < signals.size(); ++k)
    sigaction(signals[k], &before_[k], nullptr);
}

bool Interruption::is_requested()
{
  return requested != 0;
}

} // namespace mrock
