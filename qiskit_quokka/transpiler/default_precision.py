"""Approximation in a Clifford+T basis with no epsilon: Qiskit's own circuit for a matrix sets the error to stay within.

Levels 2 and 3 merge the rotations of neighbouring gates, so that ten one-qubit matrices in a row cost as much as one. A
matrix that we approximated first would forfeit that, and our gates would be gathered and approximated a second time. So
there a matrix with inexact neighbours is postponed, and we approximate what Qiskit gathers from them.
"""

import math
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import dataclass

from qiskit.circuit import QuantumCircuit, Qubit
from qiskit.converters import dag_to_circuit
from qiskit.quantum_info import get_clifford_gate_names
from qiskit.transpiler import PassManager, generate_preset_pass_manager
from qiskit.transpiler.passes import (
    Collect1qRuns,
    Collect2qBlocks,
    CommutativeOptimization,
    ConsolidateBlocks,
    Split2QUnitaries,
    SynthesizeRZRotations,
    UnitarySynthesis,
)

from ..algebra.linalg import Matrix
from ..options import SynthesisOptions
from ..synthesis.matching import Improvement, Quality, holding
from ..synthesis.routes import Refusal
from .caller import Caller, instructions_of, matrices_of, passes_of
from .translation import rotation_distance

_CLIFFORD_T = frozenset((*get_clifford_gate_names(), "t", "tdg"))
_NEEDS_NO_SYNTHESIS = _CLIFFORD_T | {"measure", "reset", "barrier", "delay"}
_ANGLE_TOLERANCE = 1e-9  # radians; Qiskit takes any angle this near to a multiple of π/4 for that multiple
_T_GATES_PER_BIT = 3.2  # for one Z rotation by gridsynth: 3 in the limit, and a few more in all

_MERGED = Refusal(
    "this level merges its rotations with those of its neighbours",
    'To approximate them together, set translation_method="quokka"',
)
_NO_FEWER = Refusal(
    "we found no circuit with fewer T gates at Qiskit's precision",
    "To allow more error, set an infidelity, as in unitary_synthesis_plugin_config={'epsilon': 1e-10}",
)


