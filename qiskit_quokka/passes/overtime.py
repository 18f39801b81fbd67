"""A circuit with rotations left in it is no answer, so a few are finished past the deadline. Many are refused."""

from ..errors import OutOfBudgetError
from ..limits import Deadline

_MOST_LATE_ROTATIONS = 200
_QUICK_SECONDS = 0.01
"""About what one rotation takes with no search."""


def check_time(deadline: Deadline, rotations: int) -> None:
    """``rotations`` are the distinct ones that are still to be approximated."""
    if rotations > _MOST_LATE_ROTATIONS and deadline.passed:
        raise OutOfBudgetError(
            f"The timeout ended with {rotations} rotations or more still to approximate; raise timeout, by about a "
            f"second for every {1 / _QUICK_SECONDS:.0f} rotations."
        )


def leaving_time_for(rotations: int, deadline: Deadline) -> Deadline:
    """When searching must end, if so many are to be finished without it."""
    return Deadline(deadline.at - rotations * _QUICK_SECONDS)


def is_within_reach(rotations: int, deadline: Deadline) -> bool:
    return not leaving_time_for(rotations - _MOST_LATE_ROTATIONS, deadline).passed
