#include "wide/elimination.hpp"

namespace kernels::wide {
namespace {

class Eliminator {
 public:
  Eliminator(Tableau tableau, const Context& context, Times times)
      : tableau_(std::move(tableau)), context_(context), times_(std::move(times)), left_(context.all()) {}

  Gates run() {
    while (left_) {
      // The others stay connected without the farthest wire.
      const size_t root = context_.treeFrom(size_t(std::countr_zero(left_)), left_).back().wire;
      if (!isAlone(root)) isolate(root);
      finish(root);
      left_ &= ~bitOf(root);
    }
    return std::move(gates_);
  }

 private:
  bool isAlone(size_t wire) const { return tableau_.rows[wire].nonzeroBlocks() == bitOf(wire); }

  void add(const Gate& gate) {
    gates_.push_back(gate);
    tableau_.append(gate);
    occupy(times_, gate.inlineWires(), 1);
  }

  // Turns the string that comes from the root's X into X on the root, and then that from its Z into Z or Y there.
  void isolate(size_t root) {
    for (const bool isX : {true, false}) {
      // The image has an X on a wire if its source anticommutes with that row's Z, and a Z if with the row's X.
      const Pauli source = isX ? Pauli::xOn(root) : Pauli::zOn(root);
      WireSet holders = 0;
      forBits(left_, [&](size_t wire) {
        const Tableau::Row& row = tableau_.rows[wire];
        const Letter letter = letterWith(source.anticommutesWith(row.z), source.anticommutesWith(row.x));
        if (letter == kI) return;
        holders |= bitOf(wire);
        if (!isX && wire == root) return;
        if (letter == kY) add(gateOn(kS, int32_t(wire)));
        if (hasX(letter) != isX) add(gateOn(kH, int32_t(wire)));
      });
      for (const Gate& gate : context_.gather(holders, isX, root, left_, times_)) add(gate);
    }
  }

  // Undoes one of the six Cliffords on a lone wire.
  void finish(size_t wire) {
    static const std::vector<std::vector<Label>> kSequences = {{kH}, {kS}, {kH, kS}, {kS, kH}, {kS, kH, kS}};
    for (const auto& sequence : kSequences) {
      Tableau::Row row = tableau_.rows[wire];
      for (Label label : sequence) row.append(label);
      if (!row.hasLettersOf(Tableau::Row::identity(wire))) continue;
      for (Label label : sequence) add(gateOn(label, int32_t(wire)));
      return;
    }
  }

  Tableau tableau_;
  const Context& context_;
  Times times_;
  WireSet left_;
  Gates gates_;
};

}  // namespace

Gates eliminate(Tableau tableau, const Context& context, Times times) {
  return Eliminator(std::move(tableau), context, std::move(times)).run();
}

}  // namespace kernels::wide
