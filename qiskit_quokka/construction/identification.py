"""Finds the deep one-qubit word that a matrix's digits identify.

Rounding each entry to the ring uses its own digits alone, so eight of them show about 50 T gates. All entries together
show more: there are 72·2ᵗ unitaries with up to t T gates, and a share of about δ³ of them lies within δ of a matrix.
"""

import math

from ..limits import NO_DEADLINE
from ..model.core import CORE
from ..model.linalg import Matrix, qubit_count
from ..model.quaternions import Quaternion
from ..model.ring import t_gates_shown
from ..model.words import Step
from ..search.lattice import FINEST_DISTANCE, Level, first_near_level
from ..search.spelling import speller_for

_CHANCE_OF_A_STRANGER = 1e-3
_WORK_PER_T_COUNT = 1e5


def _search(matrix: Matrix, noise: float) -> Level:
    speller = speller_for(CORE)
    assert speller
    distance = max(2 * noise, FINEST_DISTANCE)
    near_share = 8 / (3 * math.pi) * distance**3
    most = int(math.log2(_CHANCE_OF_A_STRANGER / (72 * near_share)))
    return first_near_level(Quaternion.of(matrix), distance, speller, range(most + 1), _WORK_PER_T_COUNT, NO_DEADLINE)


def identified_steps(matrix: Matrix, noise: float) -> list[Step] | None:
    """Over the core gates, for a matrix whose entries are off by ``noise`` at most."""
    word = _search(matrix, noise).cheapest if qubit_count(matrix) == 1 else None
    return word.steps if word else None


def t_gates_ruled_out(matrix: Matrix, noise: float) -> int:
    """For a matrix that has no word: every circuit of up to so many T gates differs from it by more than the noise."""
    if qubit_count(matrix) == 1:
        return _search(matrix, noise).t_count - 1
    return t_gates_shown(qubit_count(matrix), noise)
