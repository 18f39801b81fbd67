#include "wide/elimination.hpp"

namespace kernels::wide {
namespace {

class Eliminator {
 public:
  Eliminator(Tableau tableau, const Site& site, Times times)
      : tableau_(std::move(tableau)), site_(site), times_(std::move(times)), left_(site.all()) {}

  Steps run() {
    while (left_) {
      // The others stay connected without the farthest wire.
      const size_t root = site_.treeFrom(size_t(std::countr_zero(left_)), left_).back().wire;
      if (!isAlone(root)) isolate(root);
      finish(root);
      left_ &= ~bitOf(root);
    }
    return std::move(steps_);
  }

 private:
  bool isAlone(size_t wire) const { return tableau_.rows[wire].nonzero() == bitOf(wire); }

  void add(const Step& step) {
    steps_.push_back(step);
    tableau_.apply(step);
    occupy(times_, step.inlineWires(), 1);
  }

  // Turns the string that comes from the root's X into X on the root, and then that from its Z into Z or Y there.
  void isolate(size_t root) {
    for (const bool isX : {true, false}) {
      auto holds = [&](const Sources& sources) { return bool((isX ? sources.fromX : sources.fromZ) & bitOf(root)); };
      WireSet holders = 0;
      forBits(left_, [&](size_t wire) {
        const Row& row = tableau_.rows[wire];
        if (!holds(row.x) && !holds(row.z)) return;
        holders |= bitOf(wire);
        if (!isX && wire == root) return;
        if (holds(row.x) && holds(row.z)) add(stepOn(kS, int32_t(wire)));
        if (holds(row.x) != isX) add(stepOn(kH, int32_t(wire)));
      });
      for (const Step& step : site_.gather(holders, isX, root, left_, times_)) add(step);
    }
  }

  // Undoes one of the six Cliffords on a lone wire.
  void finish(size_t wire) {
    static const std::vector<std::vector<Label>> kWords = {{kH}, {kS}, {kH, kS}, {kS, kH}, {kS, kH, kS}};
    for (const auto& word : kWords) {
      Row row = tableau_.rows[wire];
      for (Label gate : word) row.apply(gate);
      if (row != Row::identity(wire)) continue;
      for (Label gate : word) add(stepOn(gate, int32_t(wire)));
      return;
    }
  }

  Tableau tableau_;
  const Site& site_;
  Times times_;
  WireSet left_;
  Steps steps_;
};

}  // namespace

Steps eliminate(Tableau tableau, const Site& site, Times times) {
  return Eliminator(std::move(tableau), site, std::move(times)).run();
}

}  // namespace kernels::wide
