#pragma once

#include <new>
#include <vector>

namespace mrock {

/// Allocates at the start of a cache line. Highway 1.0 has no allocator for containers.
template <typename T>
struct LineAllocator {
  using value_type = T;
  static constexpr std::align_val_t line{64};

  T *allocate(std::size_t n) { return static_cast<T *>(operator new(n * sizeof(T), line)); }
  void deallocate(T *memory, std::size_t /*n*/) { operator delete(memory, line); }
  bool operator==(const LineAllocator &) const = default;
};

template <typename T>
using AlignedVector = std::vector<T, LineAllocator<T>>;

} // namespace mrock
