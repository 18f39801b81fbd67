// A row hash is locality-sensitive: four random sums of the lengths of an image's rows. No free phase, diagonal factor
// or renaming changes it, and it moves no further than the image does. Taken after a fixed turn of every site, it sees
// diagonal factors too.
#pragma once

#include <array>

#include "chain/columns/pairs.hpp"
#include "chain/columns/renamings.hpp"

namespace d4max::chain::columns {

using RowHash = std::array<double, 4>;

class RowHasher {
 public:
  RowHasher(const Goal& goal, const Renamings& renamings);

  // Columns that share a phase become one random sum of them, which commutes with every factor and is quicker to
  // work on. Hashes are taken of the result.
  void narrow(const Image& image, Image& narrowed) const;
  RowHash plain(const Image& narrowed) const;
  RowHash turned(const Image& narrowed, Image& spare) const;
  // No number of a hash differs by more between images within this infidelity.
  double spreadAt(double infidelity) const;

 private:
  const Goal& goal_;
  std::vector<RowHash> rowWeights_;     // four vectors of length 1
  std::vector<Complex> columnFactors_;  // one of length 1
  std::vector<double> columnWeights_;   // at most 1
  // The turn is a phase on each row, and then a real rotation of each site by its tangent.
  std::vector<double> tangents_;
  // A second turn, if there is one, is the conjugate of the first: their mean is the same for conjugate images.
  std::vector<std::vector<Multiplier>> rowPhases_;
};

}  // namespace d4max::chain::columns
