// The sweeps, for qiskit_quokka/kernels/sweeps.py.
#include "entry/circuits.hpp"
#include "sweep/parity_replacer.hpp"
#include "sweep/solver_replacer.hpp"

namespace kernels {

QUOKKA_TYPE_NAME("{int64, complex128[8][8]}", BlockMatrix);
QUOKKA_TYPE_NAME("int64[3]", MatrixKey);
QUOKKA_TYPE_NAME("int32[2][3]", Window);
QUOKKA_TYPE_NAME("{int64[3], int32[2][3], int64, {int64, complex128[8][8]}}", Question);

namespace {

struct SweepInputs {
  explicit SweepInputs(Call& call)
      : gates(call.take<Gate>()),
        legend(takeLegend(call)),
        surroundings{call.take<int32_t>(), call.take<int32_t>()},
        coupling(takeCoupling(call)) {}

  void run(Replacer& replacer, Call& call, Shake shake = {}) const {
    const Swept swept = sweep(gates, legend, surroundings, replacer, call.stop, shake);
    call.give(swept.circuit.gates);
    call.giveReal(swept.circuit.phase);
    call.giveInteger(swept.tried);
    call.giveInteger(swept.improved);
  }

  std::span<const Gate> gates;
  Legend legend;
  Surroundings surroundings;
  Coupling coupling;
};

// The keys, the windows, the length of each circuit or -1 for none, and all the circuits' gates.
Answers takeAnswers(Call& call) {
  const auto keys = call.take<MatrixKey>();
  const auto windows = call.take<Window>();
  const auto lengths = call.take<int64_t>();
  auto next = call.take<Gate>().begin();
  Answers answers;
  for (size_t i = 0; i < keys.size(); i++) {
    Answer& answer = answers[keys[i]].emplace_back(Answer{windows[i], std::nullopt});
    if (lengths[i] < 0) continue;
    answer.gates.emplace(next, next + lengths[i]);
    next += lengths[i];
  }
  return answers;
}

}  // namespace

QUOKKA_EXPORT void quokka_sweep_parities(Call& call) {
  const SweepInputs inputs(call);
  parities::FitterLoan fitter;
  ParityReplacer replacer(inputs.legend, inputs.coupling, *fitter);
  inputs.run(replacer, call, {.seed = uint64_t(call.takeInteger()), .heat = int32_t(call.takeInteger())});
}

QUOKKA_EXPORT void quokka_sweep_answers(Call& call) {
  const SweepInputs inputs(call);
  const GateMatrices matrices(call.take<BlockMatrix>());
  Answers answers = takeAnswers(call);
  const auto maxQuestions = size_t(call.takeInteger());
  const bool isReversed = call.takeFlag();
  SolverReplacer replacer(inputs.legend, inputs.coupling, matrices, std::move(answers), maxQuestions, isReversed);
  for (size_t width = 1; width <= 3; width++) replacer.maxDepths[width] = int32_t(call.takeInteger());
  replacer.maxSlack = int32_t(call.takeInteger());
  replacer.leastMixing = call.takeInteger();
  replacer.maxCells = int32_t(call.takeInteger());
  inputs.run(replacer, call);
  call.give(replacer.questions);
}

}  // namespace kernels
