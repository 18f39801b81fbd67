"""A finite gate set, and the places that its gates can take."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from itertools import permutations

import numpy as np
from qiskit.circuit import CircuitInstruction, Gate, QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping

from ..errors import InvalidInputError, unknown_name
from ..linalg import Matrix, differ_by_phase, product
from ..options import Edges
from .pauli import is_clifford
from .target import MAX_SYNTHESIS_QUBITS, Target, check_width

Step = tuple[str, tuple[int, ...]]
"""A gate's key, and its qubits."""

_NON_CLIFFORD_COST = 1000


@dataclass(frozen=True)
class Member:
    """``key`` is Qiskit's name for a standard gate, and has a '#' for any other."""

    key: str
    content: bytes
    gate: Gate = field(compare=False)
    matrix: Matrix = field(compare=False)

    @cached_property
    def is_clifford(self) -> bool:
        return is_clifford(self.matrix)

    @property
    def cost(self) -> int:
        return 1 if self.is_clifford else _NON_CLIFFORD_COST


@cache
def standard_gates() -> dict[str, Gate]:
    mapping = get_standard_gate_name_mapping()
    return {name: gate for name, gate in mapping.items() if isinstance(gate, Gate) and gate.num_qubits}


def _member(key: str, gate: Gate) -> Member:
    check_width(gate.num_qubits, MAX_SYNTHESIS_QUBITS, f"leave {gate.name!r} out of gate_set")
    matrix = Target(gate).matrix
    return Member(key, matrix.tobytes(), gate, matrix)


@cache
def standard_member(name: str) -> Member:
    if name not in standard_gates():
        raise unknown_name("gate", name, standard_gates())
    if standard_gates()[name].params:
        raise InvalidInputError(
            f"The gate {name!r} in gate_set takes an angle, so the set is not finite; give a Gate object with its "
            "angle, such as RZGate(pi / 8)."
        )
    return _member(name, standard_gates()[name])


def is_standard(operation: Gate) -> bool:
    """True for Qiskit's own gate of that name, and false for a namesake."""
    known = standard_gates().get(operation.name)
    return known is not None and getattr(operation, "base_class", None) is known.base_class


def _connects(edges: frozenset[tuple[int, int]], qubits: tuple[int, ...]) -> bool:
    reached = {qubits[0]}
    for _ in qubits:
        reached |= {b for a in reached for b in qubits if (a, b) in edges or (b, a) in edges}
    return len(reached) == len(qubits)


def is_allowed(qubits: tuple[int, ...], edges: Edges) -> bool:
    """A two-qubit gate needs its directed edge, and a wider one needs its qubits connected among themselves."""
    if edges is None or len(qubits) < 2:
        return True
    return qubits in edges if len(qubits) == 2 else _connects(edges, qubits)


@dataclass(frozen=True)
class GateSet:
    members: tuple[Member, ...]

    @staticmethod
    def of(gates: Iterable[str | Gate]) -> "GateSet":
        named, custom = {}, list[Member]()
        for gate in gates:
            if isinstance(gate, str) or (isinstance(gate, Gate) and is_standard(gate) and not gate.params):
                name = gate if isinstance(gate, str) else gate.name
                named[name] = standard_member(name)
            elif isinstance(gate, Gate):
                custom.append(_member(f"{gate.name}#{len(custom)}", gate))
            else:
                raise InvalidInputError(f"gate_set holds {gate!r}, which is neither a gate's name nor a Gate.")
        if not named and not custom:
            raise InvalidInputError("gate_set is empty; give it gates, such as ['h', 't', 'cx'].")
        # One order for every spelling of a set, so that all share the solver's tables and give the same circuits.
        members = tuple(named[name] for name in sorted(named))
        return GateSet((*members, *custom)) if custom else _shared(members)

    @cached_property
    def by_key(self) -> dict[str, Member]:
        return {member.key: member for member in self.members}

    @cached_property
    def _placed(self) -> dict[tuple[Step, int], Matrix]:
        return {}

    def __str__(self) -> str:
        return "{" + ", ".join(member.gate.name for member in self.members) + "}"

    def key_of(self, operation: Gate) -> str | None:
        if operation.name in self.by_key and is_standard(operation):
            return str(operation.name)
        custom = (member for member in self.members if member.key.startswith(f"{operation.name}#"))
        return next((member.key for member in custom if member.gate == operation), None)

    def placements(self, width: int, edges: Edges) -> list[Step]:
        """Each gate on each tuple of qubits that it may use, but for those that repeat an operator or do nothing."""
        steps = []
        for member in self.members:
            size = member.gate.num_qubits
            seen: dict[frozenset[int], list[Matrix]] = {}
            for qubits in permutations(range(width), size):
                matrix = product([(member.matrix, [sorted(qubits).index(qubit) for qubit in qubits])], size)
                others = seen.setdefault(frozenset(qubits), [product([], size)])
                if is_allowed(qubits, edges) and not any(differ_by_phase(matrix, other) for other in others):
                    others.append(matrix)
                    steps.append((member.key, qubits))
        return steps

    def matrix_of(self, word: Iterable[Step], width: int) -> Matrix:
        if width > 3:
            return product(((self.by_key[key].matrix, qubits) for key, qubits in word), width)
        result = np.eye(2**width, dtype=np.complex128)
        for step in word:
            if (matrix := self._placed.get((step, width))) is None:
                matrix = self._placed[step, width] = product([(self.by_key[step[0]].matrix, step[1])], width)
            result = matrix.dot(result)
        return result

    def circuit_of(self, word: Sequence[Step], width: int, phase: float) -> QuantumCircuit:
        circuit = QuantumCircuit(width, global_phase=phase)
        bits = list(circuit.qubits)
        for key, qubits in word:
            circuit._append(CircuitInstruction(self.by_key[key].gate, [bits[qubit] for qubit in qubits]))
        return circuit


_shared = lru_cache(maxsize=64)(GateSet)
