#include "chain/exact_keys.hpp"

#include <algorithm>

#include "support/hash.hpp"

namespace d4max::chain {
namespace {

Residue randomResidue(Random& random) { return Residue(int64_t(random.next() >> 3)); }

ExactVectors randomVectors(const Alphabet& alphabet, Random& random) {
  const bool isReal = std::ranges::any_of(alphabet.symmetries, &Symmetry::conjugates);
  std::vector<ExactNumber> vector(alphabet.size);
  for (ExactNumber& entry : vector) {
    entry.plain = randomResidue(random);
    entry.conjugate = isReal ? entry.plain : randomResidue(random);
  }
  ExactVectors renamed;
  for (const Symmetry& symmetry : alphabet.symmetries) {
    if (symmetry.conjugates) continue;
    for (size_t index : symmetry.indexMap) renamed.push_back(vector[index]);
  }
  return renamed;
}

template <size_t kTerms>
ExactNumber dot(const ExactNumber* a, const ExactNumber* b) {
  static_assert(kTerms <= Residue::Sum::kMostTerms);
  Residue::Sum plain, conjugate;
  for (size_t i = 0; i < kTerms; i++) plain.add(a[i].plain, b[i].plain);
  for (size_t i = 0; i < kTerms; i++) conjugate.add(a[i].conjugate, b[i].conjugate);
  return {plain.reduced(), conjugate.reduced()};
}

// `rows` is a multiple of kTerms.
template <size_t kTerms>
Residue squaredOverlap(const ExactNumber* a, const ExactNumber* b, size_t rows) {
  ExactNumber sum = dot<kTerms>(a, b);
  for (size_t at = kTerms; at < rows; at += kTerms) {
    const ExactNumber part = dot<kTerms>(a + at, b + at);
    sum = {sum.plain + part.plain, sum.conjugate + part.conjugate};
  }
  return sum.plain * sum.conjugate;
}

template <size_t kTerms>
void writeKeys(const ExactNumber* pulled, std::span<const ExactNumber* const> states, size_t rows, size_t length,
               Residue shift, uint64_t* out) {
  for (const ExactNumber* state : states) {
    Residue product = shift - squaredOverlap<kTerms>(pulled, state, rows);
    for (size_t at = rows; at < length; at += rows) {
      product = product * (shift - squaredOverlap<kTerms>(pulled + at, state + at, rows));
    }
    *out++ = mix(product.bits());  // one to one
  }
}

}  // namespace

std::optional<ExactKeys> ExactKeys::of(const Alphabet& alphabet) {
  const int sites = std::countr_zero(alphabet.size);
  ExactKeys keys;
  for (const Factor& factor : alphabet.factors) {
    auto matrix = ExactMatrix::of(factor, sites, false);
    if (!matrix) return {};
    keys.matrices.push_back(std::move(*matrix));
    keys.transposes.push_back(*ExactMatrix::of(factor, sites, true));
  }
  Random random(8);
  keys.left = randomVectors(alphabet, random);
  keys.right = randomVectors(alphabet, random);
  keys.shift_ = randomResidue(random);
  keys.rows_ = alphabet.size;
  return keys;
}

void ExactKeys::keysOf(const ExactNumber* pulled, std::span<const ExactNumber* const> states, uint64_t* out) const {
  if (rows_ == 2) return writeKeys<2>(pulled, states, 2, left.size(), shift_, out);
  if (rows_ == 4) return writeKeys<4>(pulled, states, 4, left.size(), shift_, out);
  writeKeys<8>(pulled, states, rows_, left.size(), shift_, out);
}

}  // namespace d4max::chain
