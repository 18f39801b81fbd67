"""The errors that the package raises."""

from collections.abc import Iterable
from difflib import get_close_matches

from qiskit.transpiler.exceptions import TranspilerError


class QuokkaError(TranspilerError):
    """The base of all of the package's errors."""

    def __str__(self) -> str:
        return str(self.message)  # Qiskit's own adds quotes and escapes


class InvalidInputError(QuokkaError, ValueError):
    """A target or an option that the caller must correct."""


class ImpossibleError(QuokkaError):
    """No circuit of any depth over the gate set is the target, or near enough."""


class OutOfBudgetError(QuokkaError):
    """A limit on time, memory, work or depth ended the search. ``lower_bound`` bounds the objective."""

    def __init__(self, message: str, lower_bound: int = 0) -> None:
        super().__init__(message)
        self.lower_bound = lower_bound


class SolverError(QuokkaError):
    """The solver could not be started, died, or gave an answer that failed its check."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InvalidInputError:
    """An error that names the nearest of the known names."""
    names = sorted(known)
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0)[0]
    choices = f" The choices are: {', '.join(names)}." if len(names) <= 16 else ""
    return InvalidInputError(f"Unknown {kind} {name!r}; did you mean {nearest!r}?{choices}")
