#include "tcount/amplitude.hpp"

#include <optional>

namespace kernels::tcount {
namespace {

// A stabiliser that flips just these wires, if there is one.
std::optional<Pauli> flipping(uint64_t wires, std::vector<Pauli> stabilisers) {
  Pauli product;
  for (size_t i = 0; i < stabilisers.size() && product.x != wires; i++) {
    const Pauli row = stabilisers[i];
    const uint64_t pivot = row.x & -row.x;
    if (!pivot) continue;
    if ((product.x ^ wires) & pivot) product = product * row;
    for (size_t later = i + 1; later < stabilisers.size(); later++) {
      if (stabilisers[later].x & pivot) stabilisers[later] = stabilisers[later] * row;
    }
  }
  if (product.x != wires) return {};
  return product;
}

// The string takes the basis state to another, times i to this power.
int powerOn(const Pauli& string, uint64_t index) {
  return int(string.quarters + 2 * std::popcount(string.z & index)) & 3;
}

}  // namespace

Amplitude::Amplitude(size_t wires) {
  for (size_t wire = 0; wire < wires; wire++) stabilisers_.push_back(Pauli::zOn(wire));
}

// The new state is (ψ - i·Pψ)/√2. With a stabiliser S that flips the same wires, Pψ is PSψ, and PS is diagonal.
void Amplitude::turn(const Pauli& axis) {
  if (const auto stabiliser = flipping(axis.x, stabilisers_)) {
    int power = (powerOn(axis * *stabiliser, index_) + 3) & 3;
    if (power == 2) {  // this amplitude cancels, so its partner's takes its place
      eighths_ += 2 * powerOn(*stabiliser, index_);
      index_ ^= axis.x;
      power = 0;
    }
    eighths_ += power == 3 ? -1 : power;
  }
  for (Pauli& stabiliser : stabilisers_) stabiliser.conjugateByInverseTurn(-axis);
}

void Amplitude::apply(const Gate& gate) {
  const Pauli x = Pauli::xOn(gate.wires[0]), z = Pauli::zOn(gate.wires[0]);
  if (gate.label == kH) {
    for (const Pauli& axis : {z, x, z}) turn(axis);
    eighths_ += 2;
    return;
  }
  if (index_ & z.z) {
    if (gate.label == kCx) {
      index_ ^= bitOf(gate.wires[1]);
    } else {
      eighths_ += gate.label == kS ? 2 : -2;
    }
  }
  for (Pauli& stabiliser : stabilisers_) stabiliser.conjugateBy(gate);
}

}  // namespace kernels::tcount
