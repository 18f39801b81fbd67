#include "tcount/flip_graph.hpp"

#include <algorithm>

namespace kernels::tcount {
namespace {

// Measured on forms of 15 to 60 terms: with more plus transitions the walk does not settle, and with fewer it stays
// put.
constexpr int64_t kStepsPerPlus = 300;
constexpr size_t kMostExtraTerms = 2;

bool isZero(const Ccz& term) {
  const auto [a, b, c] = term;
  return !a || !b || !c || a == b || a == c || b == c || (a ^ b) == c;
}

bool isTrilinear(std::span<const Ccz> terms) {
  Ccz used = {};
  for (const Ccz& term : terms) {
    for (size_t place = 0; place < 3; place++) used[place] |= term[place];
  }
  return !(used[0] & used[1]) && !(used[0] & used[2]) && !(used[1] & used[2]);
}

class Walk {
 public:
  Walk(std::span<const Ccz> terms, Random& random)
      : terms_(terms.begin(), terms.end()), isTrilinear_(isTrilinear(terms)), random_(random) {
    tidy();
  }

  const std::vector<Ccz>& terms() const { return terms_; }
  bool isStuck() const { return isTrilinear_ && matches_.empty(); }

  void step() {
    if (!isTrilinear_ && (matches_.empty() || random_.below(4) == 0)) {
      changeBasis();
    } else {
      flip();
    }
  }

  // a∧b∧c = d∧b∧c + (a+d)∧b∧c, where d is a factor of another term. The flip with that term hides the way back.
  void plus() {
    const size_t count = terms_.size();
    const Factor split = anyFactor();
    const Factor other{uint32_t((split.term + 1 + random_.below(count - 1)) % count), split.place};
    Ccz rest = terms_[split.term];
    rest[split.place] ^= at(other);
    terms_.push_back(rest);
    at(split) = at(other);
    const Factor first = split.next(1), second = other.next(1);
    at(first) ^= at(second);
    at(other.next(2)) ^= at(split.next(2));
    tidy();
  }

 private:
  struct Factor {
    uint32_t term, place;
    Factor next(uint32_t places) const { return {term, (place + places) % 3}; }
    bool operator==(const Factor&) const = default;
  };
  // Equal factors of two terms.
  struct Match {
    Factor first, second;
  };

  uint64_t& at(Factor factor) { return terms_[factor.term][factor.place]; }
  Factor anyFactor() { return {uint32_t(random_.below(terms_.size())), uint32_t(random_.below(3))}; }

  void flip() {
    const uint64_t coins = random_.next();
    auto [first, second] = matches_[(coins >> 32) * matches_.size() >> 32];
    if (coins & 1) std::swap(first, second);
    const uint32_t toB = coins & 2 ? 1 : 2;
    const uint32_t toD = isTrilinear_ || coins & 4 ? toB : 3 - toB;
    const Factor b = first.next(toB), c = first.next(3 - toB), d = second.next(toD), e = second.next(3 - toD);
    at(b) ^= at(d);
    at(e) ^= at(c);
    if (isZero(terms_[b.term]) || isZero(terms_[e.term])) {
      tidy();
    } else {
      rematch(b, e);
    }
  }

  // a∧b∧c = (a+b)∧b∧c
  void changeBasis() {
    const Factor factor = anyFactor();
    at(factor) ^= at(factor.next(1 + uint32_t(random_.below(2))));
    rematch(factor, factor);
  }

  // After these factors have changed, which may be one and the same.
  void rematch(Factor one, Factor other) {
    std::erase_if(matches_, [&](const Match& match) {
      return match.first == one || match.second == one || match.first == other || match.second == other;
    });
    const size_t kept = matches_.size();
    addMatches(one, terms_.size());
    if (other != one) addMatches(other, terms_.size());
    if (mergeAny(std::span(matches_).subspan(kept))) tidy();
  }

  // a∧b∧c + a∧b∧e = a∧b∧(c+e). It leaves a zero term.
  bool mergeAny(std::span<const Match> matches) {
    for (const auto& [first, second] : matches) {
      for (uint32_t toB : {1, 2}) {
        for (uint32_t toD : {1, 2}) {
          if (at(first.next(toB)) != at(second.next(toD))) continue;
          at(second.next(3 - toD)) ^= at(first.next(3 - toB));
          terms_[first.term] = {};
          return true;
        }
      }
    }
    return false;
  }

  // With the terms before `end`.
  void addMatches(Factor factor, size_t end) {
    const uint64_t parity = at(factor);
    for (uint32_t turn = 0; turn < (isTrilinear_ ? 1 : 3); turn++) {
      const uint32_t place = factor.next(turn).place;
      for (uint32_t term = 0; term < end; term++) {
        if (terms_[term][place] == parity && term != factor.term) matches_.push_back({factor, {term, place}});
      }
    }
  }

  // Drops and merges what it can, and finds all matches anew.
  void tidy() {
    do {
      std::erase_if(terms_, isZero);
      matches_.clear();
      for (uint32_t term = 0; term < terms_.size(); term++) {
        for (uint32_t place = 0; place < 3; place++) addMatches({term, place}, term);
      }
    } while (mergeAny(matches_));
  }

  std::vector<Ccz> terms_;
  const bool isTrilinear_;
  Random& random_;
  std::vector<Match> matches_;
};

}  // namespace

std::vector<Ccz> lowerRank(std::span<const Ccz> terms, int64_t steps, Random& random, Stop& stop) {
  Walk walk(terms, random);
  std::vector<Ccz> best = walk.terms();
  for (int64_t step = 0, lastChange = 0; step < steps && best.size() > 1 && !stop.isDue(); step++) {
    const bool isPlusDue = step - lastChange >= kStepsPerPlus && walk.terms().size() < best.size() + kMostExtraTerms;
    if (walk.isStuck() || isPlusDue) {
      walk.plus();
      lastChange = step;
    } else {
      walk.step();
    }
    if (walk.terms().size() < best.size()) {
      best = walk.terms();
      lastChange = step;
    }
  }
  return best;
}

}  // namespace kernels::tcount
