#include "rules/open_rotations.hpp"

#include <algorithm>

#include "support/bits.hpp"
#include "support/hash.hpp"

namespace kernels {
namespace {

// Rotations further back are forgotten, which keeps the time linear.
constexpr size_t kMaxWords = 16384 / 64;

template <class Words>
void xorInto(Words& sum, const Words& term) {
  for (size_t i = 0; i < sum.size(); i++) sum[i] ^= term[i];
}

void dropFirst(std::vector<uint64_t>& words, size_t count) {
  words.erase(words.begin(), words.begin() + ptrdiff_t(std::min(count, words.size())));
}

}  // namespace

OpenRotations::OpenRotations(size_t wireCount) : wires_(wireCount) {
  uint64_t seed = 0;
  for (Wire& wire : wires_) {
    wire.xName = {scramble(seed), scramble(seed + 1)};
    wire.zName = {scramble(seed + 2), scramble(seed + 3)};
    seed += 4;
  }
}

OpenRotations::Wire& OpenRotations::current(int32_t number) {
  Wire& wire = wires_[number];
  if (wire.firstWord == firstWord_ && wire.withX.size() == open_.size()) return wire;
  for (Bits* bits : {&wire.withX, &wire.withZ}) {
    dropFirst(*bits, firstWord_ - wire.firstWord);
    bits->resize(open_.size());
  }
  wire.firstWord = firstWord_;
  return wire;
}

void OpenRotations::passH(int32_t number) {
  Wire& wire = current(number);
  for (size_t i = 0, size = open_.size(); i < size; i++) isNegative_[i] ^= wire.withX[i] & wire.withZ[i];
  std::swap(wire.xName, wire.zName);
  std::swap(wire.withX, wire.withZ);
}

void OpenRotations::passCx(int32_t control, int32_t target) {
  Wire &a = current(control), &b = current(target);
  for (size_t i = 0, size = open_.size(); i < size; i++) {
    isNegative_[i] ^= a.withX[i] & b.withZ[i] & ~(b.withX[i] ^ a.withZ[i]);
  }
  xorInto(b.withX, a.withX);
  xorInto(a.withZ, b.withZ);
  xorInto(a.xName, b.xName);
  xorInto(b.zName, a.zName);
}

void OpenRotations::passFence(std::span<const int32_t> wires) {
  for (int32_t number : wires) {
    const Wire& wire = current(number);
    for (size_t i = 0, size = open_.size(); i < size; i++) open_[i] &= ~(wire.withX[i] | wire.withZ[i]);
  }
}

OpenRotations::Match OpenRotations::passPhase(std::span<const int32_t> wires) {
  Name name = {};
  anticommuting_.assign(open_.size(), 0);
  for (int32_t number : wires) {
    const Wire& wire = current(number);
    xorInto(name, wire.zName);
    xorInto(anticommuting_, wire.withX);
  }
  for (size_t i = 0, size = open_.size(); i < size; i++) open_[i] &= ~anticommuting_[i];

  if (const auto known = latest_.find(name); known != latest_.end() && known->second / 64 >= firstWord_) {
    const size_t rotation = known->second, word = rotation / 64 - firstWord_;
    if (hasBit(open_[word], rotation % 64)) return {rotation, hasBit(isNegative_[word], rotation % 64) ? -1 : 1};
  }
  if (count_ % 64 == 0) addWord();
  const uint64_t bit = uint64_t(1) << count_ % 64;
  open_.back() |= bit;
  for (int32_t number : wires) current(number).withZ.back() |= bit;
  latest_[name] = count_;
  return {count_++, 1};
}

void OpenRotations::addWord() {
  size_t dropped = open_.size() == kMaxWords ? kMaxWords / 2 : 0;
  while (dropped < open_.size() && !open_[dropped]) dropped++;
  firstWord_ += dropped;
  for (Bits* bits : {&open_, &isNegative_}) {
    dropFirst(*bits, dropped);
    bits->push_back(0);
  }
  // A small map stays in the processor's cache.
  if (latest_.size() > 4 * 64 * open_.size()) {
    std::erase_if(latest_, [&](const auto& entry) { return entry.second / 64 < firstWord_; });
  }
}

}  // namespace kernels
