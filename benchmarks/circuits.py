"""The pass on whole circuits. Ratios are geometric means, against the best of Qiskit's levels 1 to 3."""

from argparse import Namespace
from collections import Counter
from statistics import geometric_mean

from qiskit import QuantumCircuit, qasm2, synthesis, transpile
from qiskit.circuit import Gate, library
from qiskit.transpiler import PassManager

from qiskit_quokka import QuokkaResynthesis, equivalent
from tests.helpers import DEFAULT_GATES, t_count

from .checking import agree_on_a_state
from .circuit_peers import by_pyzx, by_qiskit, by_tzap
from .measuring import cold, heading, row

Circuits = dict[str, QuantumCircuit]


def _holding(gate: Gate, spares: int) -> QuantumCircuit:
    circuit = QuantumCircuit(gate.num_qubits + spares)
    circuit.append(gate, range(gate.num_qubits))
    return circuit


def library_circuits() -> Circuits:
    # PyZX takes many minutes on a wider comparator of this kind.
    circuits = {f"IntegerComparatorGate({n})": _holding(library.IntegerComparatorGate(n, 5), n) for n in (3, 4)}
    for size in (4, 7):
        circuits |= {
            f"adder_ripple_c04({size})": synthesis.adder_ripple_c04(size),
            f"adder_ripple_v95({size})": synthesis.adder_ripple_v95(size),
            f"adder_ripple_r25({size})": synthesis.adder_ripple_r25(size),
            f"FullAdderGate({size})": _holding(library.FullAdderGate(size), 0),
            f"ModularAdderGate({size})": _holding(library.ModularAdderGate(size), 0),
            f"integer_comparator_2s({size})": synthesis.synth_integer_comparator_2s(size, 2**size // 3),
            f"MCXGate({size}), 1 spare": _holding(library.MCXGate(size), 1),
            f"MCXGate({size}), {size - 2} spares": _holding(library.MCXGate(size), size - 2),
            f"mcx_n_clean_m15({size})": synthesis.synth_mcx_n_clean_m15(size),
            f"mcx_2_clean_kg24({size})": synthesis.synth_mcx_2_clean_kg24(size),
        }
    return circuits


def ours(circuits: list[QuantumCircuit]) -> list[QuantumCircuit]:
    return [PassManager([QuokkaResynthesis()]).run(circuit) for circuit in circuits]


def _plain(circuit: QuantumCircuit) -> QuantumCircuit:
    """On one register, in gates that the checks read."""
    basis = [*DEFAULT_GATES, "x", "z", "ccx", "p"]
    plain = transpile(circuit, basis_gates=basis, optimization_level=0, qubits_initially_zero=False)
    return QuantumCircuit(plain.num_qubits).compose(plain)


def _size(circuit: QuantumCircuit) -> str:
    return f"{circuit.depth()} / {t_count(circuit)}"


def _compare(title: str, circuits: Circuits, references: Circuits) -> None:
    """Qiskit's best is taken on the references, so that two forms of one circuit share it."""
    measured = cold(ours, list(circuits.values()))
    ratios: dict[str, list[tuple[float, float]]] = {"PyZX": [], "tzap": [], "ours": []}
    agreed, proven = Counter[str](), 0
    heading(f"{title}: depth / T", "Qiskit", *ratios)
    for (name, circuit), result in zip(circuits.items(), measured.value, strict=True):
        assert set(result.count_ops()) <= set(DEFAULT_GATES), name
        levels = [by_qiskit(references[name], level) for level in (1, 2, 3)]
        depth, t_gates = min(each.depth() for each in levels), min(map(t_count, levels))
        plain = _plain(circuit)
        for_peers = by_qiskit(circuit, 0) if "p" in plain.count_ops() else plain
        results = {"PyZX": by_pyzx(for_peers), "tzap": by_tzap(for_peers), "ours": result}
        for tool, each in results.items():
            ratios[tool].append((each.depth() / depth, t_count(each) / t_gates))
            agreed[tool] += agree_on_a_state(plain, each)
        proven += equivalent(circuit, result, timeout=60)
        row(name, f"{depth} / {t_gates}", *map(_size, results.values()))
    for index, figure in enumerate(("depth", "T-count")):
        row(f"{figure} ratio", 1, *(geometric_mean(pair[index] for pair in pairs) for pairs in ratios.values()))
    row("agree on a state", None, *(agreed[tool] for tool in ratios))
    row("proven equal by equivalent()", None, None, None, proven)
    row("seconds", None, None, None, measured.seconds)
    assert agreed["ours"] == len(circuits)


def run(arguments: Namespace) -> None:
    if arguments.circuits:
        files = {path.stem: qasm2.load(path) for path in sorted(arguments.circuits.glob("*.qasm"))}
        _compare("As they are", files, files)
        _compare("After level 1", {name: by_qiskit(circuit, 1) for name, circuit in files.items()}, files)
    _compare("Qiskit's library", library_circuits(), library_circuits())
