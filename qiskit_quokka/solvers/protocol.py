"""What a back end is asked, and how its answer, in d4Max's format, is read."""

import cmath
from dataclasses import dataclass
from typing import Protocol

from ..algebra.tolerances import COUNTING_INFIDELITY
from ..errors import SolverError
from ..limits import Limit


@dataclass(frozen=True)
class Request:
    """A back end needs the first four fields. The limits after them are hints."""

    dimacs: str
    modulus: bool
    threshold: float | None
    timeout: float
    work: float | None = None
    memory_limit: float | None = None
    threads: int | None = None
    parts: tuple[str, str] | None = None
    """The same formula as a first part that many requests share, and the rest. Only for ``keeps_first_parts``."""

    def d4max_flags(self) -> list[str]:
        flags = ["--complex", str(int(self.modulus))]
        if self.threshold is not None:
            flags += ["--threshold", f"{self.threshold:.17f}" + (" 0" if self.modulus else "")]
        return flags


class Backend(Protocol):
    def solve(self, request: Request) -> str:
        """Gives what d4Max would print, or raises TimeoutError."""


@dataclass
class Reply:
    value: complex | None = None
    """None if there is no model, none reaches the threshold, or a limit was hit."""
    true_variables: frozenset[int] = frozenset()
    limit: Limit | None = None
    bound: int | None = None
    """Fewer layers than this cannot reach the threshold."""
    exhausted: bool = False
    """Nor can any number of layers."""

    def reaches(self, request: Request) -> bool:
        if self.value is None or request.threshold is None:
            return False
        score = abs(self.value) if request.modulus else self.value.real
        # A fidelity may be the square of a count, which doubles its relative error.
        return score >= request.threshold - COUNTING_INFIDELITY / 2 * abs(request.threshold)


def _parse(text: str) -> Reply:
    reply, is_complete = Reply(), False
    for line in text.splitlines():
        kind, _, rest = line.strip().partition(" ")
        name, _, setting = rest.partition("=")
        if kind == "v":
            reply.true_variables = frozenset(literal for literal in map(int, rest.split()) if literal > 0)
        elif kind in ("o", "t"):
            reply.value = complex(rest.replace(" ", "").replace("+-", "-").replace("i", "j"))
            is_complete = cmath.isfinite(reply.value)
        elif kind == "s" and rest.startswith(("UNSAT", "BELOW")):
            is_complete = True
        elif kind == "c" and name == "limit":
            reply.limit, is_complete = Limit(setting), True
        elif kind == "c" and name == "bound":
            reply.bound = int(setting)
        elif kind == "c" and name == "exhausted":
            reply.exhausted = True
    if not is_complete:
        raise ValueError("it has no result")
    return reply


def ask(backend: Backend, request: Request) -> Reply:
    if request.timeout <= 0:
        return Reply(limit=Limit.TIME)
    try:
        text = backend.solve(request)
    except TimeoutError:
        return Reply(limit=Limit.TIME)
    try:
        return _parse(text)
    except ValueError as error:
        raise SolverError(
            f"The solver's output is not in d4Max's format ({error}); check the option solver. It ends: {text[-200:]!r}"
        ) from error
