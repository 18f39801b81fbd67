// With two wires to a site, a transfer matrix may be the action of a unitary on Pauli strings. That unitary has the
// square root of the size, and gives the same counts. In an index, a site's two bits mean I, X, Z, Y for 0 to 3.
#pragma once

#include <functional>
#include <optional>

#include "chain/matrix.hpp"

namespace d4max::chain {

// A sum of Pauli strings from its coefficients, and back.
Matrix pauliSum(const std::vector<Complex>& coefficients, int sites);
std::vector<Complex> pauliCoefficients(const Matrix& sum, int sites);

// Takes the coefficients of a sum of Pauli strings to those of its image.
using PauliMap = std::function<std::vector<Complex>(const std::vector<Complex>&)>;

// The G for which the map is P → G P G†: on all strings, or else on single X and Z with all other strings lost.
std::optional<Matrix> liftToUnitary(const PauliMap& map, int sites, bool generatorsOnly);

}  // namespace d4max::chain
