"""Exact circuits that a transpiler has written with rotations, and what the search for them costs other circuits.

The small circuits are those of at most 10 qubits and 200 gates, and a full adder. Each goes to a hardware basis, then
through the default preset at an epsilon of 1e-6, and is checked on a state. Its T-count is set against the source's as
written, at seven a Toffoli gate, and against the source's after the same preset. Times are CPU seconds of Python.
"""

import time
from argparse import Namespace
from collections.abc import Callable
from statistics import geometric_mean
from typing import NamedTuple

from qiskit import QuantumCircuit, qasm2, transpile
from qiskit.quantum_info import Statevector, random_statevector
from qiskit.transpiler import CouplingMap

from qiskit_quokka import generate_quokka_pass_manager
from tests.helpers import DEFAULT_GATES, full_adder, t_count
from tests.hidden_gates import controlled_s, split_t
from tests.simulations import named

from .ablation import switched_off
from .measuring import heading, row

_EPSILON = 1e-6
_MOST_QUBITS, _MOST_GATES = 10, 200
_SWITCHES = ("exact blocks", "exact parts")


class Route(NamedTuple):
    basis: str
    level: int
    coupling: str = "none"


_COUPLINGS: dict[str, Callable[[int], CouplingMap | None]] = {
    "none": lambda _: None,
    "line": CouplingMap.from_line,
    "ring": CouplingMap.from_ring,
}
_ROUTES = (
    Route("r cz", 2),
    Route("r cz", 3, "ring"),
    Route("rz sx cz", 2, "line"),
    Route("rz sx ecr", 3, "line"),
    Route("rz sx iswap", 2, "ring"),
    Route("rx rz rzz", 2),
    Route("rx rz rzz", 3, "line"),
    Route("rx ry rxx", 1),
    Route("u cx", 0, "line"),
)


def _is_small(circuit: QuantumCircuit) -> bool:
    return circuit.num_qubits <= _MOST_QUBITS and len(circuit) <= _MOST_GATES


def _in_hardware(circuit: QuantumCircuit, route: Route) -> QuantumCircuit:
    placed = transpile(
        circuit,
        basis_gates=route.basis.split(),
        coupling_map=_COUPLINGS[route.coupling](circuit.num_qubits),
        optimization_level=route.level,
        seed_transpiler=0,
    )
    return QuantumCircuit(placed.num_qubits).compose(placed)


def _checked(given: QuantumCircuit, epsilon: float) -> tuple[int, float]:
    """The T-count and the stated bound."""
    manager = generate_quokka_pass_manager(epsilon=epsilon, routing_method="none")
    found, state = manager.run(given), random_statevector(2**given.num_qubits, seed=0)
    assert abs(Statevector.inner(state.evolve(found), state.evolve(given)) - 1) < 1e-9
    return t_count(found), manager.property_set["quokka"]["infidelity_bound"]


def _means(counts: list[int], references: list[int]) -> str:
    ratios = [count / reference for count, reference in zip(counts, references, strict=True)]
    return f"{geometric_mean(ratios):.2f}, {max(ratios):.2f}"


def run_gates(_: Namespace) -> None:
    heading("T gates", "The preset", "At 1e-6", "The stages")
    for name, given in (("rz(3π/16); rz(π/16)", split_t()), ("A controlled S with free angles", controlled_s())):
        staged = transpile(given, basis_gates=DEFAULT_GATES, translation_method="quokka", optimization_method="quokka")
        row(name, _checked(given, 0)[0], _checked(given, _EPSILON)[0], t_count(staged))


def run_bases(arguments: Namespace) -> None:
    paths = sorted(arguments.circuits.glob("*.qasm")) if arguments.circuits else []
    loaded = {path.stem: qasm2.load(path) for path in paths} | {"full adder": full_adder()}
    small = {name: each for name, each in loaded.items() if _is_small(each)}
    written = [t_count(transpile(each, basis_gates=DEFAULT_GATES, optimization_level=0)) for each in small.values()]
    compiled = [_checked(each, 0)[0] for each in small.values()]
    print(f"\n{', '.join(small)} have {written} T gates as written, and {compiled} compiled.")
    heading("Basis", "Level", "Map", "Against written: mean, worst", "Against compiled", "Largest bound", "T gates")
    for route in _ROUTES:
        results = [_checked(_in_hardware(each, route), _EPSILON) for each in small.values()]
        counts = [count for count, _ in results]
        row(*route, _means(counts, written), _means(counts, compiled), max(bound for _, bound in results), counts)


def _compiled(circuit: QuantumCircuit, epsilon: float, *switches: str) -> tuple[int, float]:
    """The T-count and the seconds."""
    with switched_off(*switches):
        start = time.process_time()
        return t_count(generate_quokka_pass_manager(epsilon=epsilon).run(circuit)), time.process_time() - start


def run_large(arguments: Namespace) -> None:
    if not arguments.circuits:
        return
    routes = Route("r cz", 2), Route("rz sx cz", 1)
    heading("T gates / seconds, with no epsilon", "Source", *(f"{each.basis} at level {each.level}" for each in routes))
    for path in sorted(arguments.circuits.glob("*.qasm")):
        if not _is_small(source := qasm2.load(path)):
            runs = [_compiled(each, 0) for each in (source, *(_in_hardware(source, route) for route in routes))]
            row(path.stem, *(f"{count} / {seconds:.2f}" for count, seconds in runs))


def run_mixed(arguments: Namespace) -> None:
    if not arguments.circuits:
        return
    heading("T gates after a true rotation on each qubit", "Source", "From {r, cz}", "Without the search")
    for name in ("vbe_adder_3", "adder_8", "qcla_adder_10"):
        adder = qasm2.load(arguments.circuits / f"{name}.qasm")
        source = QuantumCircuit(adder.num_qubits)
        for qubit in range(adder.num_qubits):
            source.ry(1 + qubit, qubit)
        source.compose(adder, inplace=True)
        given = _in_hardware(source, _ROUTES[0])
        runs = _compiled(source, _EPSILON), _compiled(given, _EPSILON), _compiled(given, _EPSILON, *_SWITCHES)
        row(name, *(count for count, _ in runs))


def run_cost(arguments: Namespace) -> None:
    paths = sorted(arguments.rotations.glob("*.qasm")) if arguments.rotations else []
    files = {path.stem: qasm2.load(path, custom_instructions=qasm2.LEGACY_CUSTOM_INSTRUCTIONS) for path in paths}
    heading("True rotations", "T gates", "Without the search", "Seconds", "Without the search")
    seconds = seconds_without = 0.0
    for circuits, epsilon in ((files, _EPSILON), (named(), 1e-4)):
        for name, measured in circuits.items():
            circuit = measured.remove_final_measurements(inplace=False)
            _compiled(circuit, epsilon)  # fills the caches for both
            ours, without = _compiled(circuit, epsilon), _compiled(circuit, epsilon, *_SWITCHES)
            row(name, ours[0], without[0], ours[1], without[1])
            seconds, seconds_without = seconds + ours[1], seconds_without + without[1]
    row("All", None, None, seconds, seconds_without)


def run(arguments: Namespace) -> None:
    for part in (run_gates, run_bases, run_large, run_mixed, run_cost):
        part(arguments)
