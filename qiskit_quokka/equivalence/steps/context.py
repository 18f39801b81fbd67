"""What a method is: a function that measures how far the two circuits of a piece are apart.

The distance is an angle: half the arc that holds the eigenvalues of A†B, which for one qubit is arcsin √infidelity. It
bounds how far any allowed input is turned, so it adds up over pieces and steps, on clean inputs too.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ...ir.gate_set import GateSet
from ...ir.trail import Piece
from ...limits import Deadline
from ...options import EquivalenceOptions
from .contents import Contents

DIFFERENT = math.inf
"""The answer of a method that has proven a difference where there may be none."""
METHOD_ROUNDING_ANGLE = 1e-10
"""The most that a method gives for two equal circuits."""


@dataclass(frozen=True)
class Context:
    gate_set: GateSet
    """It has the matrices of the user's own gates."""
    options: EquivalenceOptions
    deadline: Deadline
    contents: Contents
    error_of: Callable[[Piece], float | None]
    """For a method that splits its question: it goes through the trail and all the methods, once for equal pieces."""


Method = Callable[[Piece, Context], float | None]
"""Gives an upper bound on the angle, on the inputs in which the piece's zeros are 0. None where it cannot tell."""
