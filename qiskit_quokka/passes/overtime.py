"""A circuit with rotations left in it is no answer, so they are finished past the deadline, by the quickest route.

Only what would overrun by very much is refused.
"""

from ..errors import OutOfBudgetError
from ..limits import Deadline

_MOST_LATE_SECONDS = 30.0
_COARSE_SECONDS, _FINE_SECONDS = 0.002, 0.02
"""About what one rotation takes: by the first sequence that the lattice search finds, and by gridsynth."""
_FINEST_COARSE_DISTANCE = 1e-7
_SECONDS_PER_ENTRY, _MOST_LATE_ENTRIES = 0.01, 200
"""For a circuit that is built from a matrix, with about one rotation for each entry."""


def _seconds_for(rotations: int, distance: float) -> float:
    return rotations * (_COARSE_SECONDS if distance >= _FINEST_COARSE_DISTANCE else _FINE_SECONDS)


def check_time(deadline: Deadline, rotations: int, distance: float = 1.0) -> None:
    """``rotations`` are the distinct ones that are still to be approximated, each within about ``distance``."""
    seconds = _seconds_for(rotations, distance)
    if seconds > _MOST_LATE_SECONDS and deadline.passed:
        raise OutOfBudgetError(
            f"The timeout ended with {rotations} rotations or more still to approximate; raise timeout, by at least "
            f"{seconds:.0f} seconds."
        )


def leaving_time_for(rotations: int, distance: float, deadline: Deadline) -> Deadline:
    """When searching must end, if so many are to be finished by the quickest route."""
    return Deadline(deadline.at - _seconds_for(rotations, distance))


def is_within_reach(entries: int, deadline: Deadline) -> bool:
    return not Deadline(deadline.at - (entries - _MOST_LATE_ENTRIES) * _SECONDS_PER_ENTRY).passed
