"""The public functions: is one circuit the other, and how near is it?"""

from typing import Any

from ..errors import InvalidInputError
from ..limits import Deadline
from ..model.target import Target, TargetLike
from ..options import EquivalenceOptions
from .decision import infidelity_of, is_near_identity
from .miter import miter


def equivalent(a: TargetLike, b: TargetLike, epsilon: float = 0.0, encoding: str = "auto", **options: Any) -> bool:
    """Whether two circuits, gates or matrices are equal up to a phase, to within the infidelity ``epsilon``.

    ``encoding`` is "auto", "cb", "pb", "pb-linear" or "pb-linear-cyclic". The linear ones bound the infidelity, and
    where ``epsilon`` lies between their bounds, a cyclic count decides. ``options`` are ``timeout`` (none by default),
    ``solver``, ``memory_limit`` and ``threads``, as for :func:`synthesize`.
    """
    checked = EquivalenceOptions.from_keywords({"epsilon": epsilon, "encoding": encoding, **options})
    deadline = Deadline.after(checked.timeout)
    return is_near_identity(*miter(Target(a), Target(b)), checked, deadline)


def fidelity(a: TargetLike, b: TargetLike, encoding: str = "auto", **options: Any) -> float:
    """|tr(A†B)|² / 4ⁿ. ``encoding`` is "auto", "cb" or "pb", and ``options`` are those of :func:`equivalent`."""
    checked = EquivalenceOptions.from_keywords({"encoding": encoding, **options})
    if "linear" in checked.encoding or "epsilon" in options:
        wrong = "epsilon" if "epsilon" in options else f"the encoding {encoding!r}"
        raise InvalidInputError(f"A fidelity needs 'cb' or 'pb' and no tolerance; {wrong} is for equivalent().")
    deadline = Deadline.after(checked.timeout)
    return 1 - infidelity_of(*miter(Target(a), Target(b)), checked, deadline)
