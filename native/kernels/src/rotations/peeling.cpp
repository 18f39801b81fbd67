#include "rotations/peeling.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <unordered_set>

#include "pauli/pauli.hpp"
#include "support/hash.hpp"

namespace kernels::peeling {
namespace {

constexpr int kExponent = 112;      // of the √2 under every term
constexpr int kPatience = 6;        // steps without a new lowest score
constexpr uint32_t kXBits = 0x555;  // of six qubits

struct Term {
  int64_t whole = 0, root = 0;
  uint32_t string = 0;
};

using Column = std::vector<Term>;

struct State {
  std::vector<Column> columns;
  std::vector<int32_t> path;
  int64_t score = 0;
};

struct Move {
  int64_t score;
  size_t parent;
  uint32_t string;
  auto operator<=>(const Move&) const = default;
};

// A string is known by its row in the transfer matrix, which has two bits for each qubit. Qubit q goes to wire 2q,
// which changes no product.
Pauli stringAt(uint32_t row) { return Pauli::hermitian(row & kXBits, row >> 1 & kXBits); }

uint32_t withXAndZSwapped(uint32_t row) { return (row & kXBits) << 1 | (row >> 1 & kXBits); }
// As Pauli::anticommutesWith, but on the rows as they are: this is the innermost loop.
bool anticommute(uint32_t a, uint32_t b) { return __builtin_parity(a & withXAndZSwapped(b)); }

// The sign of -iPQ, for strings that anticommute.
int signOfTurn(uint32_t p, uint32_t q) {
  return (stringAt(p) * stringAt(q)).timesI(3).quarters == stringAt(p ^ q).quarters ? 1 : -1;
}

int scoreOf(int64_t whole, int64_t root) {
  if (!whole && !root) return 0;
  const int twos = std::countr_zero(uint64_t(whole | root));
  const int factors = 2 * twos + 1 - int(whole >> twos & 1);
  return kExponent + 1 - factors;
}

int scoreOverRoot2(int64_t whole, int64_t root) { return whole || root ? scoreOf(whole, root) + 1 : 0; }

class Search {
 public:
  Search(const Question& question, Stop& stop)
      : question_(question), stop_(stop), size_(1u << 2 * question.width), sums_(size_) {}

  std::vector<int32_t> run() {
    std::vector<State> beam{start()};
    const auto cliffordScore = int64_t(beam[0].columns.size());
    int64_t lowest = beam[0].score;
    std::vector<int32_t> best;
    for (int idle = 0; idle < kPatience && lowest > cliffordScore; ++idle) {
      beam = advanced(beam);
      if (beam.empty()) break;
      if (beam[0].score < lowest) {
        lowest = beam[0].score;
        best = beam[0].path;
        idle = -1;
      }
    }
    return best;
  }

 private:
  State start() const {
    State state;
    state.columns.resize(question_.whole.size() / size_);
    for (size_t place = 0; place < question_.whole.size(); ++place) {
      Term term{question_.whole[place], question_.root[place], uint32_t(place % size_)};
      if (!term.whole && !term.root) continue;
      for (int power = question_.exponent; power < kExponent; ++power) term = {2 * term.root, term.whole, term.string};
      state.columns[place / size_].push_back(term);
      state.score += scoreOf(term.whole, term.root);
    }
    return state;
  }

  // For each string, the weights of the strings that anticommute with it.
  std::vector<int64_t> anticommutingSums(std::vector<int64_t> weights) const {
    for (uint32_t bit = 1; bit < size_; bit *= 2)
      for (uint32_t low = 0; low < size_; ++low) {
        if (low & bit) continue;
        const int64_t a = weights[low], b = weights[low | bit];
        weights[low] = a + b;
        weights[low | bit] = a - b;
      }
    std::vector<int64_t> sums(size_);
    for (uint32_t string = 0; string < size_; ++string)
      sums[string] = (weights[0] - weights[withXAndZSwapped(string)]) / 2;
    return sums;
  }

