"""Picks the way to tell how near a miter is to the identity."""

from ..limits import Deadline
from ..model.flattening import Placed
from ..options import EquivalenceOptions
from .counting import Counter


def is_near_identity(gates: list[Placed], width: int, options: EquivalenceOptions, deadline: Deadline) -> bool:
    return Counter(gates, width, options, deadline).is_near_identity()


def infidelity_of(gates: list[Placed], width: int, options: EquivalenceOptions, deadline: Deadline) -> float:
    return Counter(gates, width, options, deadline).infidelity()
