"""Exact matrices past the optimal search, under timeout=10, and matrices that reach the plugin."""

from argparse import Namespace

from qiskit import qasm2, transpile
from qiskit.circuit.library import CCXGate, RZGate, TGate
from qiskit.quantum_info import Operator

from qiskit_quokka import ImpossibleError, synthesize
from tests.helpers import DEFAULT_GATES, holding, infidelity, random_layers, t_count

from .measuring import empty_cache, heading, row, timed

_SEEDS = range(100, 106)  # the tests use others


def _refusal(target: object) -> None:
    try:
        synthesize(target)
    except ImpossibleError:
        return
    raise AssertionError(f"{target} was not refused")


def run(arguments: Namespace) -> None:
    heading("Qubits, depth", "Exact, no more T", "T: words", "T: ours", "Mean depth", "Proven", "Slowest, s")
    for width, depth in ((1, 40), (2, 30), (3, 14), (3, 28)):
        words = [random_layers(seed, width, depth) for seed in _SEEDS]
        with empty_cache():
            runs = [timed(synthesize, Operator(word).data, timeout=10) for word in words]
        results = [each.value.circuit for each in runs]
        good = sum(infidelity(a, b) < 1e-12 and t_count(b) <= t_count(a) for a, b in zip(words, results, strict=True))
        counts = sum(map(t_count, words)), sum(map(t_count, results))
        depths = sum(result.depth() for result in results) / len(results)
        proven, slowest = sum(each.value.optimal for each in runs), max(each.seconds for each in runs)
        row(f"{width}, {depth}", f"{good} of {len(words)}", *counts, depths, proven, slowest)

    heading("Refused", "Seconds")
    for name, target in (("Rz(0.3)", RZGate(0.3)), ("controlled-T", TGate().control())):
        row(name, timed(_refusal, target).seconds)

    circuits = {"Toffoli, empty cache": holding(CCXGate().to_matrix())}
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
