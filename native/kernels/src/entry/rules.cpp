// The global rules, for qiskit_quokka/kernels/rules.py.
#include "entry/circuits.hpp"
#include "rules/folding.hpp"
#include "rules/gathering.hpp"
#include "rules/paulis.hpp"
#include "rules/scheduling.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("{int32[4], float64}", Node);

namespace {

// Allows the parities that are narrow enough, and that the coupling can form.
class Feasibility {
 public:
  explicit Feasibility(Call& call) : coupling_(takeCoupling(call)), widest_(size_t(call.takeInteger())) {}

  bool operator()(std::span<const int32_t> wires) {
    if (wires.size() == 1) return true;
    if (wires.size() > widest_) return false;
    const EdgeMask edges = coupling_.among(wires);
    auto& known = canForm_[wires.size() - 2][edges];
    if (!known) known = (*fitter_).canForm(wires.size(), edges);
    return *known;
  }

 private:
  const Coupling coupling_;
  const size_t widest_;
  parities::FitterLoan fitter_;
  std::array<std::array<std::optional<bool>, edgeBit(2, 2)>, 2> canForm_;
};

void give(Call& call, const Rewritten& rewritten) {
  call.give(rewritten.nodes);
  call.giveReal(rewritten.phase);
}

}  // namespace

QUOKKA_EXPORT void quokka_gather(Call& call) {
  const auto nodes = call.take<Node>();
  const Legend legend = takeLegend(call);
  Feasibility feasibility(call);
  give(call, {gather(nodes, legend, std::ref(feasibility), call.stop)});
}

QUOKKA_EXPORT void quokka_fold(Call& call) {
  const auto nodes = call.take<Node>();
  const Legend legend = takeLegend(call);
  Feasibility feasibility(call);
  give(call, fold(nodes, legend, std::ref(feasibility), call.stop));
}

QUOKKA_EXPORT void quokka_push_paulis(Call& call) {
  const auto nodes = call.take<Node>();
  give(call, pushPaulis(nodes, takeLegend(call), call.stop));
}

QUOKKA_EXPORT void quokka_schedule(Call& call) {
  const auto nodes = call.take<Node>();
  const Legend legend = takeLegend(call);
  const Coupling coupling = takeCoupling(call);
  std::optional<double> urgency;
  if (const double given = call.takeReal(); !std::isnan(given)) urgency = given;
  parities::FitterLoan fitter;
  const auto gates = schedule(nodes, legend, coupling, urgency, *fitter, call.stop);
  call.giveFlag(gates.has_value());
  if (gates) call.give(*gates);
}

}  // namespace kernels
