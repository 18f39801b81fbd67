#include "tcount/todd.hpp"

#include <algorithm>
#include <optional>

namespace kernels::tcount {
namespace {

// The first bounds the time of one step. The pairs and one flag must fit in a word of 64 bits.
constexpr size_t kMostDependencies = 24, kMostPairs = 63;

// Two columns and their sum. The table has one more column, of zero, which makes an odd set of columns even.
struct Pair {
  uint64_t sum;
  uint32_t first, second;
  auto operator<=>(const Pair&) const = default;
};

struct Change {
  uint64_t added;
  Columns columns;
  double rank;
};

// For each variable pair, the variables with which it is in an odd number of parities. A Clifford changes none of it.
std::vector<uint64_t> signatureOf(std::span<const uint64_t> parities, size_t variables) {
  std::vector<uint64_t> signature(entryOf(variables, 0));
  for (uint64_t parity : parities) {
    forBits(parity, [&](size_t a) {
      forBits(parity & (2 * bitOf(a) - 1), [&](size_t b) { signature[entryOf(a, b)] ^= parity; });
    });
  }
  return signature;
}

class ChangeFinder {
 public:
  ChangeFinder(std::span<const uint64_t> parities, size_t variables, double noise, Random& random)
      : parities_(parities),
        zero_(uint32_t(parities.size())),
        variables_(variables),
        noise_(noise),
        random_(random),
        squares_(parities) {
    for (uint32_t second = 0; second <= zero_; second++) {
      for (uint32_t first = 0; first < second; first++) {
        pairs_.push_back({parities[first] ^ (second == zero_ ? 0 : parities[second]), first, second});
      }
    }
    std::ranges::sort(pairs_);
    std::vector<Columns>& dependencies = squares_.dependencies;
    for (size_t i = 0; i < std::min(dependencies.size(), kMostDependencies); i++) {
      std::swap(dependencies[i], dependencies[i + random.below(dependencies.size() - i)]);
      forEveryZ_.push_back(madeEven(dependencies[i]));
    }
  }

  // Sets whose squares sum to zero serve every z, and are much quicker to try, so they go first.
  std::optional<Change> find(double& work, Stop& stop) {
    for (bool isModuloZ : {false, true}) {
      if (!isModuloZ && forEveryZ_.empty()) continue;
      if (isModuloZ) splitProducts();
      work -= double(pairs_.size()) * (isModuloZ ? 1 : 0.3);
      for (auto begin = pairs_.begin(), end = begin; begin != pairs_.end() && !stop.isDue(); begin = end) {
        while (end != pairs_.end() && end->sum == begin->sum) end++;
        sets_ = forEveryZ_;
        if (isModuloZ) addSetsModulo(*begin);
        if (!sets_.empty()) consider(std::span(begin, end).first(std::min<size_t>(end - begin, kMostPairs)));
      }
      if (best_) break;
    }
    return best_;
  }

 private:
  // A Split, with a random linear hash of its rest.
  struct Products {
    std::array<uint64_t, kMaxVariables> hashes = {};
    std::vector<Columns> columns;
  };

  Columns madeEven(Columns columns) const { return columns.set(zero_, columns.count() % 2); }

  // Modulo z, the matrices z·eᵀ + e·zᵀ vanish, for each variable e. They are linear in z, so each column gets its own.
  void splitProducts() {
    std::vector<uint64_t> hashes(entryOf(variables_, 0));
    std::vector<Columns> columns(hashes.size());
    for (uint64_t& hash : hashes) hash = random_.next();
    for (size_t pivot : squares_.pivots) hashes[pivot] = 0;
    const std::vector<uint64_t> ofRests = hashes;
    for (size_t i = 0; i < squares_.rows.size(); i++) {
      const Split& row = squares_.rows[i];
      for (size_t entry = 0; entry < ofRests.size(); entry++)
        hashes[squares_.pivots[i]] ^= row.rest[entry] ? ofRests[entry] : 0;
      columns[squares_.pivots[i]] = madeEven(row.columns);
    }
    products_.assign(zero_ + 1, {{}, std::vector<Columns>(variables_)});
    for (size_t column = 0; column < zero_; column++) {
      for (size_t e = 0; e < variables_; e++) {
        forBits(parities_[column] & ~bitOf(e), [&](size_t other) {
          products_[column].hashes[e] ^= hashes[entryOf(e, other)];
          products_[column].columns[e] ^= columns[entryOf(e, other)];
        });
      }
    }
  }

