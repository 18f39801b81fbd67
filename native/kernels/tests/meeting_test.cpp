// The meeting in the middle finds planted rotations, and what it finds does end at a Clifford.
#include "rotations/meeting.hpp"

#include <limits>

#include "check.hpp"

namespace {

using namespace kernels::rotations;

constexpr int kWidth = 2, kSize = 16, kPairs = kSize / 4;
constexpr double kNoLimit = std::numeric_limits<double>::infinity();

// The power of i in the product of two strings. Each qubit has two bits: 1, 2 and 3 are X, Z and Y.
int phaseOf(int a, int b) {
  constexpr int kPhases[4][4] = {{0, 0, 0, 0}, {0, 0, 3, 1}, {0, 1, 0, 3}, {0, 3, 1, 0}};
  return (kPhases[a & 3][b & 3] + kPhases[a >> 2][b >> 2]) % 4;
}

std::vector<RowPair> allRowPairs() {
  std::vector<RowPair> pairs;
  for (int string = 1; string < kSize; string++) {
    for (int row = 1; row < kSize; row++) {
      if (phaseOf(string, row) == 1) pairs.push_back({row, row ^ string});
    }
  }
  return pairs;
}

Transfer<kSize> turned(const Transfer<kSize>& matrix, const std::vector<RowPair>& pairs, int string) {
  Transfer<kSize> result;
  result.setTurned(matrix, std::span(pairs).subspan(size_t(string - 1) * kPairs, kPairs));
  return result;
}

}  // namespace

int main() {
  const std::vector<RowPair> pairs = allRowPairs();
  std::vector<Layer> layers;
  for (int string = 1; string < kSize; string++) layers.push_back({.size = 1, .lastString = string});
  kernels::test::Random random(1);
  for (int planted = 0; planted <= 12; planted++) {
    Transfer<kSize> matrix{};
    for (int row = 0; row < kSize; row++) matrix.whole[row][row] = 1;
    for (int i = 0; i < planted; i++) matrix = turned(matrix, pairs, 1 + random.below(kSize - 1));
    std::vector<int32_t> entries;
    for (const auto& part : {matrix.whole, matrix.root}) {
      for (const auto& row : part) entries.insert(entries.end(), row.begin(), row.end());
    }

    Question question{kWidth, entries, matrix.exponent, pairs, layers, 0, kNoLimit, kNoLimit};
    kernels::Stop stop;
    Answer answer = meetInTheMiddle(question, stop);
    while (!answer.path) {
      CHECK(answer.ending == Ending::kComplete && question.layerCount < planted);
      question.layerCount++;
      answer = meetInTheMiddle(question, stop);
    }
    for (const uint16_t place : *answer.path) matrix = turned(matrix, pairs, layers[place].lastString);
    CHECK(matrix.exponent == 0);
  }
}
