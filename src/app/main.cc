#include "app/mpi_session.h"

#include <malloc.h>
#include <unistd.h>

#include <csignal>
#include <iostream>

int main(int argc, char **argv)
{
  if (const mrock::Outcome launch = mrock::start_mpi_if_launched(argc, argv); launch.status != 0)
    return mrock::end_session(launch);
  std::signal(SIGXFSZ, SIG_IGN); // a limit on file sizes is then reported like a full disk

  // Factors and meshes are made again and again, and new pages cost more than a solve does.
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);

  mrock::Console console;
  if (mrock::Communicator::world().is_first())
    console = {.out = &std::cout, .notices = &std::cerr, .is_terminal = isatty(STDOUT_FILENO) != 0};
  return mrock::end_session(mrock::run_command_line({argv + 1, argv + argc}, console));
}
