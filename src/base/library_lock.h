#pragma once

#include <csignal>
#include <mutex>

namespace mrock {

/// While this lives, no other thread is in METIS, OpenBLAS, Trilinos or MPI's start. Those keep
/// state for the whole process, such as that of rand(). They also replace signal handlers, which
/// this puts back.
class LibraryLock {
public:
  LibraryLock();
  LibraryLock(const LibraryLock &) = delete;
  LibraryLock &operator=(const LibraryLock &) = delete;
  ~LibraryLock();

private:
  std::unique_lock<std::recursive_mutex> lock_;
  struct sigaction on_abort_ {};
  struct sigaction on_termination_ {};
};

} // namespace mrock