  // Sums of those matrices that have no rest are sums of squares.
  void addSetsModulo(const Pair& pair) {
    const Products &first = products_[pair.first], &second = products_[pair.second];
    std::array<uint64_t, kMaxVariables> hashes, sums;
    for (size_t e = 0; e < variables_; e++) {
      hashes[e] = first.hashes[e] ^ second.hashes[e];
      sums[e] = bitOf(e);
    }
    // The sum for e = z is zero, so one of its variables is left out.
    const auto skipped = size_t(std::countr_zero(pair.sum));
    for (size_t e = 0; e < variables_; e++) {
      if (e == skipped) continue;
      if (const uint64_t hash = hashes[e], sum = sums[e], pivot = hash & -hash; hash) {
        for (size_t later = e + 1; later < variables_; later++) {
          const uint64_t mask = hashes[later] & pivot ? ~uint64_t(0) : 0;
          hashes[later] ^= hash & mask;
          sums[later] ^= sum & mask;
        }
      } else {
        Columns& set = sets_.emplace_back();
        forBits(sum, [&](size_t each) { set ^= first.columns[each] ^ second.columns[each]; });
      }
    }
  }

  // Climbs over the sums of the sets. An effect has a bit for each pair that becomes equal, and one for the zero
  // column.
  void consider(std::span<const Pair> pairs) {
    uint64_t withZero = 0;
    for (size_t i = 0; i < pairs.size(); i++) withZero |= pairs[i].second == zero_ ? bitOf(i) : 0;
    auto gainOf = [&](uint64_t effect) {
      const int added = !withZero && effect >> kMostPairs;
      return 2 * std::popcount(effect & (bitOf(kMostPairs) - 1)) - std::popcount(effect & withZero) - added;
    };
    uint64_t effect = 0;
    Columns columns;
    for (size_t tries = 0, place = random_.below(sets_.size()); tries < 2 * sets_.size(); tries++, place++) {
      const Columns& set = sets_[place % sets_.size()];
      uint64_t next = effect ^ uint64_t(set[zero_]) << kMostPairs;
      for (size_t i = 0; i < pairs.size(); i++) next ^= uint64_t(set[pairs[i].first] != set[pairs[i].second]) << i;
      if (gainOf(next) <= gainOf(effect)) continue;
      effect = next;
      columns ^= set;
    }
    if (gainOf(effect) <= 0) return;
    const double rank = gainOf(effect) + noise_ * random_.unit();
    if (!best_ || rank > best_->rank) best_ = {pairs[0].sum, columns, rank};
  }

  const std::span<const uint64_t> parities_;
  const uint32_t zero_;
  const size_t variables_;
  const double noise_;
  Random& random_;
  Squares squares_;
  std::vector<Pair> pairs_;
  std::vector<Columns> forEveryZ_, sets_;
  std::vector<Products> products_;
  std::optional<Change> best_;
};

std::vector<uint64_t> changed(std::vector<uint64_t> parities, const Change& change) {
  parities.push_back(0);
  std::vector<uint64_t> result;
  for (size_t column = 0; column < parities.size(); column++) {
    const uint64_t parity = parities[column] ^ (change.columns[column] ? change.added : 0);
    if (parity && !std::erase(result, parity)) result.push_back(parity);
  }
  return result;
}

}  // namespace

std::vector<uint64_t> shortenTable(std::vector<uint64_t> parities, size_t variables, double noise, Random& random,
                                   double& work, Stop& stop) {
  const auto signature = signatureOf(parities, variables);
  while (work > 0 && parities.size() > variables) {
    const auto change = ChangeFinder(parities, variables, noise, random).find(work, stop);
    if (!change) break;
    // A collision of hashes could have proposed a wrong change.
    auto shorter = changed(parities, *change);
    if (shorter.size() < parities.size() && signatureOf(shorter, variables) == signature) parities = std::move(shorter);
  }
  return parities;
}

}  // namespace kernels::tcount
