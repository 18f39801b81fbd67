"""Gates under any number of controls, as small gates.

The constructions are those of Barenco et al., "Elementary gates for quantum computation". They borrow one ancilla,
in any state, and restore it. So they give U ⊗ I, which has the same fidelity as U.
"""

import numpy as np
from qiskit.quantum_info import Operator

from ..algebra.linalg import Matrix, Placed
from ..frontend.flattening import MAX_SMALL_QUBITS
from ..ir.circuit import Wires
from ..ir.gates import standard_gates
from .tolerances import ADJOINT_ENTRY

_X_BY_CONTROLS = [np.array(standard_gates()[name].to_matrix()) for name in ("x", "cx", "ccx")]
_SWAP = np.array(standard_gates()["swap"].to_matrix())


def controlled_x(*qubits: int) -> Placed:
    """An X on the last of up to three qubits, where the others are 1."""
    return _X_BY_CONTROLS[len(qubits) - 1], qubits


def swap(first: int, second: int) -> Placed:
    return _SWAP, (first, second)


def _ladder(controls: Wires, target: int, borrowed: Wires) -> list[Placed]:
    """Borrows two qubits fewer than there are controls."""
    if len(controls) < MAX_SMALL_QUBITS:
        return [controlled_x(*controls, target)]
    rungs = [controlled_x(controls[i + 2], borrowed[i], borrowed[i + 1]) for i in range(len(controls) - 3)]
    top = controlled_x(controls[-1], borrowed[len(controls) - 3], target)
    return [top, *reversed(rungs), controlled_x(*controls[:2], borrowed[0]), *rungs] * 2


def _multi_controlled_x(controls: Wires, target: int, ancilla: int) -> list[Placed]:
    """Each half of the controls borrows the other."""
    if len(controls) < MAX_SMALL_QUBITS:
        return [controlled_x(*controls, target)]
    middle = len(controls) // 2 + 1
    first, second = controls[:middle], controls[middle:]
    return (_ladder((*second, ancilla), target, first) + _ladder(first, ancilla, (*second, target))) * 2


def _as_one_matrix(matrix: Matrix, controls: Wires, targets: Wires) -> Placed:
    whole = np.eye(len(matrix) << len(controls), dtype=np.complex128)
    active = slice(2 ** len(controls) - 1, None, 2 ** len(controls))
    whole[active, active] = matrix
    return whole, controls + targets


def is_involution(matrix: Matrix) -> bool:
    return bool(np.abs(matrix - matrix.conj().T).max() < ADJOINT_ENTRY)


def _with_controls(gate: Placed, controls: Wires, ancilla: int) -> list[Placed]:
    matrix, targets = gate
    if not targets:  # a global phase becomes a phase gate on a control
        matrix, targets, controls = np.diag([1, matrix[0, 0]]), controls[-1:], controls[:-1]
    if len(targets) <= MAX_SMALL_QUBITS and np.array_equal(matrix, _X_BY_CONTROLS[len(targets) - 1]):
        return _multi_controlled_x(controls + targets[:-1], targets[-1], ancilla)
    if len(controls) <= 1 or len(controls + targets) <= MAX_SMALL_QUBITS:
        return [_as_one_matrix(matrix, controls, targets)]
    if is_involution(matrix):
        return [_as_one_matrix(matrix, (ancilla,), targets), *_multi_controlled_x(controls, ancilla, targets[0])] * 2
    gates: list[Placed] = []
    while len(controls) > 1:
        matrix, controls, last = Operator(matrix).power(0.5).data, controls[:-1], controls[-1]
        toggle = _multi_controlled_x(controls, last, ancilla)
        for root in (matrix, matrix.conj().T):
            gates += [_as_one_matrix(root, (last,), targets), *toggle]
    return [*gates, _as_one_matrix(matrix, controls, targets)]


def controlled(gates: list[Placed], controls: Wires, state: int, ancilla: int) -> list[Placed]:
    """The gates act where the controls hold the bits of ``state``. They must not use ``ancilla``."""
    open_controls = [controlled_x(qubit) for place, qubit in enumerate(controls) if not state >> place & 1]
    return [
        *open_controls,
        *(part for gate in gates for part in _with_controls(gate, controls, ancilla)),
        *open_controls,
    ]
