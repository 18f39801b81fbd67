#include "chain/columns/scan.hpp"

namespace d4max::chain::columns {

Scan::Scan(const Goal& goal, size_t count)
    : goal_(goal), count_(count), packs_((count + kLanes - 1) / kLanes * goal.start.size()) {}

void Scan::set(size_t number, const Image& image) {
  Pack* pack = &packs_[number / kLanes * image.size()];
  const size_t lane = number % kLanes;
  for (Complex entry : image) {
    pack->real[lane / 4][lane % 4] = float(entry.real());
    pack->imag[lane / 4][lane % 4] = float(entry.imag());
    pack++;
  }
}

void Scan::findNear(const Image& image, double infidelity, std::vector<uint32_t>& numbers) const {
  const std::vector<std::complex<float>> entries(image.begin(), image.end());
  const double rounding = 1e-5 + 3e-7 * double(goal_.groupSize);
  const auto least =
      float((1 - infidelity - rounding) * double(goal_.columns * goal_.columns) / double(goal_.groups()));
  const Pack* pack = packs_.data();
  for (size_t first = 0; first < count_; first += kLanes) {
    Lanes sums[kLanes / 4] = {};
    for (size_t from = 0; from < entries.size(); from += goal_.groupSize) {
      Pack along{};
      for (size_t i = from; i < from + goal_.groupSize; i++, pack++) {
        const float real = entries[i].real(), imag = entries[i].imag();
        for (size_t k = 0; k < kLanes / 4; k++) {
          along.real[k] += pack->real[k] * real + pack->imag[k] * imag;
          along.imag[k] += pack->real[k] * imag - pack->imag[k] * real;
        }
      }
      for (size_t k = 0; k < kLanes / 4; k++) sums[k] += along.real[k] * along.real[k] + along.imag[k] * along.imag[k];
    }
    auto passes = sums[0] >= least;
    for (const Lanes& sum : sums) passes |= sum >= least;
    if (!(passes[0] | passes[1] | passes[2] | passes[3])) continue;
    for (size_t lane = 0; lane < kLanes && first + lane < count_; lane++) {
      if (sums[lane / 4][lane % 4] >= least) numbers.push_back(uint32_t(first + lane));
    }
  }
}

}  // namespace d4max::chain::columns
