// Follows recent phases through a circuit. Each is a rotation about a Pauli string, which the Cliffords after it
// change. A rotation is open while all that came since commutes with it, so that a later phase about its string can
// join it.
//
// The strings are kept by wire, with a bit for each rotation, so a gate costs the same at any width. To find a string
// again, each wire's X and Z carry a random name of 128 bits, and a product's name is the XOR of its factors'.
#pragma once

#include <unordered_map>

#include "circuit/gate.hpp"

namespace kernels {

class OpenRotations {
 public:
  explicit OpenRotations(size_t wireCount);

  void passH(int32_t wire);
  void passCx(int32_t control, int32_t target);
  void passFence(std::span<const int32_t> wires);

  // A rotation's number, counted from 0, and the sign with which its string now is the product of the wires' Z.
  struct Match {
    size_t rotation;
    int sign;
  };
  // The open rotation about the wires' parity, or else a new one.
  Match passPhase(std::span<const int32_t> wires);

 private:
  using Name = std::array<uint64_t, 2>;
  using Bits = std::vector<uint64_t>;  // by rotation, from the first that is not forgotten
  struct NameHash {
    size_t operator()(const Name& name) const { return name[0]; }
  };
  struct Wire {
    Name xName, zName;
    Bits withX, withZ;
    size_t firstWord = 0;  // of its bits, which may lag behind firstWord_
  };

  Wire& current(int32_t wire);
  void addWord();

  std::vector<Wire> wires_;
  Bits open_, isNegative_, anticommuting_;
  size_t firstWord_ = 0, count_ = 0;
  std::unordered_map<Name, size_t, NameHash> latest_;
};

}  // namespace kernels
