#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "support/budget.hpp"

namespace d4max {

// Hands out the chunks of [begin, end) in order. Each thread calls makeWorker() once, and its result on each chunk
// that it takes. A chunk that was taken is always run. The first exception stops the rest and is thrown again.
template <class MakeWorker>
void forChunks(size_t begin, size_t end, size_t chunk, const Budget& budget, MakeWorker makeWorker) {
  std::atomic<size_t> next = begin;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  auto run = [&] {
    try {
      auto worker = makeWorker();
      while (!failed && next < end) {
        budget.checkTime();
        const size_t from = next.fetch_add(chunk);
        if (from < end) worker(from, std::min(end, from + chunk));
      }
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  try {
    while (helpers.size() + 1 < std::min<size_t>(budget.threads, (end - begin) / chunk)) helpers.emplace_back(run);
  } catch (const std::system_error&) {
    // The system has no more threads to give, and fewer do the same work.
  }
  run();
  for (auto& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

// Lets chunks be prepared side by side, and finished one at a time in their order.
class Turns {
 public:
  explicit Turns(size_t first) : next_(first) {}

  template <class Prepare, class Finish>
  void take(size_t from, size_t to, Prepare prepare, Finish finish) {
    try {
      prepare();
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return failed_ || next_ == from; });
      if (failed_) return;
      finish();
      next_ = to;
    } catch (...) {
      const std::lock_guard lock(mutex_);
      failed_ = true;
      changed_.notify_all();
      throw;
    }
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  size_t next_;
  bool failed_ = false;
};

}  // namespace d4max
