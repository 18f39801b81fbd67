"""The errors that the package raises."""

from collections.abc import Iterable
from difflib import get_close_matches

from qiskit.transpiler.exceptions import TranspilerError


class QuokkaError(TranspilerError):
    """The base of all of the package's errors. It is a ``TranspilerError``.

    Example:
        >>> from qiskit_quokka import QuokkaError, synthesize
        >>> try:
        ...     synthesize([[1, 1], [0, 1]])
        ... except QuokkaError as error:
        ...     print(type(error).__name__)
        InvalidInputError
    """

    def __str__(self) -> str:
        return str(self.message)  # Qiskit's own adds quotes and escapes


class InvalidInputError(QuokkaError, ValueError):
    """A target or an option that the caller must correct. It is also a ``ValueError``.

    Example:
        >>> from qiskit_quokka import generate_quokka_pass_manager
        >>> generate_quokka_pass_manager(objective="tcount")
        Traceback (most recent call last):
        qiskit_quokka.errors.InvalidInputError: Unknown objective 'tcount'; did you mean 't_count'? ...
    """


class ImpossibleError(QuokkaError):
    """No circuit of any depth over the gate set is the target, or near enough. Most often, ``epsilon`` is missing.

    Example:
        >>> from qiskit.circuit.library import RZGate
        >>> from qiskit_quokka import synthesize
        >>> synthesize(RZGate(0.3))
        Traceback (most recent call last):
        qiskit_quokka.errors.ImpossibleError: ...epsilon...
    """


class OutOfBudgetError(QuokkaError):
    """A limit on time, memory, work or depth ended the search, and there is no other answer.

    Args:
        message: Which limit it was.
        lower_bound: The least value of the objective that is not ruled out. It is kept as an attribute.

    Example:
        >>> from qiskit.circuit.library import SwapGate
        >>> from qiskit_quokka import OutOfBudgetError, synthesize
        >>> try:
        ...     synthesize(SwapGate(), max_depth=2)
        ... except OutOfBudgetError as error:
        ...     print(error.lower_bound)
        3
    """

    def __init__(self, message: str, lower_bound: int = 0) -> None:
        super().__init__(message)
        self.lower_bound = lower_bound


class SolverError(QuokkaError):
    """The solver could not be started, died, or gave an answer that failed its check.

    Example:
        The program ``false`` is no d4Max, and ends with no answer.

        >>> from shutil import which
        >>> from qiskit.circuit.library import SwapGate
        >>> from qiskit_quokka import synthesize
        >>> synthesize(SwapGate(), solver=which("false"))
        Traceback (most recent call last):
        qiskit_quokka.errors.SolverError: ...
    """


class VerificationError(QuokkaError):
    """``verify=True`` found that a pass broke its promise. It is a fault of the package, and not of the input.

    Example:
        >>> from qiskit.synthesis import synth_qft_full
        >>> from qiskit_quokka import QuokkaResynthesis, VerificationError
        >>> try:
        ...     compiled = QuokkaResynthesis(epsilon=1e-4, verify=True)(synth_qft_full(3))
        ... except VerificationError as error:
        ...     print("Please report this:", error)
    """


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InvalidInputError:
    """An error that names the nearest of the known names."""
    names = sorted(known)
    nearest = get_close_matches(str(name).lower(), names, n=1, cutoff=0)[0]
    choices = f" The choices are: {', '.join(names)}." if len(names) <= 16 else ""
    return InvalidInputError(f"Unknown {kind} {name!r}; did you mean {nearest!r}?{choices}")
