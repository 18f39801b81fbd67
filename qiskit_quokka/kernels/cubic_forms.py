"""Commuting rotations that are a product of CCZ gates, as a cubic form over GF(2) whose rank can be lowered.

native/kernels/src/tcount/flip_graph.hpp explains the search.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..limits import Deadline
from . import calling as kernels
from .rotation_lists import RotationList

Ccz = tuple[int, int, int]
"""A CCZ gate on three parities. Each has a bit for each of up to 64 variables."""

_CCZ = np.dtype((np.uint64, 3))


def cubic_form(rotations: RotationList) -> list[Ccz]:
    """The monomials of a large group that is a product of CCZ gates, up to a Clifford. Empty if none is found."""
    return _read(kernels.call("find_cubic_form", *rotations.for_kernel, is_brief=True))


def walk_flip_graph(terms: Sequence[Ccz], *, seed: int, steps: int, deadline: Deadline) -> list[Ccz]:
    """The fewest CCZ gates that one random walk finds, whose product is the same up to CZ and Z gates.

    The walk gets much further if no variable occurs in two of the three places.
    """
    return _read(kernels.call("lower_rank", _packed(terms), seed, steps, deadline=deadline))


def with_cubic_form(rotations: RotationList, terms: Sequence[Ccz]) -> RotationList:
    """An equal list, in which the group of `cubic_form` has seven rotations for each term, less those that cancel.

    The list stays as it is if those are more than TODD takes at once.
    """
    outputs = kernels.call("rewrite_cubic_form", *rotations.for_kernel, _packed(terms), is_brief=True)
    return RotationList.read(rotations.source, outputs)


def _packed(terms: Sequence[Ccz]) -> NDArray[np.uint64]:
    return np.array(terms, np.uint64).reshape(len(terms), 3)


def _read(outputs: kernels.Outputs) -> list[Ccz]:
    return [(a, b, c) for a, b, c in outputs.array(_CCZ).tolist()]
