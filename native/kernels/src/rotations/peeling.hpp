// Takes π/8 Pauli rotations off a wide unitary, with a beam search on some columns of its Pauli transfer matrix.
//
// A column is the image of one Pauli string, as a sum of strings. The rotation about P leaves a term Q that commutes
// with P alone, and turns any other into (Q - iPQ)/√2. A term's score is one more than the power of √2 in its
// denominator, so a Clifford scores one for each column. The columns of a short circuit have few terms. That makes it
// cheap to score all rotations at once: a Walsh transform gives what each would cost if no two terms met, and each
// pair of terms then corrects the one rotation under which they do.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/stop.hpp"

namespace kernels::peeling {

struct Question {
  int width;
  // The columns one after another, each with 4^width entries (whole + root·√2) / √2^exponent.
  std::span<const int64_t> whole, root;
  int exponent;
  size_t beamWidth;
  double work;  // in pairs of terms
};

// The rotations, in the order of their application, that lead to the lowest score that was met. A string has two bits
// for each qubit, x then z.
std::vector<int32_t> peel(const Question& question, Stop& stop);

}  // namespace kernels::peeling
