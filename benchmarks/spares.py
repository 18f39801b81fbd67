"""Oracles and arithmetic beside idle qubits, against Qiskit at its own defaults, where it takes those for clean."""

import cmath
import math
import random
from argparse import Namespace
from collections.abc import Callable, Iterator
from statistics import geometric_mean
from typing import Any, NamedTuple

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import AnnotatedOperation, ControlModifier, Gate, InverseModifier, Operation, library
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import SparsePauliOp, random_clifford
from qiskit.transpiler import CouplingMap, PassManager

from qiskit_quokka import ImpossibleError, QuokkaResynthesis, generate_quokka_pass_manager
from tests.helpers import DEFAULT_GATES, t_count

from .measuring import heading, row, timed
from .simulating import infidelity_from_zeros
from .sparse_states import infidelity_to_function

TABLE_EPSILON = 1e-4
_FINE_EPSILON = 1e-20  # for the sweep's operations that have no exact circuit
_LEVELS = (1, 2, 3)
_STAGES = {"translation_method": "quokka", "optimization_method": "quokka"}
_SWEEP_IDLE_QUBITS = (0, 1, 4)


class Job(NamedTuple):
    name: str
    operation: Operation | QuantumCircuit
    idle: int
    action: Callable[[int], tuple[int, complex]]
    """What becomes of a basis state of the operation's qubits, and its phase."""


def _ones(count: int) -> int:
    return 2**count - 1


def _lookup() -> Job:
    generator, circuit = random.Random(0), QuantumCircuit(11)
    rows = [generator.getrandbits(6) for _ in range(32)]
    for address, value in enumerate(rows):
        for bit in range(6):
            if value >> bit & 1:
                circuit.mcx(list(range(5)), 5 + bit, ctrl_state=address)
    return Job("A table of 32 random 6-bit rows", circuit, 5, lambda x: (x ^ rows[x % 32] << 5, 1))


def jobs() -> list[Job]:
    def flip(x: int) -> tuple[int, complex]:
        return x ^ (x % 2**16 == _ones(16)) << 16, 1

    def add(x: int) -> tuple[int, complex]:
        return (x + (x % 2**16 << 16)) % 2**33, 1

    def compare(x: int) -> tuple[int, complex]:
        return x ^ (x % 2**8 >= 149) << 8, 1

    def phase(angle: float, width: int) -> Callable[[int], tuple[int, complex]]:
        return lambda x: (x, cmath.exp(1j * angle * (x == _ones(width))))

    return [
        Job("`MCXGate(16)`", library.MCXGate(16), 1, flip),
        Job("`MCPhaseGate(0.3, 12)`", library.MCPhaseGate(0.3, 12), 12, phase(0.3, 13)),
        Job("`MCMTGate(SGate(), 3, 1)`", library.MCMTGate(library.SGate(), 3, 1), 3, phase(math.pi / 2, 4)),
        Job("`HalfAdderGate(16)`", library.HalfAdderGate(16), 16, add),
        Job("`IntegerComparatorGate(8, 149)`", library.IntegerComparatorGate(8, 149), 8, compare),
        _lookup(),
    ]


def beside_idle(operation: Operation | QuantumCircuit, idle: int, before: tuple[str, ...] = ()) -> QuantumCircuit:
    """The gates ``before`` put the operation's own qubits in superposition, or their zeros would make it trivial."""
    circuit, own = QuantumCircuit(operation.num_qubits + idle), range(operation.num_qubits)
    for name in before:
        getattr(circuit, name)(own)
    if before:
        circuit.barrier(own)
    if isinstance(operation, QuantumCircuit):
        return circuit.compose(operation, own)
    circuit.append(operation, own)
    return circuit


def _transpiled(circuit: QuantumCircuit, level: int, **keywords: Any) -> QuantumCircuit | None:
    """None where it is refused."""
    try:
        return transpile(circuit, basis_gates=DEFAULT_GATES, optimization_level=level, seed_transpiler=0, **keywords)
    except QiskitError:
        return None


def run_table(_: Namespace) -> None:
    heading("Operation", "Idle qubits", "Qiskit, clean", "Borrowed", "Clean", "Seconds for both")
    for job in jobs():
        circuit, own = beside_idle(job.operation, job.idle), job.operation.num_qubits
        counts, seconds = [], 0.0
        for clean in ((), range(own, circuit.num_qubits)):
            ours = QuokkaResynthesis(epsilon=TABLE_EPSILON, objective="t_count", clean=clean)
            measured = timed(PassManager([ours]).run, circuit)
            # The bound is on the mean over all inputs, and a few of them can be off by more.
            assert infidelity_to_function(measured.value, job.action, own, clean) < 4 * TABLE_EPSILON, job.name
            counts.append(t_count(measured.value))
            seconds += measured.seconds
        superposed = beside_idle(job.operation, job.idle, ("h",))
        row(job.name, job.idle, min(t_count(_transpiled(superposed, level)) for level in _LEVELS), *counts, seconds)