  void addMoves(const State& state, size_t parent, std::vector<Move>& moves) {
    std::vector<int64_t> alone(size_), corrections(size_);
    std::vector<int> split;  // each term's score once it is split in two
    for (const Column& column : state.columns) {
      stop_.check();
      work_ += 0.5 * double(column.size()) * double(column.size());
      if (work_ > question_.work) return;
      split.clear();
      for (const Term& a : column) {
        if (a.whole & 1) return;  // it cannot be divided again
        const int score = scoreOf(a.whole, a.root);
        alone[a.string] += score + 2;
        const int own = 2 * (score + 1);
        for (size_t other = 0; other < split.size(); ++other) {
          const Term& b = column[other];
          if (!anticommute(a.string, b.string)) continue;
          const int met =
              scoreOverRoot2(a.whole + b.whole, a.root + b.root) + scoreOverRoot2(a.whole - b.whole, a.root - b.root);
          corrections[a.string ^ b.string] += met - own - split[other];
        }
        split.push_back(own);
      }
    }
    work_ += 16.0 * size_;
    const std::vector<int64_t> changes = anticommutingSums(std::move(alone));
    for (uint32_t string = 1; string < size_; ++string)
      moves.push_back({state.score + changes[string] + corrections[string], parent, string});
  }

  Column turned(const Column& column, uint32_t axis) {
    Column result;
    for (const Term& term : column) {
      if (!anticommute(axis, term.string)) {
        result.push_back(term);
        continue;
      }
      const int64_t whole = term.root, root = term.whole / 2, sign = signOfTurn(axis, term.string);
      sums_[term.string].whole += whole;
      sums_[term.string].root += root;
      sums_[term.string ^ axis].whole += sign * whole;
      sums_[term.string ^ axis].root += sign * root;
    }
    for (const Term& term : column)
      for (const uint32_t string : {term.string, term.string ^ axis}) {
        Term& sum = sums_[string];
        if (sum.whole || sum.root) result.push_back({sum.whole, sum.root, string});
        sum = {};
      }
    work_ += 8.0 * double(column.size());
    return result;
  }

  // States that differ by a Clifford on this side have the same rows, up to their order and signs.
  uint64_t fingerprint(const State& state) const {
    std::vector<uint64_t> rows(size_);
    for (size_t place = 0; place < state.columns.size(); ++place)
      for (const Term& term : state.columns[place]) {
        const bool isNegative = term.whole ? term.whole < 0 : term.root < 0;
        const int64_t sign = isNegative ? -1 : 1;
        const uint64_t hash = scramble(scramble(uint64_t(sign * term.whole) + place) + uint64_t(sign * term.root));
        rows[term.string] += uint64_t(sign) * hash;
      }
    uint64_t sum = 0;
    for (const uint64_t row : rows) sum += scramble(std::min(row, 0 - row));
    return sum;
  }

  // The states that are one rotation further, the best first.
  std::vector<State> advanced(const std::vector<State>& beam) {
    std::vector<Move> moves;
    for (size_t parent = 0; parent < beam.size(); ++parent) addMoves(beam[parent], parent, moves);
    const size_t tried = std::min(moves.size(), 16 * question_.beamWidth);
    std::partial_sort(moves.begin(), moves.begin() + std::ptrdiff_t(tried), moves.end());
    std::vector<State> next;
    for (size_t place = 0; place < tried && next.size() < question_.beamWidth; ++place) {
      const Move& move = moves[place];
      State state{.columns = {}, .path = beam[move.parent].path, .score = move.score};
      state.path.push_back(int32_t(move.string));
      for (const Column& column : beam[move.parent].columns) state.columns.push_back(turned(column, move.string));
      if (seen_.insert(fingerprint(state)).second) next.push_back(std::move(state));
    }
    return next;
  }

  const Question& question_;
  Stop& stop_;
  const uint32_t size_;
  std::vector<Term> sums_;  // by string, and zero between uses
  std::unordered_set<uint64_t> seen_;
  double work_ = 0;
};

}  // namespace

std::vector<int32_t> peel(const Question& question, Stop& stop) {
  if (question.width < 1 || question.width > 6) throw std::invalid_argument("the width is not from 1 to 6");
  if (question.whole.size() != question.root.size() || question.whole.size() % (size_t(1) << 2 * question.width))
    throw std::invalid_argument("the entries do not fill whole columns");
  if (question.exponent > kExponent) return {};
  return Search(question, stop).run();
}

}  // namespace kernels::peeling
