"""Core gates for a Clifford+T state that is too deep for the optimal search.

The kernel that peels wide unitaries takes π/8 rotations off its Pauli expectations, until a stabiliser state is left.
"""

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, qubit_count
from ..algebra.ring import reflection_about
from ..algebra.transfer import expectations
from ..ir.circuit import Gate
from ..ir.core import CORE, GATES_FOR_X, inverse_of
from ..ir.pauli import IDENTITY, PauliString, set_bits
from ..kernels.rotations import peel_rotations
from ..limits import Deadline
from .reductions import gates_for_layers, to_diagonal

_BEAM_WIDTHS = (4, 64, 512)  # a wider beam is slower, and is tried only where a narrower one fails
_WORK = 2e8
"""In pairs of terms, for each beam."""
_EXPECTATION_SLACK = 1e-9
"""An expectation this near to ±1 is a stabiliser's. It leaves room for the rounding of thousands of gates."""


def _stabilisers(state: Matrix) -> list[PauliString]:
    """Without their signs."""
    sizes = np.abs(pauli_basis.coefficients(np.outer(state, state.conj())[None])[0]) * len(state)
    return [PauliString.from_dense_index(row) for row in np.flatnonzero(sizes > 1 - _EXPECTATION_SLACK).tolist()]


def _factor_count(string: PauliString) -> int:
    """Of single X and Z. A string with fewer takes fewer gates."""
    return string.x.bit_count() + string.z.bit_count()


def _to_zero(stabiliser_state: Matrix) -> list[Gate]:
    width = qubit_count(stabiliser_state)
    spanned, independent = {IDENTITY}, []
    for string in sorted(_stabilisers(stabiliser_state), key=_factor_count):
        if string not in spanned:
            independent.append(string)
            spanned |= {each.times(string).unsigned() for each in spanned}
    gates = to_diagonal(independent, width)
    ones = int(np.abs(CORE.matrix_of(gates, width) @ stabiliser_state).argmax())
    return gates + [Gate(key, (qubit,)) for qubit in set_bits(ones) for key in GATES_FOR_X]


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
        gates = gates_for_layers([[string] for string in strings], width)
        rest = CORE.matrix_of(gates, width) @ state
        if len(_stabilisers(rest)) == len(state):
            return inverse_of(gates + _to_zero(rest))
    return None
