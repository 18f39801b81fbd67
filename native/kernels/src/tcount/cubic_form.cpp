#include "tcount/cubic_form.hpp"

#include <set>

#include "tcount/squares.hpp"

namespace kernels::tcount {

bool isCubic(std::span<const uint64_t> parities) {
  Square sum;
  for (uint64_t parity : parities) sum ^= squareOf(parity);
  return sum.none();
}

// A monomial is there if an odd number of parities hold all three of its variables.
std::vector<Ccz> monomialsOf(std::span<const uint64_t> parities) {
  uint64_t variables = 0;
  for (uint64_t parity : parities) variables |= parity;
  std::vector<Ccz> monomials;
  forBits(variables, [&](size_t c) {
    forBits(variables & (bitOf(c) - 1), [&](size_t b) {
      uint64_t thirds = 0;
      for (uint64_t parity : parities) {
        if (hasBit(parity, b) && hasBit(parity, c)) thirds ^= parity;
      }
      forBits(thirds & (bitOf(b) - 1), [&](size_t a) { monomials.push_back({bitOf(a), bitOf(b), bitOf(c)}); });
    });
  });
  return monomials;
}

std::vector<uint64_t> paritiesOf(std::span<const Ccz> terms) {
  std::set<uint64_t> parities;
  for (const auto& [a, b, c] : terms) {
    for (uint64_t parity : {a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c}) {
      if (parity && !parities.erase(parity)) parities.insert(parity);
    }
  }
  return {parities.begin(), parities.end()};
}

}  // namespace kernels::tcount
