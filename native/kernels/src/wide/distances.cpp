#include "wide/distances.hpp"

namespace kernels::wide {

Distances::Distances(const Context& context, bool isX) : toAnyWire_(bitOf(context.width()), kFar) {
  // The wires to which a CX can copy each wire's letter.
  std::vector<WireSet> copies(context.width());
  for (size_t control = 0; control < context.width(); control++) {
    forBits(context.targets[control],
            [&](size_t target) { copies[isX ? control : target] |= bitOf(isX ? target : control); });
  }
  toAnyWire_[0] = 0;
  for (size_t root = 0; root < context.width(); root++) {
    auto& distances = toWire_.emplace_back(toAnyWire_.size(), kFar);
    distances[0] = distances[bitOf(root)] = 0;
    // A CX undoes itself, so the way out from the wire is also the way back.
    std::vector<Support> queue = {Support(bitOf(root))};
    for (size_t next = 0; next < queue.size(); next++) {
      const Support string = queue[next];
      toAnyWire_[string] = std::min(toAnyWire_[string], distances[string]);
      WireSet toggled = 0;
      forBits(string, [&](size_t wire) { toggled |= copies[wire]; });
      forBits(toggled, [&](size_t wire) {
        const auto other = Support(string ^ bitOf(wire));
        if (distances[other] <= distances[string] + 1) return;
        distances[other] = distances[string] + 1;
        queue.push_back(other);
      });
    }
  }
}

}  // namespace kernels::wide
