"""Exact matrices past the optimal search, under timeout=10 if they are narrow, and matrices that reach the plugin."""

from argparse import Namespace

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.circuit.library import CCXGate, RZGate, TGate
from qiskit.quantum_info import Operator, random_clifford

from qiskit_quokka import ImpossibleError, synthesize
from tests.helpers import (
    DEFAULT_GATES,
    full_adder,
    holding,
    infidelity,
    parse,
    random_layers,
    random_phase_polynomial,
    random_t_word,
    t_count,
)

from .measuring import empty_cache, heading, row, timed

_SEEDS = range(100, 106)  # the tests use others


def _refusal(target: object) -> None:
    try:
        synthesize(target)
    except ImpossibleError:
        return
    raise AssertionError(f"{target} was not refused")


def _row_for(name: str, words: list[QuantumCircuit], **options: float) -> None:
    with empty_cache():
        runs = [timed(synthesize, Operator(word).data, **options) for word in words]
    results = [each.value.circuit for each in runs]
    good = sum(infidelity(a, b) < 1e-12 and t_count(b) <= t_count(a) for a, b in zip(words, results, strict=True))
    counts = sum(map(t_count, words)), sum(map(t_count, results))
    depths = sum(result.depth() for result in results) / len(results)
    proven, slowest = sum(each.value.optimal for each in runs), max(each.seconds for each in runs)
    row(name, f"{good} of {len(words)}", *counts, depths, proven, slowest)


def _wide_matrices() -> None:
    """With default options."""
    families = {
        "Toffoli beside an idle qubit": [parse("ccx 0 1 2", 4).decompose()],
        "Controlled-H beside two": [parse("ch 0 1", 4).decompose()],
        "Full adder": [full_adder().decompose("ccx")],
    }
    for width in (4, 5, 6):
        families[f"Cliffords on {width}"] = [random_clifford(width, seed).to_circuit() for seed in _SEEDS]
        families[f"CX, X and T on {width}"] = [random_phase_polynomial(seed, width) for seed in _SEEDS]
        families[f"12 T gates on {width}"] = [random_t_word(seed, width, 12) for seed in _SEEDS]
    heading("Wide matrices", "Exact, no more T", "T: words", "T: ours", "Mean depth", "Proven", "Slowest, s")
    for name, words in families.items():
        _row_for(name, words)


def run(arguments: Namespace) -> None:
    heading("Qubits, depth", "Exact, no more T", "T: words", "T: ours", "Mean depth", "Proven", "Slowest, s")
    for width, depth in ((1, 40), (2, 30), (3, 14), (3, 28)):
        _row_for(f"{width}, {depth}", [random_layers(seed, width, depth) for seed in _SEEDS], timeout=10)
    _wide_matrices()

    heading("Refused", "Seconds")
    for name, target in (("Rz(0.3)", RZGate(0.3)), ("controlled-T", TGate().control())):
        row(name, timed(_refusal, target).seconds)

    circuits = {"Toffoli, empty cache": holding(CCXGate().to_matrix())}
    circuits["Clifford on 4 qubits"] = holding(random_clifford(4, _SEEDS[0]).to_matrix())
    circuits["Full adder"] = holding(Operator(full_adder()))
    circuits["3 qubits, depth 14, warm"] = holding(Operator(random_layers(_SEEDS[0], 3, 14)))
    if arguments.circuits:
        circuits["qft_4"] = qasm2.load(arguments.circuits / "qft_4.qasm")
    heading("Through transpile", "Level", "Ours: depth / T", "Infidelity", "Seconds", "Qiskit: depth / T")
    with empty_cache():
        for name, circuit in circuits.items():
            for level in (2, 3)[: 1 + (name == "qft_4")]:
                options = {"basis_gates": list(DEFAULT_GATES), "optimization_level": level}
                ours, peer = (
                    timed(transpile, circuit, unitary_synthesis_method="quokka", **options),
                    transpile(circuit, **options),
                )
                sizes = [f"{each.depth()} / {t_count(each)}" for each in (ours.value, peer)]
                row(name, level, sizes[0], infidelity(circuit, ours.value), ours.seconds, sizes[1])
