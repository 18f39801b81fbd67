// How Python calls a kernel; qiskit_quokka/kernels.py is the other side. A call is a list of arrays in and a list of
// arrays out. A number is an array of one int64 or double.
#pragma once

#include <cstddef>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/stop.hpp"

#define QUOKKA_EXPORT extern "C" __attribute__((visibility("default")))

namespace kernels {

struct Bytes {
  const void* data;
  size_t size;
};

class Call {
 public:
  Call(std::span<const Bytes> inputs, Stop stop) : stop(stop), inputs_(inputs) {}

  // The next input. It lasts as long as the call.
  template <class T>
  std::span<const T> take() {
    if (taken_ == inputs_.size()) throw std::invalid_argument("an input is missing");
    const Bytes& input = inputs_[taken_++];
    if (input.size % sizeof(T)) throw std::invalid_argument("an input has items of another size");
    return {static_cast<const T*>(input.data), input.size / sizeof(T)};
  }
  int64_t takeInteger() { return takeOne<int64_t>(); }
  double takeReal() { return takeOne<double>(); }

  // Adds an output, from an array or a vector.
  template <class Items>
  void give(const Items& items) {
    const auto bytes = std::as_bytes(std::span(items));
    outputs.emplace_back(bytes.begin(), bytes.end());
  }
  void giveInteger(int64_t value) { give(std::span(&value, 1)); }
  void giveReal(double value) { give(std::span(&value, 1)); }

  Stop stop;
  std::vector<std::vector<std::byte>> outputs;

 private:
  template <class T>
  T takeOne() {
    const auto items = take<T>();
    if (items.size() != 1) throw std::invalid_argument("an input is not one number");
    return items[0];
  }

  std::span<const Bytes> inputs_;
  size_t taken_ = 0;
};

enum class Status : int32_t { kDone, kStopped, kOutOfMemory, kFailed };

// What a call leaves until Python has copied it. A failure's only output is its message.
struct Result {
  Status status = Status::kDone;
  std::vector<std::vector<std::byte>> outputs;
};

using Kernel = void (*)(Call&);

// No exception leaves these. The result is null if there is no memory even for that.
QUOKKA_EXPORT Result* quokka_run(Kernel kernel, const Bytes* inputs, size_t count, double seconds, const int32_t* flag);
QUOKKA_EXPORT Status quokka_status(const Result* result);
QUOKKA_EXPORT size_t quokka_output_count(const Result* result);
QUOKKA_EXPORT Bytes quokka_output(const Result* result, size_t number);
QUOKKA_EXPORT void quokka_free(Result* result);

}  // namespace kernels
