"""Equivalence and fidelity by weighted model counting. No circuit's full matrix is built."""

from typing import Any

from ..encoding.checks import Check, cyclic_formula, linear_formula
from ..encoding.formula import Formula
from ..errors import InvalidInputError, OutOfBudgetError, SolverError
from ..limits import Deadline
from ..model.target import Target, TargetLike
from ..options import EquivalenceOptions
from ..solvers.protocol import Request, ask
from ..solvers.registry import find_backend
from .miter import miter


class _Comparison:
    def __init__(self, a: TargetLike, b: TargetLike, options: EquivalenceOptions) -> None:
        self.options, self.deadline, self.backend = (
            options,
            Deadline.after(options.timeout),
            find_backend(options.solver),
        )
        self.gates, self.width = miter(Target(a), Target(b))

    def count(self, formula: Formula) -> complex:
        limits = self.options.memory_limit, self.options.threads
        request = Request(
            formula.to_dimacs(), formula.has_complex_weights, None, self.deadline.remaining, None, *limits
        )
        reply = ask(self.backend, request)
        if reply.limit:
            raise OutOfBudgetError(
                f"The count ran into its {reply.limit.value} limit; raise timeout or memory_limit, or try another "
                "encoding."
            )
        return reply.value or 0

    def infidelity(self) -> float:
        if not self.gates:
            return 0.0
        check = Check.CYCLIC_PAULI if self.options.encoding == "pb" else Check.CYCLIC_COMPUTATIONAL
        count = self.count(cyclic_formula(check, self.gates, self.width))
        fidelity = count.real if check is Check.CYCLIC_PAULI else abs(count) ** 2
        if not -1e-6 < fidelity < 1 + 1e-6:
            raise SolverError(f"The solver {self.options.solver!r} gave the fidelity {fidelity}; try another solver.")
        return min(1.0, max(0.0, 1 - fidelity))

    def infidelity_bounds(self) -> tuple[float, float]:
        """With W = Σ w·P, a generator's count is 1 - 2·Σ|w|² over the strings that anticommute with it.

        The infidelity is Σ|w|² over all strings but the identity, and each anticommutes with 1 to 2n generators.
        """
        if self.options.encoding == "pb-linear-cyclic" and self.gates:
            loss = (2 * self.width - self.count(cyclic_formula(Check.LINEAR_CYCLIC, self.gates, self.width)).real) / 2
            return loss / (2 * self.width), loss
        losses = [0.0]
        for generator in range(2 * self.width):
            losses.append((1 - self.count(linear_formula(self.gates, generator)).real) / 2)
            if losses[-1] > self.options.tolerance:
                return losses[-1], 1
        return max(losses), sum(losses)


def equivalent(a: TargetLike, b: TargetLike, epsilon: float = 0.0, encoding: str = "auto", **options: Any) -> bool:
    """Whether two circuits, gates or matrices are equal up to a phase, to within the infidelity ``epsilon``.

    ``encoding`` is "auto", "cb", "pb", "pb-linear" or "pb-linear-cyclic". The linear ones bound the infidelity, and
    where ``epsilon`` lies between their bounds, a cyclic count decides. ``options`` are ``timeout`` (none by default),
    ``solver``, ``memory_limit`` and ``threads``, as for :func:`synthesize`.
    """
    checked = EquivalenceOptions.from_keywords({"epsilon": epsilon, "encoding": encoding, **options})
    comparison = _Comparison(a, b, checked)
    if checked.encoding not in ("cb", "pb"):
        least, most = comparison.infidelity_bounds()
        if not least <= checked.tolerance < most:
            return most <= checked.tolerance
    return comparison.infidelity() <= checked.tolerance


def fidelity(a: TargetLike, b: TargetLike, encoding: str = "auto", **options: Any) -> float:
    """|tr(A†B)|² / 4ⁿ. ``encoding`` is "auto", "cb" or "pb", and ``options`` are those of :func:`equivalent`."""
    checked = EquivalenceOptions.from_keywords({"encoding": encoding, **options})
    if "linear" in checked.encoding or "epsilon" in options:
        wrong = "epsilon" if "epsilon" in options else f"the encoding {encoding!r}"
        raise InvalidInputError(f"A fidelity needs 'cb' or 'pb' and no tolerance; {wrong} is for equivalent().")
    return 1 - _Comparison(a, b, checked).infidelity()
