#include "rotations/meeting.hpp"

#include <bit>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "support/bits.hpp"

namespace kernels::rotations {
namespace {

using Path = std::vector<uint16_t>;
using Strings = uint64_t;  // a bit for each

constexpr Strings kAllStrings = ~Strings(0);
constexpr double kOrderedShare = 0.7;    // about so many of the strings may follow a path of single rotations
constexpr double kLongestStream = 1e11;  // hours

struct Ended {
  Ending ending;
};
struct FrontierTooCostly {};

// Paths of one length, by the fingerprint of the matrix that each leaves.
class Frontier {
 public:
  explicit Frontier(int length) : length(length) {}

  void add(uint64_t fingerprint, const Path& path) {
    fingerprints_.push_back(fingerprint);
    paths_.insert(paths_.end(), path.begin(), path.end());
  }
  bool empty() const { return fingerprints_.empty(); }
  // At its peak, with a growing vector's spare room and the index.
  double bytes() const { return double(fingerprints_.size()) * (3 * (8 + 2 * length) + 36); }

  void index() {
    heads_.assign(std::bit_ceil(4 * fingerprints_.size() + 1), kNone);
    next_.resize(fingerprints_.size());
    for (size_t entry = fingerprints_.size(); entry-- > 0;) {
      uint32_t& head = heads_[fingerprints_[entry] & (heads_.size() - 1)];
      next_[entry] = head;
      head = uint32_t(entry);
    }
  }

  template <class Visit>
  void forMatches(uint64_t fingerprint, Visit visit) const {
    for (uint32_t entry = heads_[fingerprint & (heads_.size() - 1)]; entry != kNone; entry = next_[entry]) {
      if (fingerprints_[entry] == fingerprint) visit(std::span(paths_).subspan(size_t(entry) * length, length));
    }
  }

  int length;

 private:
  static constexpr uint32_t kNone = std::numeric_limits<uint32_t>::max();

  std::vector<uint64_t> fingerprints_;
  Path paths_;
  std::vector<uint32_t> heads_, next_;
};

template <int kSize>
class Meeting {
 public:
  Meeting(const Question& question, Stop& stop) : question_(question), layers_(question.layers), stop_(stop) {
    if (question.entries.size() != 2 * kSize * kSize || question.rowPairs.size() != (kSize - 1) * kSize / 4) {
      throw std::invalid_argument("the arrays do not fit the width");
    }
    for (const Layer& layer : layers_) widest_ = std::max(widest_, layer.size);
    for (int string = 1; string < kSize; string++) {
      for (const auto [p, q] : turnOf(string)) anticommuting_[string] |= Strings(1) << p | Strings(1) << q;
    }
    matrices_.resize(size_t(question.layerCount * widest_ + 1));
    rows_.resize(matrices_.size(), WeightedRow<kSize>::ofIdentity());
    for (int row = 0; row < kSize; row++) {
      std::copy_n(&question.entries[row * kSize], kSize, matrices_[0].whole[row].begin());
      std::copy_n(&question.entries[(kSize + row) * kSize], kSize, matrices_[0].root[row].begin());
    }
    matrices_[0].exponent = question.exponent;
    matrices_[0].reduce();
  }

  Answer run() {
    try {
      Frontier frontier = farthestFrontier();
      frontier.index();
      path_.clear();
      if (!frontier.empty()) stream(frontier, 0, kAllStrings);
    } catch (const Ended& ended) {
      return {ended.ending, best_};
    }
    return {Ending::kComplete, best_};
  }

 private:
  Turn turnOf(int string) const { return question_.rowPairs.subspan(size_t(string - 1) * kSize / 4, kSize / 4); }

  // Single rotations that commute are taken in rising order only. Two equal ones that meet would make a Clifford.
  Strings allowedAfter(Strings allowed, int string) const {
    return widest_ > 1 ? kAllStrings : anticommuting_[string] | (allowed & kAllStrings << string << 1);
  }

  void spend(double work) {
    spent_ += work;
    if (spent_ > question_.work) throw Ended{Ending::kWork};
    if (stop_.isDue()) throw Ended{Ending::kTime};
  }

  double streamCost(int layerCount) const {
    return std::pow(double(layers_.size()) * (widest_ > 1 ? 1 : kOrderedShare), layerCount);
  }