def _operations() -> dict[str, Operation]:
    """One or more for each name that Qiskit's high-level synthesis knows. ``_forms`` makes the annotated ones."""
    return {
        "mcx 3": library.MCXGate(3),
        "mcx 5": library.MCXGate(5),
        "mcx 5, open controls": library.MCXGate(5, ctrl_state=0b01001),
        "mcmt x": library.MCMTGate(library.XGate(), 3, 2),
        "mcmt h, open controls": library.MCMTGate(library.HGate(), 3, 2, ctrl_state=0b010),
        "mcmt s": library.MCMTGate(library.SGate(), 3, 1),
        "mcmt ry": library.MCMTGate(library.RYGate(0.3), 3, 2),
        "mcphase": library.MCPhaseGate(0.3, 4),
        "half adder": library.HalfAdderGate(3),
        "full adder": library.FullAdderGate(3),
        "modular adder": library.ModularAdderGate(3),
        "multiplier": library.MultiplierGate(2),
        "comparator": library.IntegerComparatorGate(4, 11),
        "comparator, less": library.IntegerComparatorGate(4, 6, geq=False),
        "weighted sum": library.WeightedSumGate(3, [1, 2, 3]),
        "qft": library.QFTGate(3),
        "evolution": library.PauliEvolutionGate(SparsePauliOp(["XXI", "ZZZ"]), 0.3),
        "clifford": random_clifford(4, seed=0),
        "linear function": library.LinearFunction([[1, 1, 0, 1], [0, 1, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0]]),
        "permutation": library.PermutationGate([2, 3, 1, 0]),
    }


def _forms(operation: Operation) -> Iterator[tuple[str, Operation, bool]]:
    """Each with its name, and whether it goes on a line of qubits."""
    yield "plain", operation, False
    yield "inverted", AnnotatedOperation(operation, InverseModifier()), False
    yield "controlled", AnnotatedOperation(operation, ControlModifier(2, ctrl_state=1)), False
    own = Gate("own", operation.num_qubits, [])
    own.definition = beside_idle(operation, 0)
    yield "in a user's gate", own, False
    yield "on a line", operation, True


def _preset(circuit: QuantumCircuit, **place: Any) -> QuantumCircuit:
    keywords = {"qubits_initially_zero": True, "seed_transpiler": 0, **place}
    try:
        return generate_quokka_pass_manager(**keywords).run(circuit)
    except ImpossibleError:
        return generate_quokka_pass_manager(epsilon=_FINE_EPSILON, **keywords).run(circuit)


def compare(operation: Operation, idle: int, is_on_line: bool) -> dict[str, tuple[int, int]]:
    """Our figure and Qiskit's, for each promise. Empty where Qiskit refuses the circuit."""
    circuit = beside_idle(operation, idle, ("h", "t"))
    place = {"coupling_map": CouplingMap.from_line(circuit.num_qubits)} if is_on_line else {}
    theirs = {level: _transpiled(circuit, level, **place) for level in _LEVELS}
    if any(result is None for result in theirs.values()):
        return {}
    preset = _preset(circuit, **place)
    staged = {level: _transpiled(circuit, level, **place, **_STAGES) for level in (1, 2)}
    for result in (preset, *staged.values()):
        assert infidelity_from_zeros(circuit, result) < 1e-9
    return {
        "preset, T-count": (t_count(preset), min(map(t_count, theirs.values()))),
        "preset, depth": (preset.depth(), min(result.depth() for result in theirs.values())),
        **{f"stages at level {level}, T-count": (t_count(staged[level]), t_count(theirs[level])) for level in staged},
    }


def run_sweep(_: Namespace) -> None:
    figures: dict[str, list[tuple[int, int]]] = {}
    heading("Where we lose", "Idle qubits", "In", "Ours", "Qiskit")
    for name, base in _operations().items():
        for form, operation, is_on_line in _forms(base):
            for idle in _SWEEP_IDLE_QUBITS:
                for promise, (ours, theirs) in compare(operation, idle, is_on_line).items():
                    figures.setdefault(promise, []).append((ours, theirs))
                    if ours > theirs:
                        row(f"{name}, {form}", idle, promise, ours, theirs)
    heading("Promise", "Circuits", "Lost", "Geometric mean of ours / Qiskit's")
    for promise, pairs in figures.items():
        mean = geometric_mean(ours / theirs for ours, theirs in pairs)
        row(promise, len(pairs), sum(ours > theirs for ours, theirs in pairs), mean)


def run(arguments: Namespace) -> None:
    run_table(arguments)
    run_sweep(arguments)
