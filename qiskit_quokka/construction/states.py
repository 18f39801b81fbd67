"""Core gates for a Clifford+T state that is too deep for the optimal search.

The kernel that peels wide unitaries takes π/8 rotations off its Pauli expectations, until a stabiliser state is left.
"""

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, qubit_count
from ..algebra.ring import reflection_about
from ..algebra.transfer import expectations
from ..ir.circuit import Gate
from ..ir.core import CORE, inverse_of
from ..kernels.rotations import peel_rotations
from ..limits import Deadline
from .reductions import gates_for_layers, to_diagonal

_BEAM_WIDTHS = (4, 64, 512)
_WORK = 2e8
"""In pairs of terms, for each beam."""


def _stabilisers(state: Matrix) -> list[int]:
    sizes = np.abs(pauli_basis.coefficients(np.outer(state, state.conj())[None])[0]) * len(state)
    return [int(string) for string in np.flatnonzero(sizes > 1 - 1e-9)]


def _to_zero(stabiliser_state: Matrix) -> list[Gate]:
    width = qubit_count(stabiliser_state)
    spanned, independent = {0}, []
    for string in sorted(_stabilisers(stabiliser_state), key=int.bit_count):  # short strings take few gates
        if string not in spanned:
            independent.append(string)
            spanned |= {each ^ string for each in spanned}
    gates = to_diagonal(independent, width)
    ones = int(np.abs(CORE.matrix_of(gates, width) @ stabiliser_state).argmax())
    return gates + [Gate(key, (qubit,)) for qubit in range(width) if ones >> qubit & 1 for key in ("h", "s", "s", "h")]


def state_gates(state: Matrix, deadline: Deadline) -> list[Gate] | None:
    """They make the state from |0…0⟩, up to a phase. None if the beam search fails or time runs out."""
    width, reflection = qubit_count(state), reflection_about(state)
    column = expectations(reflection) if reflection else None
    if column is None:
        return None
    for beam_width in _BEAM_WIDTHS:
        try:
            strings = peel_rotations(column, width=width, beam_width=beam_width, work=_WORK, deadline=deadline)
        except TimeoutError:
            return None
        gates, _ = gates_for_layers([[string] for string in strings], CORE.matrix_of([], width))
        rest = CORE.matrix_of(gates, width) @ state
        if len(_stabilisers(rest)) == len(state):
            return inverse_of(gates + _to_zero(rest))
    return None
