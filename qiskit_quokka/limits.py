"""What can end a job before it is done."""

import math
import time
from dataclasses import dataclass
from enum import Enum
from typing import Any


class Limit(Enum):
    """The values are the solver's names for them."""

    TIME = "time"
    MEMORY = "memory"
    WORK = "work"
    DEPTH = "depth"


@dataclass(frozen=True)
class Deadline:
    """A point in time that a job must not pass."""

    at: float = math.inf

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        return cls(math.inf if seconds is None else time.monotonic() + seconds)

    @property
    def remaining(self) -> float:
        return max(0.0, self.at - time.monotonic())

    @property
    def passed(self) -> bool:
        return time.monotonic() >= self.at

    def share(self, fraction: float) -> "Deadline":
        """The point at which this much of the remaining time is spent."""
        return Deadline.after(self.remaining * fraction)

    def within(self, seconds: float) -> "Deadline":
        return Deadline.after(min(self.remaining, seconds))

    def __reduce__(self) -> tuple[Any, ...]:
        """Another machine has another monotonic clock, so a deadline travels by the calendar."""
        return _at_calendar_time, (time.time() + self.remaining,)


def _at_calendar_time(seconds: float) -> Deadline:
    return Deadline.after(seconds - time.time())


NO_DEADLINE = Deadline()
