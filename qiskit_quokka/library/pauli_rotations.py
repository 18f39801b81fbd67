"""A rotation about a Pauli string, as a rotation about Z on one qubit between Cliffords."""

from itertools import pairwise

from ..ir.circuit import Circuit
from ..ir.operations import PauliRotation
from .gates import Operations, cx, on_one, rz, within

_TO_Z = {"X": ("h",), "Y": ("sdg", "h"), "Z": ()}


def onto_one_qubit(rotation: PauliRotation) -> tuple[Operations, PauliRotation]:
    """The Cliffords, whose ladder of CX gathers the parity on the string's last qubit, and the rotation there."""
    letters = {rotation.wires[qubit]: rotation.pauli.letter(qubit) for qubit in rotation.pauli.support}
    to_z = [gate for wire, letter in letters.items() for gate in on_one(_TO_Z[letter], wire)]
    angle = -rotation.angle if rotation.pauli.is_negative else rotation.angle
    return [*to_z, *(cx(*pair) for pair in pairwise(letters))], rz(angle, list(letters)[-1])


def through_one_qubit(rotation: PauliRotation) -> Circuit:
    to_z, about_z = onto_one_qubit(rotation)
    return Circuit(within(to_z, [about_z]), rotation.phase)
