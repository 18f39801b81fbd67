// The chain engine where only some columns count, against the general engine.
#include "check.hpp"
#include "ring.hpp"

using namespace d4max;
using namespace d4max::test;

namespace {

// Closes a ring on some columns of the unitary, from `first` on.
Matrix closingFor(const Matrix& unitary, size_t first, size_t count) {
  Matrix closing(unitary.size);
  for (size_t column = first; column < first + count; column++) {
    for (size_t row = 0; row < unitary.size; row++) closing(column, row) = conj(unitary(row, column));
  }
  return closing;
}

void checkEnginesAgree(const std::vector<Factor>& factors, int sites, int depth, Random& random) {
  const size_t size = size_t(1) << sites, count = 1 + random.next() % (size - 1), first = random.next() % 2;
  const Formula formula = Ring(factors, sites, depth, closingFor(randomUnitary(size, random), first, count)).formula;
  const long double best = std::abs(solve(formula, {"--engine=general"}).value);
  CHECK(isNear(std::abs(solve(formula, {"--engine=chain", "--threads=3"}).value), best), sites << " sites");
  auto statusAt = [&](long double threshold) {
    return solve(formula, {"--engine=chain", "--decide=1", "--threshold", std::to_string(threshold)}).status;
  };
  CHECK(statusAt(best - 1e-5) == Status::kReached && statusAt(best + 1e-5) == Status::kBelowThreshold, best);
}

Matrix onAllSites(const Factor& factor, int sites) {
  auto local = [&](size_t index) {
    size_t bits = 0;
    for (size_t i = 0; i < factor.sites.size(); i++) bits |= (index >> factor.sites[i] & 1) << i;
    return bits;
  };
  Matrix wide(size_t(1) << sites);
  for (size_t row = 0; row < wide.size; row++) {
    for (size_t column = 0; column < wide.size; column++) {
      if (!((row ^ column) & ~factor.siteMask())) wide(row, column) = factor.matrix(local(row), local(column));
    }
  }
  return wide;
}

// An exact threshold goes through the sieve, and a looser one does not.
void checkTheSieveFindsTheSameDepth(int sites, int length, size_t first, size_t count, Random& random) {
  const auto factors = cliffordT(sites);
  Matrix product = Matrix::identity(size_t(1) << sites);
  for (int i = 0; i < length; i++) product = onAllSites(factors[random.next() % factors.size()], sites) * product;
  const Formula formula = Ring(factors, sites, length, closingFor(product, first, count)).formula;
  auto within = [&](const std::string& nines) {
    return solve(formula, {"--engine=chain", "--threads=2", "--threshold", std::to_string(count - 1) + nines});
  };
  const Answer sieved = within(".999999999999"), joined = within(".999999");
  CHECK(sieved.status == Status::kReached && sieved.layerBound == joined.layerBound, sites << " sites");
}

void checkLimits(Random& random) {
  const Formula formula = Ring(cliffordT(3), 3, 30, closingFor(randomUnitary(8, random), 0, 1)).formula;
  for (const std::string threshold : {"--threshold=1", "--threshold=0.999"}) {
    for (const std::string limit : {"work", "memory"}) {
      const Answer answer = solve(formula, {threshold, limit == "work" ? "--work=1e5" : "--memory=1"});
      CHECK(answer.status == Status::kUnknown && answer.limit == limit && answer.layerBound > 3, limit);
    }
  }
}

}  // namespace

int main() {
  Random random(7);
  for (int round = 0; round < 4; round++) {
    checkEnginesAgree(cliffordT(1), 1, 2 + round, random);
    checkEnginesAgree(cliffordT(2), 2, 1 + round % 2, random);
    const std::vector<Factor> dense = {{{0}, randomUnitary(2, random)}, {{0, 1}, randomUnitary(4, random)}};
    checkEnginesAgree(dense, 2, 3, random);
    for (size_t count : {1, 2, 3}) {
      checkTheSieveFindsTheSameDepth(2, 14, round % 2, count, random);
      checkTheSieveFindsTheSameDepth(3, 7, round % 2, count, random);
    }
  }
  checkLimits(random);
}