@dataclass(frozen=True)
class DefaultPrecision:
    caller: Caller
    options: SynthesisOptions

    def circuit_for(self, matrix: Matrix, is_users: bool) -> QuantumCircuit | Refusal | None:
        """None where Qiskit is to take the matrix, and the user need not be told."""
        run = self.caller.run
        if self.caller.later_pass(ConsolidateBlocks):
            # The init stage splits and multiplies the user's matrices, so that we no longer recognise them.
            if not is_users and not run.has_unclaimed():
                return None
            if not self._verdict(_has_nothing_to_merge):
                run.has_postponed = True
                return None if self._verdict(self._will_be_gathered) else _MERGED
        elif run.has_postponed:
            if not self._verdict(self._outweighs_merging):
                return _MERGED
        elif not is_users:
            return None
        improvement = self._improve(matrix)
        if improvement is None:
            return _NO_FEWER if is_users else None
        # The init stage's synthesis is followed by passes that would merge our T gates into rz, to be gathered later.
        is_in_init = self.caller.later_pass(Split2QUnitaries) is not None
        return _with_opaque_runs(improvement.circuit) if is_in_init else improvement.circuit

    def _improve(self, matrix: Matrix) -> Improvement | None:
        return self.caller.run.routes.improve(matrix, self.options, self._quality_of_qiskit)

    def _quality_of_qiskit(self, matrix: Matrix) -> Quality:
        level = 2 if self.caller.later_pass(ConsolidateBlocks) else 1
        manager = generate_preset_pass_manager(
            level, basis_gates=sorted(_CLIFFORD_T), approximation_degree=self.caller.approximation_degree
        )
        if users := self.caller.later_pass(SynthesizeRZRotations):
            for each in passes_of(manager):
                if isinstance(each, SynthesizeRZRotations):
                    each.synthesis_error, each.cache_error = users.synthesis_error, users.cache_error
        return Quality.of(manager.run(holding(matrix)), matrix)

    def _verdict(self, question: Callable[[QuantumCircuit], bool]) -> bool:
        """A question about the whole circuit is asked once for each calling pass."""
        verdicts, key = self.caller.run.verdicts, (id(self.caller.synthesis), question.__name__)
        if key not in verdicts:
            verdicts[key] = self.caller.dag is not None and question(dag_to_circuit(self.caller.dag))
        return verdicts[key]

    def _with_rotations(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """As Qiskit's own synthesis leaves it."""
        return UnitarySynthesis([*_CLIFFORD_T, "rz"], approximation_degree=self.caller.approximation_degree)(circuit)

    def _will_be_gathered(self, circuit: QuantumCircuit) -> bool:
        gathering = map(self.caller.later_pass, (Collect1qRuns, Collect2qBlocks, ConsolidateBlocks))
        manager = PassManager([copy(each) for each in gathering if each is not None])
        return next(matrices_of(manager.run(self._with_rotations(circuit))), None) is not None

    def _outweighs_merging(self, circuit: QuantumCircuit) -> bool:
        """True if we save more on the gathered matrices than Qiskit would by merging their rotations afterwards."""
        degree, unmerged = self.caller.approximation_degree, self._with_rotations(circuit)
        merged = CommutativeOptimization(approximation_degree=1.0 if degree is None else degree)(unmerged)
        t_gates_per_rotation = _T_GATES_PER_BIT * -math.log2(rotation_distance(degree))
        forfeited = (_inexact_rotations(unmerged) - _inexact_rotations(merged)) * t_gates_per_rotation
        improvements = filter(None, map(self._improve, matrices_of(circuit)))
        return sum(each.t_gates_saved for each in improvements) > forfeited


def _has_nothing_to_merge(circuit: QuantumCircuit) -> bool:
    # Merging turns two T gates into an rz, around which Qiskit gathers too.
    return _are_apart(circuit) and _are_apart(CommutativeOptimization()(circuit))


def _with_opaque_runs(circuit: QuantumCircuit) -> QuantumCircuit:
    """Each run of one-qubit gates as one custom gate, which only the translation opens."""
    wrapped = circuit.copy_empty_like()
    runs: dict[Qubit, QuantumCircuit] = {}

    def close_runs(qubits: Iterable[Qubit]) -> None:
        for qubit in qubits:
            if qubit in runs:
                wrapped.append(runs.pop(qubit).to_gate(), [qubit])

    for instruction in circuit.data:
        if len(instruction.qubits) > 1:
            close_runs(instruction.qubits)
            wrapped.append(instruction)
            continue
        (qubit,) = instruction.qubits
        if qubit not in runs:
            runs[qubit] = QuantumCircuit(1)
        runs[qubit].append(instruction.operation, [0])
    close_runs(circuit.qubits)
    return wrapped


def _inexact_rotations(circuit: QuantumCircuit) -> int:
    angles = (each.params[0] for each in instructions_of(circuit) if each.name == "rz")
    return sum(
        isinstance(angle, float) and abs(math.remainder(angle, math.pi / 4)) > _ANGLE_TOLERANCE for angle in angles
    )


def _are_apart(circuit: QuantumCircuit) -> bool:
    """True if no inexact operation follows another, on the same qubits or through other gates."""
    reached: set[Qubit] = set()
    for instruction in circuit.data:
        if instruction.name in ("barrier", "reset"):
            reached.difference_update(instruction.qubits)
            continue
        bodies = instruction.operation.blocks if instruction.is_control_flow() else ()
        if not all(map(_are_apart, bodies)):
            return False
        is_reached = not reached.isdisjoint(instruction.qubits)
        # Nothing is merged into a body of control flow, or out of it.
        is_inexact = not bodies and instruction.name not in _NEEDS_NO_SYNTHESIS
        if is_reached and is_inexact:
            return False
        if is_reached or is_inexact:
            reached.update(instruction.qubits)
    return True
