#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace kernels {

// Spreads a number's bits over the whole word, the same way on every platform. It is SplitMix64's step.
inline uint64_t scramble(uint64_t x) {
  x += 0x9E3779B97F4A7C15ull;
  x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ull;
  x = (x ^ x >> 27) * 0x94D049BB133111EBull;
  return x ^ x >> 31;
}

// Hashes the bytes of an array or a vector, whose items must have no padding.
struct BytesHash {
  template <class Items>
  size_t operator()(const Items& items) const {
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(items.data()), items.size() * sizeof items[0]});
  }
};

}  // namespace kernels
