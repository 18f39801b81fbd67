"""A rotation about a Pauli string, as a rotation about Z on one qubit between Cliffords."""

from itertools import pairwise

from ..ir.circuit import Circuit, Gate
from ..ir.operations import Operation, PauliRotation
from ..ir.pauli import PauliString

_TO_Z = {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}
_FROM_Z = {"X": ("h",), "Y": ("h", "s"), "Z": ()}


def through_one_qubit(rotation: PauliRotation) -> Circuit:
    """A ladder of CX gathers the parity on the last qubit of the string."""
    letters = {rotation.wires[qubit]: rotation.pauli.letter(qubit) for qubit in rotation.pauli.support}
    ladder = [Gate("cx", pair) for pair in pairwise(letters)]
    angle = -rotation.angle if rotation.pauli.is_negative else rotation.angle
    operations: list[Operation] = [Gate(key, (wire,)) for wire, letter in letters.items() for key in _TO_Z[letter]]
    operations += [*ladder, PauliRotation((list(letters)[-1],), PauliString.from_label("Z"), angle), *reversed(ladder)]
    operations += [Gate(key, (wire,)) for wire, letter in letters.items() for key in _FROM_Z[letter]]
    return Circuit(operations, rotation.phase)
