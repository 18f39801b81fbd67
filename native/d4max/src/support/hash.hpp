#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

namespace d4max {

// The finaliser of SplitMix64 (Steele, Lea and Flood).
inline uint64_t mix(uint64_t x) {
  x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ull;
  x = (x ^ x >> 27) * 0x94D049BB133111EBull;
  return x ^ x >> 31;
}

inline uint64_t combine(uint64_t seed, uint64_t x) { return mix(seed + 0x9E3779B97F4A7C15ull + mix(x)); }

// T must have no padding.
template <class T>
uint64_t checksum(std::span<const T> items, uint64_t seed) {
  const auto bytes = std::as_bytes(items);
  for (size_t at = 0; at < bytes.size(); at += 8) {
    uint64_t word = 0;
    if (at + 8 <= bytes.size()) {
      std::memcpy(&word, bytes.data() + at, 8);
    } else {
      std::memcpy(&word, bytes.data() + at, bytes.size() - at);
    }
    seed = std::rotl(seed, 23) * 0x9E3779B97F4A7C15ull + mix(word);
  }
  return combine(seed, bytes.size());
}

// The same numbers on every platform, which the standard distributions do not promise.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}
  uint64_t next() { return mix(state_ += 0x9E3779B97F4A7C15ull); }
  double signedUnit() { return double(next() >> 11) * 0x1p-52 - 1; }

 private:
  uint64_t state_;
};

}  // namespace d4max
