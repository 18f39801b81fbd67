"""Reasons, found without a search, why no circuit can be a target."""

from functools import lru_cache

import numpy as np

from ..algebra.linalg import Matrix, product, qubit_count
from ..algebra.pauli_basis import is_clifford
from ..algebra.ring import as_clifford_t
from ..algebra.tolerances import EXACT_INFIDELITY, ROUNDING_INFIDELITY
from ..errors import ImpossibleError
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet


@lru_cache(maxsize=64)
def is_within_clifford_t(gate_set: GateSet, width: int) -> bool:
    """A gate that is only near Clifford+T, such as Rz(0.7854), leads out of it when it is repeated."""
    fitting = [member for member in gate_set.members if member.gate.num_qubits <= width]
    placed = (product([(member.matrix, range(member.gate.num_qubits))], width) for member in fitting)
    return all(as_clifford_t(matrix, ROUNDING_INFIDELITY) for matrix in placed)


@lru_cache(maxsize=64)
def _holds_only_cliffords(gate_set: GateSet) -> bool:
    return all(is_clifford(member.matrix, ROUNDING_INFIDELITY) for member in gate_set.members)


@lru_cache(maxsize=256)
def _groups(gate_set: GateSet, width: int, edges: Edges) -> list[frozenset[int]]:
    """The sets of qubits that gates can join."""
    groups = [frozenset([qubit]) for qubit in range(width)]
    for gate in gate_set.placements(width, edges):
        joined = frozenset(qubit for group in groups if group & set(gate.wires) for qubit in group)
        groups = [group for group in groups if not group & joined] + [joined]
    return groups


def _entanglement(matrix: Matrix, group: frozenset[int]) -> float:
    """The infidelity of the nearest product of an operator on the group and one on the rest."""
    width = qubit_count(matrix)
    axes = [side + width - 1 - qubit for qubit in sorted(group) for side in (0, width)]
    tensor = np.moveaxis(matrix.reshape((2,) * 2 * width), axes, range(len(axes)))
    return float((np.linalg.svd(tensor.reshape(4 ** len(group), -1), compute_uv=False)[1:] ** 2).sum() / len(matrix))


def check_connected(matrix: Matrix, gate_set: GateSet, edges: Edges, tolerance: float) -> None:
    for group in _groups(gate_set, qubit_count(matrix), edges)[:-1]:
        if _entanglement(matrix, group) > tolerance:
            raise ImpossibleError(
                f"The target entangles the qubits {sorted(group)} with the others, but no gate of {gate_set} joins "
                "them; add a two-qubit gate to gate_set, or an edge to coupling_map."
            )


class OutsideCliffordTError(ImpossibleError):
    """Rounding the entries shows no Clifford+T matrix. One with more T gates than their digits show may remain."""


def check_exact(matrix: Matrix, gate_set: GateSet) -> None:
    """Raises ImpossibleError if the target is outside a group that holds all of the gates."""
    if _holds_only_cliffords(gate_set):
        if not is_clifford(matrix, 32 * EXACT_INFIDELITY):
            raise ImpossibleError(
                f"The target is not a Clifford, and the gate set {gate_set} holds only Cliffords. Add 't' to it, or "
                "pass an epsilon that the nearest Clifford meets."
            )
    elif is_within_clifford_t(gate_set, qubit_count(matrix)) and not as_clifford_t(matrix):
        raise OutsideCliffordTError("The target's entries are not those of a Clifford+T circuit.")
