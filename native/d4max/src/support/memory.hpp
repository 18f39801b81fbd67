// Everything that grows with a search is allocated here, so that a limit ends the search before the machine does.
#pragma once

#include <cstddef>
#include <vector>

namespace d4max::memory {

// Half of what the machine or its container has, and at most 4 GiB.
size_t defaultLimit();
void setLimit(size_t bytes);
size_t limit();
size_t used();

// Throws LimitReached.
void* allocate(size_t bytes);
void release(void* block, size_t bytes) noexcept;

template <class T>
struct Allocator {
  using value_type = T;
  Allocator() = default;
  template <class U>
  Allocator(const Allocator<U>&) {}
  T* allocate(size_t count) { return static_cast<T*>(memory::allocate(count * sizeof(T))); }
  void deallocate(T* block, size_t count) noexcept { release(block, count * sizeof(T)); }
  bool operator==(const Allocator&) const = default;
};

}  // namespace d4max::memory

namespace d4max {
template <class T>
using Buffer = std::vector<T, memory::Allocator<T>>;
}