  Frontier farthestFrontier() {
    std::optional<Frontier> farthest;
    for (int length = 0; length <= question_.layerCount; length++) {
      const int rest = question_.layerCount - length;
      // No stream could be so long, and a frontier that is not used need not be made.
      if (rest * widest_ > kLargestFingerprintedExponent || streamCost(rest) > kLongestStream) continue;
      giveUpAt_ = farthest ? spent_ + streamCost(rest + 1) / 2 : std::numeric_limits<double>::infinity();
      freeBytes_ = question_.bytes - (farthest ? farthest->bytes() : 0);
      Frontier next(length);
      path_.clear();
      try {
        if (matrices_[0].exponent <= question_.layerCount * widest_) descend(next, 0, kAllStrings);
      } catch (const FrontierTooCostly&) {
        if (!farthest) throw Ended{Ending::kMemory};
        break;
      }
      farthest = std::move(next);
      if (farthest->empty()) break;
    }
    return std::move(*farthest);
  }

  // The path so far holds so many rotations, and that is its matrix's place too.
  void descend(Frontier& frontier, int rotations, Strings allowed) {
    if (spent_ > giveUpAt_ || frontier.bytes() > freeBytes_) throw FrontierTooCostly();
    spend(kSize);
    if (int(path_.size()) == frontier.length) {
      frontier.add(matrices_[rotations].fingerprint(), path_);
      return;
    }
    const int mostExponent = (question_.layerCount - int(path_.size()) - 1) * widest_;
    std::vector<OddEntries<kSize>> odd{OddEntries<kSize>(matrices_[rotations])};  // for each prefix of the layer
    for (size_t place = 0; place < layers_.size(); place++) {
      const auto [size, string] = layers_[place];
      if (size > int(odd.size()) || !hasBit(allowed, string)) continue;
      odd.erase(odd.begin() + size, odd.end());
      if (odd.back().leastExponentAfter(turnOf(string)) > mostExponent + widest_ - size) continue;
      Transfer<kSize>& matrix = matrices_[rotations + size];
      spend(kSize);
      matrix.setTurned(matrices_[rotations + size - 1], turnOf(string));
      if (matrix.exponent > kLargestExponent) throw Ended{Ending::kWork};
      if (size < widest_) odd.emplace_back(matrix);
      if (matrix.exponent > mostExponent) continue;
      path_.push_back(uint16_t(place));
      descend(frontier, rotations + size, allowedAfter(allowed, string));
      path_.pop_back();
    }
  }

  void stream(const Frontier& frontier, int rotations, Strings allowed) {
    const int rest = question_.layerCount - frontier.length - int(path_.size());
    if (rest == 0) {
      spend(1);
      frontier.forMatches(rows_[rotations].fingerprint(), [&](auto start) { consider(start); });
      return;
    }
    for (size_t place = 0; place < layers_.size(); place++) {
      const auto [size, string] = layers_[place];
      const int fewestRotations = frontier.length + rotations + size + rest - 1;
      if (!hasBit(allowed, string) || fewestRotations >= bestRotations_) continue;
      rows_[rotations + size].setTurned(rows_[rotations + size - 1], turnOf(string));
      path_.push_back(uint16_t(place));
      stream(frontier, rotations + size, allowedAfter(allowed, string));
      path_.pop_back();
    }
  }

  void consider(std::span<const uint16_t> start) {
    Path whole(start.begin(), start.end());
    whole.insert(whole.end(), path_.begin(), path_.end());
    int rotations = 0;
    for (const uint16_t place : whole) rotations += layers_[place].size;
    if (rotations >= bestRotations_ || !endsAtAClifford(whole)) return;
    best_ = whole;
    bestRotations_ = rotations;
  }

  bool endsAtAClifford(const Path& path) {
    size_t done = 0;
    for (const uint16_t last : path) {
      // A layer's rotations commute, so they may be taken from its last one back.
      int place = last;
      for (int size = layers_[last].size; size > 0; size--) {
        while (layers_[place].size != size) place--;
        matrices_[done + 1].setTurned(matrices_[done], turnOf(layers_[place].lastString));
        done++;
      }
    }
    return matrices_[done].exponent == 0;
  }

  const Question& question_;
  std::span<const Layer> layers_;
  Stop& stop_;
  int32_t widest_ = 1;
  std::array<Strings, kSize> anticommuting_{};
  std::vector<Transfer<kSize>> matrices_;
  std::vector<WeightedRow<kSize>> rows_;
  Path path_;
  double spent_ = 0, giveUpAt_ = 0, freeBytes_ = 0;
  std::optional<Path> best_;
  int bestRotations_ = std::numeric_limits<int>::max();
};

}  // namespace

Answer meetInTheMiddle(const Question& question, Stop& stop) {
  if (question.exponent > kLargestExponent) return {Ending::kWork, std::nullopt};
  switch (question.width) {
    case 1:
      return Meeting<4>(question, stop).run();
    case 2:
      return Meeting<16>(question, stop).run();
    case 3:
      return Meeting<64>(question, stop).run();
    default:
      throw std::invalid_argument("the width is not from one to three");
  }
}

}  // namespace kernels::rotations
