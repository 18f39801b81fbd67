"""The method for the preparation of a state: the circuit is run on a vector."""

import numpy as np
from qiskit import circuit as qk
from qiskit.circuit.library import Isometry, StatePreparation

from ...algebra.linalg import apply
from ...ir.operations import State
from ...ir.trail import Piece
from .context import Context
from .dense import angle_between
from .meaning import matrices_of

_MOST_WORK = 1e9
"""Gates times entries, which is some seconds."""
_MOST_ENTRIES = 2**22
"""They take 64 MB."""


def is_state_of(state: State, source: qk.Operation) -> bool:
    if source is not state.source:  # it says what happens to the other inputs
        return False
    if type(source) is Isometry:
        return np.array_equal(source.iso_data, state.amplitudes[:, None])
    is_forward = type(source) is StatePreparation and source.name == "state_preparation"
    return is_forward and np.array_equal(source.params, state.amplitudes)


def by_state_vector(piece: Piece, context: Context) -> float | None:
    if len(piece.before.operations) != 1 or not isinstance(state := piece.before.operations[0], State):
        return None
    if not piece.zeros.issuperset(state.wires) or (gates := matrices_of(piece.after, context.gate_set)) is None:
        return None
    spares = {wire for _, wires in gates for wire in wires}.difference(state.wires)
    borrowed = sorted(spares - piece.zeros)
    places = {wire: place for place, wire in enumerate([*state.wires, *borrowed, *sorted(spares & piece.zeros)])}
    rows, columns = 2 ** len(places), 2 ** len(borrowed)
    if rows * columns > min(_MOST_ENTRIES, _MOST_WORK / (1 + len(gates))):
        return None
    amplitudes = state.amplitudes[:, None] / np.linalg.norm(state.amplitudes)
    start, wanted = (
        np.kron(np.eye(rows // len(amplitudes), columns), own).astype(np.complex128)
        for own in (np.eye(len(amplitudes), 1), amplitudes)
    )
    placed = [(matrix, tuple(places[wire] for wire in wires)) for matrix, wires in gates]
    return angle_between(wanted, apply(placed, start, len(places)))
