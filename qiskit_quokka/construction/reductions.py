"""Clifford gates that turn given Pauli strings into single letters on single qubits."""

from collections.abc import Collection, Iterable, Sequence

from ..algebra.linalg import Matrix, qubit_count
from ..ir.circuit import Gate
from ..ir.clifford import CliffordFrame
from ..ir.core import CORE
from ..ir.pauli import PauliString

_GATES_TO_Z = {"X": ("h",), "Z": (), "Y": ("s", "h")}


def append_gates(frame: CliffordFrame, gates: Iterable[Gate]) -> None:
    """For H, S and CX, of which every reduction is made."""
    for gate in gates:
        if gate.key == "cx":
            frame.append_cx(*gate.wires)
        else:
            {"h": frame.append_h, "s": frame.append_s}[gate.key](*gate.wires)


def remainder_after(gates: Iterable[Gate], matrix: Matrix) -> Matrix:
    """What must follow the core gates to make the matrix."""
    return matrix @ CORE.matrix_of(gates, qubit_count(matrix)).conj().T


def _gather(string: PauliString, pivot: int) -> list[Gate]:
    """Turns the string into a Z on the pivot, which is one of its qubits. A Z on any other stays as it is."""
    gates = [Gate(key, (qubit,)) for qubit in string.support for key in _GATES_TO_Z[string.letter(qubit)]]
    return gates + [Gate("cx", (qubit, pivot)) for qubit in string.support if qubit != pivot]


def _to_single_z(string: PauliString, taken: Collection[int]) -> tuple[list[Gate], int]:
    """Also gives the qubit. The string commutes with a Z on each taken qubit, and is no product of those."""
    pivot = max(qubit for qubit in string.support if qubit not in taken)
    return _gather(string, pivot), pivot


def _diagonalise(strings: Iterable[PauliString], frame: CliffordFrame) -> tuple[list[Gate], dict[int, PauliString]]:
    """Appends gates to the frame until each string's image is a single Z. Gives them, and each qubit's string."""
    gates: list[Gate] = []
    pivots: dict[int, PauliString] = {}
    for string in strings:
        reduction, pivot = _to_single_z(frame.image(string), pivots)
        append_gates(frame, reduction)
        gates += reduction
        pivots[pivot] = string
    return gates, pivots


def to_diagonal(strings: Sequence[PauliString], width: int) -> list[Gate]:
    """Turns independent strings that commute into a Z each, on different qubits."""
    gates, _ = _diagonalise(strings, CliffordFrame.identity(width))
    return gates


def pair_to_last_qubit(first: PauliString, second: PauliString, width: int) -> list[Gate]:
    """Turns two strings that anticommute into X and Z on the last qubit, up to their signs."""
    last = width - 1
    gates, pivot = _to_single_z(first, ())
    if pivot != last:
        gates += [Gate("cx", (last, pivot)), Gate("cx", (pivot, last))]
    gates.append(Gate("h", (last,)))
    frame = CliffordFrame.identity(width)
    append_gates(frame, gates)
    # The first is now an X there, so the second has a Z or a Y there. Neither H S H nor a CX onto it moves that X.
    if frame.image(second).letter(last) == "Y":
        y_to_z = [Gate(key, (last,)) for key in ("h", "s", "h")]
        append_gates(frame, y_to_z)
        gates += y_to_z
    return gates + _gather(frame.image(second), last)


def gates_for_layers(layers: Iterable[Sequence[PauliString]], width: int) -> list[Gate]:
    """The layers of π/8 rotations and then some Clifford, with each layer's T gates side by side."""
    gates: list[Gate] = []
    frame = CliffordFrame.identity(width)  # the gates so far are this Clifford after the rotations so far
    for layer in layers:
        reduction, pivots = _diagonalise(layer, frame)
        gates += reduction
        gates += [Gate("tdg" if frame.image(axis).is_negative else "t", (pivot,)) for pivot, axis in pivots.items()]
    return gates
