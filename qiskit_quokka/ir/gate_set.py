"""A finite gate set, and the places that its gates can take."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import permutations

import numpy as np
from qiskit.circuit import Gate as QiskitGate

from ..algebra.linalg import Matrix, differ_by_phase, product
from .circuit import Gate
from .coupling import Edges, is_allowed
from .gates import Member, is_standard, standard_member


@dataclass(frozen=True)
class GateSet:
    members: tuple[Member, ...]

    @staticmethod
    def of(names: Iterable[str]) -> "GateSet":
        """The set of Qiskit's standard gates with these names."""
        # One order however the set is written, so that all share the solver's tables and give the same circuits.
        members = {name: standard_member(name) for name in names}
        return _shared(tuple(members[name] for name in sorted(members)))

    @cached_property
    def by_key(self) -> dict[str, Member]:
        return {member.key: member for member in self.members}

    @cached_property
    def _placed(self) -> dict[tuple[Gate, int], Matrix]:
        return {}

    def __str__(self) -> str:
        return "{" + ", ".join(member.gate.name for member in self.members) + "}"

    def key_of(self, operation: QiskitGate) -> str | None:
        if operation.name in self.by_key and is_standard(operation):
            return str(operation.name)
        custom = (member for member in self.members if member.key.startswith(f"{operation.name}#"))
        return next((member.key for member in custom if member.gate == operation), None)

    def placements(self, width: int, edges: Edges) -> list[Gate]:
        """Each gate on each tuple of qubits that it may use, but for those that repeat an operator or do nothing."""
        gates = []
        for member in self.members:
            size = member.gate.num_qubits
            seen: dict[frozenset[int], list[Matrix]] = {}
            for qubits in permutations(range(width), size):
                matrix = product([(member.matrix, [sorted(qubits).index(qubit) for qubit in qubits])], size)
                others = seen.setdefault(frozenset(qubits), [product([], size)])
                if is_allowed(qubits, edges) and not any(differ_by_phase(matrix, other) for other in others):
                    others.append(matrix)
                    gates.append(Gate(member.key, qubits))
        return gates

    def matrix_of(self, gates: Iterable[Gate], width: int) -> Matrix:
        if width > 3:
            return product(((self.by_key[gate.key].matrix, gate.wires) for gate in gates), width)
        result = np.eye(2**width, dtype=np.complex128)
        for gate in gates:
            if (matrix := self._placed.get((gate, width))) is None:
                matrix = self._placed[gate, width] = product([(self.by_key[gate.key].matrix, gate.wires)], width)
            result = matrix.dot(result)
        return result


_shared = lru_cache(maxsize=64)(GateSet)
