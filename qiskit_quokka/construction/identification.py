"""Finds the deep one-qubit sequence that a matrix's digits identify.

Rounding each entry to the ring uses its own digits alone, so eight of them show about 50 T gates. All entries together
show more: there are 72·2ᵗ unitaries with up to t T gates, and a share of about δ³ of them lies within δ of a matrix.
"""

import math

from ..algebra.linalg import Matrix, qubit_count
from ..algebra.quaternions import Quaternion
from ..algebra.ring import t_gates_shown
from ..ir.circuit import Gate
from ..limits import NO_DEADLINE
from ..search.lattice import FINEST_DISTANCE, Level, first_near_level
from ..search.normal_form import core_normal_forms

_FALSE_MATCH_CHANCE = 1e-3
"""That a matrix which is no such sequence lies as near to one. It sets the greatest T-count that is searched."""
_WORK_PER_T_COUNT = 1e5


def _search(matrix: Matrix, noise: float) -> Level:
    target, normal_forms = Quaternion.of(matrix), core_normal_forms()
    distance = max(2 * noise, FINEST_DISTANCE)
    near_share = 8 / (3 * math.pi) * distance**3
    most = int(math.log2(_FALSE_MATCH_CHANCE / (72 * near_share)))
    return first_near_level(target, distance, normal_forms, range(most + 1), _WORK_PER_T_COUNT, NO_DEADLINE)


def identified_gates(matrix: Matrix, noise: float) -> list[Gate] | None:
    """Over the core gates, for a matrix whose entries are off by ``noise`` at most."""
    nearby = _search(matrix, noise).cheapest if qubit_count(matrix) == 1 else None
    return nearby.gates if nearby else None


def t_gates_ruled_out(matrix: Matrix, noise: float) -> int:
    """Given that none was found: every circuit of up to so many T gates is further off than the noise."""
    if qubit_count(matrix) == 1:
        return _search(matrix, noise).t_count - 1
    return t_gates_shown(qubit_count(matrix), noise)
