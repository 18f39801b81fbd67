// How Python calls a kernel; qiskit_quokka/kernels/calling.py is the other side. A call is a list of arrays in and a
// list of arrays out, and a number is an array of one. Each array names the type of its items, which its reader checks.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include "support/stop.hpp"

#define QUOKKA_EXPORT extern "C" __attribute__((visibility("default")))

namespace kernels {

// NumPy's name for a number, with [n] for n of them in a row, and with braces round the fields of a record.
// Only a type that has a name can cross.
template <class T>
inline constexpr std::nullptr_t kTypeName = nullptr;

#define QUOKKA_TYPE_NAME(name, ...) \
  template <>                       \
  inline constexpr const char* kTypeName<__VA_ARGS__> = name

QUOKKA_TYPE_NAME("bool", bool);
QUOKKA_TYPE_NAME("uint16", uint16_t);
QUOKKA_TYPE_NAME("int32", int32_t);
QUOKKA_TYPE_NAME("int64", int64_t);
QUOKKA_TYPE_NAME("float64", double);

struct ArrayView {
  const char* type;
  const void* data;
  size_t bytes;
};

struct Output {
  const char* type;
  std::vector<std::byte> bytes;
};

// The inputs are not those that the kernel takes.
struct WrongInputs : std::invalid_argument {
  using std::invalid_argument::invalid_argument;
};

class Call {
 public:
  Call(std::span<const ArrayView> inputs, Stop stop) : stop(stop), inputs_(inputs) {}

  // The next input. It lasts as long as the call.
  template <class T>
  std::span<const T> take() {
    static_assert(!std::is_null_pointer_v<decltype(kTypeName<T>)>, "The type needs a QUOKKA_TYPE_NAME.");
    const ArrayView& input = next(kTypeName<T>, sizeof(T));
    return {static_cast<const T*>(input.data), input.bytes / sizeof(T)};
  }
  template <class T>
  T takeOne() {
    const auto items = take<T>();
    if (items.size() != 1) refuseLast("has " + std::to_string(items.size()) + " items, but must have one");
    return items[0];
  }
  bool takeFlag() { return takeOne<bool>(); }
  int64_t takeInteger() { return takeOne<int64_t>(); }
  double takeReal() { return takeOne<double>(); }
  void checkAllTaken() const;

  // Adds an output, from an array or a vector.
  template <class Items>
  void give(const Items& items) {
    using T = std::ranges::range_value_t<Items>;
    static_assert(!std::is_null_pointer_v<decltype(kTypeName<T>)>, "The type needs a QUOKKA_TYPE_NAME.");
    const auto bytes = std::as_bytes(std::span(items));
    outputs.push_back({kTypeName<T>, {bytes.begin(), bytes.end()}});
  }
  void giveFlag(bool value) { give(std::span(&value, 1)); }
  void giveInteger(int64_t value) { give(std::span(&value, 1)); }
  void giveReal(double value) { give(std::span(&value, 1)); }

  Stop stop;
  std::vector<Output> outputs;

 private:
  const ArrayView& next(const char* type, size_t itemBytes);
  [[noreturn]] void refuseLast(const std::string& reason) const;

  std::span<const ArrayView> inputs_;
  size_t taken_ = 0;
};

enum class Status : int32_t { kDone, kStopped, kOutOfMemory, kFailed, kWrongInputs };

// What a call leaves until Python has copied it.
struct Result {
  Status status = Status::kDone;
  std::string message;  // why it failed
  std::vector<Output> outputs;
};

using Kernel = void (*)(Call&);

// No exception leaves these. The result is null if there is no memory even for that.
QUOKKA_EXPORT Result* quokka_run(Kernel kernel, const ArrayView* inputs, size_t count, double seconds,
                                 const int32_t* flag);
QUOKKA_EXPORT Status quokka_status(const Result* result);
QUOKKA_EXPORT const char* quokka_message(const Result* result);
QUOKKA_EXPORT size_t quokka_output_count(const Result* result);
QUOKKA_EXPORT ArrayView quokka_output(const Result* result, size_t number);
QUOKKA_EXPORT void quokka_free(Result* result);

}  // namespace kernels
