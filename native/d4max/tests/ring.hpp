// Writes synthesis formulas in the plainest way, apart from the Python encoder: a clause for each entry of a matrix.
#pragma once

#include <algorithm>
#include <numbers>

#include "chain/matrix.hpp"
#include "formula.hpp"
#include "support/hash.hpp"

namespace d4max::test {

using chain::Factor;
using chain::Matrix;

inline Matrix matrixOf(size_t size, std::vector<chain::Complex> entries) {
  Matrix matrix(size);
  matrix.entries = std::move(entries);
  return matrix;
}

// H, T, T† and CX wherever they fit.
inline std::vector<Factor> cliffordT(int sites) {
  const double r = std::numbers::sqrt2 / 2;
  std::vector<Factor> factors;
  for (int a = 0; a < sites; a++) {
    factors.push_back({{a}, matrixOf(2, {r, r, r, -r})});
    for (double im : {r, -r}) factors.push_back({{a}, matrixOf(2, {1, 0, 0, {r, im}})});
    for (int b = a + 1; b < sites; b++) {
      factors.push_back({{a, b}, matrixOf(4, {1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0})});
      factors.push_back({{a, b}, matrixOf(4, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0})});
    }
  }
  return factors;
}

inline Matrix randomUnitary(size_t size, Random& random) {
  Matrix unitary = Matrix::identity(size);
  for (size_t i = 0; i < 8 * size; i++) {
    const size_t a = i % size, b = (a + 1 + random.next() % (size - 1)) % size;
    const double angle = 3 * random.signedUnit();
    const auto sine = std::sin(angle) * std::polar(1.0, 3 * random.signedUnit());
    Matrix turn = Matrix::identity(size);
    turn(a, a) = turn(b, b) = std::cos(angle);
    turn(a, b) = sine, turn(b, a) = -conj(sine);
    unitary = turn * unitary;
  }
  return unitary;
}

class Ring {
 public:
  // Counts tr(closing · layers).
  Ring(const std::vector<Factor>& factors, int sites, int depth, const Matrix& closing) {
    formula.hasComplexWeights = true;
    std::vector<std::vector<int>> cuts(depth + 1);
    for (auto& cut : cuts) {
      for (int site = 0; site < sites; site++) cut.push_back(newVariable(Role::kSummed));
    }
    for (int layer = 0; layer < depth; layer++) addLayer(factors, cuts[layer], cuts[layer + 1]);
    std::vector<int> wires = cuts.back(), weighted;
    wires.insert(wires.end(), cuts[0].begin(), cuts[0].end());
    addMatrix(closing, wires, {}, weighted);
  }

  Formula formula;

 private:
  int newVariable(Role role, Value weight = 1) {
    formula.roles.push_back(role);
    formula.costs.push_back(1);
    formula.weights.insert(formula.weights.end(), {weight, 1});
    return ++formula.variables;
  }

  void add(std::vector<int> guard, const std::vector<int>& literals) {
    guard.insert(guard.end(), literals.begin(), literals.end());
    formula.clauses.add(guard);
  }

  void addMatrix(const Matrix& matrix, const std::vector<int>& wires, std::vector<int> guard, std::vector<int>& own) {
    for (size_t index = 0; index < matrix.entries.size(); index++) {
      std::vector<int> differs;
      for (size_t bit = 0; bit < wires.size(); bit++) differs.push_back(index >> bit & 1 ? -wires[bit] : wires[bit]);
      if (matrix.entries[index] == 1.0) continue;
      if (matrix.entries[index] != 0.0) {
        const int weighted = own.emplace_back(newVariable(Role::kSummed, matrix.entries[index]));
        for (int literal : differs) add(guard, {-weighted, -literal});
        differs.push_back(weighted);
      }
      add(guard, differs);
    }
  }

  void addLayer(std::vector<Factor> factors, const std::vector<int>& before, const std::vector<int>& after) {
    for (int site = 0; site < int(before.size()); site++) factors.push_back({{site}, Matrix::identity(2)});
    std::vector<std::vector<int>> choices(before.size()), weighted(before.size()), own(factors.size());
    std::vector<int> selectors;
    for (size_t i = 0; i < factors.size(); i++) {
      std::vector<int> wires;
      selectors.push_back(newVariable(Role::kMaximised));
      for (int site : factors[i].sites) wires.push_back(before[site]), choices[site].push_back(selectors[i]);
      for (int site : factors[i].sites) wires.push_back(after[site]);
      addMatrix(factors[i].matrix, wires, {-selectors[i]}, own[i]);
      weighted[factors[i].sites[0]].insert(weighted[factors[i].sites[0]].end(), own[i].begin(), own[i].end());
    }
    for (size_t i = 0; i < factors.size(); i++) {
      for (int site : factors[i].sites) {
        for (int variable : weighted[site]) {
          if (!std::ranges::count(own[i], variable)) add({-selectors[i]}, {-variable});
        }
      }
    }
    for (const auto& choice : choices) {
      add({}, choice);
      for (size_t i = 0; i < choice.size(); i++) {
        for (size_t j = 0; j < i; j++) add({}, {-choice[i], -choice[j]});
      }
    }
  }
};

}  // namespace d4max::test
