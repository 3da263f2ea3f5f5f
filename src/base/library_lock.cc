#include "base/library_lock.h"

#include <pthread.h>

namespace mrock {

namespace {

// A child of fork() has only one thread, and must not find it held by another.
std::recursive_mutex &mutex_of_libraries()
{
  static std::recursive_mutex mutex;
  [[maybe_unused]] static const int status = pthread_atfork(
      [] { mutex.lock(); }, [] { mutex.unlock(); }, [] { new (&mutex) std::recursive_mutex; });
  return mutex;
}

} // namespace

LibraryLock::LibraryLock() : lock_(mutex_of_libraries())
{
  sigaction(SIGABRT, nullptr, &on_abort_);
  sigaction(SIGTERM, nullptr, &on_termination_);
}

LibraryLock::~LibraryLock()
{
  sigaction(SIGABRT, &on_abort_, nullptr);
  sigaction(SIGTERM, &on_termination_, nullptr);
}

} // namespace mrock
