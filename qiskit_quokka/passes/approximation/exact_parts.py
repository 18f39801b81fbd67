"""Finds the exact blocks of a circuit that has true rotations too, so that only those are left to approximate."""

from ...ir.circuit import Circuit
from ..exact_blocks.sweep import Swept, Tally, sweep
from ..gate_synthesis import EIGHT_DIGITS_INFIDELITY
from .prices import Prices

_MOST_LEFT = 0.8
"""Times the inexact runs that the other ways leave. The sweep moves true rotations too, so it must gain clearly."""
_HOPELESS_SHARE, _HEAD_START = 0.5, 14
"""It gives up once that share of the inexact runs so far stays, and so many more: true rotations often come first."""
_NEGLIGIBLE = 0.1  # of a share


def with_exact_parts(circuit: Circuit, prices: Prices, runs_otherwise: int) -> Swept | None:
    """None unless it leaves clearly fewer inexact runs than so many."""

    def gives_up(tally: Tally) -> bool:
        return tally.left >= min(_MOST_LEFT * runs_otherwise, _HOPELESS_SHARE * tally.given + _HEAD_START)

    swept = sweep(circuit, min(EIGHT_DIGITS_INFIDELITY, prices.share**2), gives_up)
    if swept and prices.is_pooled and swept.deviation > _NEGLIGIBLE * prices.share * runs_otherwise:
        return None
    return swept
