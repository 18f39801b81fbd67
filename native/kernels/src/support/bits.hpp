// A number as a set of places.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace kernels {

constexpr uint64_t bitOf(size_t place) { return uint64_t(1) << place; }
constexpr bool hasBit(uint64_t bits, size_t place) { return bits >> place & 1; }

template <class Visit>
void forBits(uint64_t bits, Visit visit) {
  for (; bits; bits &= bits - 1) visit(size_t(std::countr_zero(bits)));
}

}  // namespace kernels
