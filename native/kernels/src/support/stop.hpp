// Tells a long loop when to end: at a deadline, or when another thread raises a flag, as Ctrl-C does.
#pragma once

#include <chrono>
#include <cstdint>
#include <exception>
#include <limits>

namespace kernels {

struct Stopped : std::exception {};

class Stop {
 public:
  Stop() = default;
  Stop(double seconds, const int32_t* flag) : deadline_(now() + seconds), flag_(flag) {}

  // Cheap enough for an inner loop, since it reads the clock only now and then. Once true, it stays true.
  bool isDue() {
    if (calls_++ % kCallsPerLook == 0) look();
    return isDue_;
  }
  // For a loop that has no useful result before its end.
  void check() {
    if (isDue()) throw Stopped();
  }

 private:
  // Reading the clock costs more than a turn of most inner loops.
  static constexpr uint32_t kCallsPerLook = 64;

  static double now() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  }
  void look() {
    if (now() >= deadline_ || (flag_ && __atomic_load_n(flag_, __ATOMIC_RELAXED))) isDue_ = true;
  }

  double deadline_ = std::numeric_limits<double>::infinity();
  const int32_t* flag_ = nullptr;
  uint32_t calls_ = 0;
  bool isDue_ = false;
};

}  // namespace kernels
