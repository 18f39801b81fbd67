#include "support/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <fstream>
#include <new>

#include "support/errors.hpp"

namespace d4max::memory {
namespace {

constexpr size_t kHugePage = size_t(2) << 20;
constexpr std::align_val_t kCacheLine{64};

std::atomic<size_t> usedBytes = 0;
std::atomic<size_t> limitBytes = size_t(4) << 30;

void* mapPages(size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return nullptr;
#ifdef MADV_HUGEPAGE
  madvise(block, bytes, MADV_HUGEPAGE);  // random look-ups would otherwise miss the TLB each time
#endif
  return block;
}

}  // namespace

size_t defaultLimit() {
  static const size_t bytes = [] {
    size_t total = size_t(sysconf(_SC_PHYS_PAGES)) * size_t(sysconf(_SC_PAGESIZE));
    for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
      if (size_t allowed = 0; std::ifstream(path) >> allowed) total = std::min(total, allowed);
    }
    return std::min(total / 2, size_t(4) << 30);
  }();
  return bytes;
}

void setLimit(size_t bytes) { limitBytes = bytes; }
size_t limit() { return limitBytes; }
size_t used() { return usedBytes; }

void* allocate(size_t bytes) {
  void* block = nullptr;
  if ((usedBytes += bytes) <= limitBytes) {
    block = bytes >= kHugePage ? mapPages(bytes) : operator new(bytes, kCacheLine, std::nothrow);
  }
  if (block) return block;
  usedBytes -= bytes;
  throw LimitReached("memory");
}

void release(void* block, size_t bytes) noexcept {
  usedBytes -= bytes;
  if (bytes >= kHugePage) {
    munmap(block, bytes);
  } else {
    operator delete(block, kCacheLine);
  }
}

}  // namespace d4max::memory
