"""Tells how near a miter with records is to the identity, for the worst of its outcomes."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from ..algebra.tolerances import EXACT_INFIDELITY
from ..errors import OutOfBudgetError
from ..limits import Deadline
from ..options import EquivalenceOptions
from .bounds import UNKNOWN, Bounds
from .branches import BranchSimulation
from .decision import is_near_identity
from .miter import Miter, inverse
from .substitution import is_identity
from .symbolic_branches import is_refuted_by_some_branches, symbolic_branch_bounds
from .tolerances import SETTLED_INFIDELITY

_MAX_CHEAP_WIDTH = 12
"""Up to this width, vectors are cheaper than decision diagrams."""
_QUICK_WORK = 2_000_000
_MOST_WORK = 30_000_000
"""Of the substitution, before and after the search for a difference. They take about one second and ten."""
_QUICK_STEPS = 300_000
_MOST_STEPS = 3_000_000
"""Of the decision diagrams, likewise."""

_TOO_LARGE = (
    "The circuits are not exactly equal, and have too many qubits or outcomes to find the worst branch; compare "
    "smaller parts of them."
)


def _doubled(miter: Miter) -> Miter:
    """The gates, and then their inverse on a copy of every wire but the records.

    If the outcomes m leave the operator K_m, its mean diagonal entry is Σ |tr K_m|² / 4ⁿ, the mean of the branches'
    fidelities. So it is the identity just if each branch is, whatever their probabilities and phases.
    """
    copied = sorted(set(range(miter.width)) - miter.records)
    copies = {wire: copy for copy, wire in enumerate(copied, miter.width)}
    undoing = [(matrix, tuple([copies.get(wire, wire) for wire in wires])) for matrix, wires in inverse(miter.gates)]
    clean = miter.clean | miter.records | {copies[wire] for wire in miter.clean}
    return Miter(miter.gates + undoing, miter.width + len(copies), clean)


def _bounds(miter: Miter, tolerance: float, options: EquivalenceOptions, deadline: Deadline) -> Iterator[Bounds]:
    """From the cheapest method to the most expensive. Only following the branches can measure a difference."""
    is_exact = options.epsilon == 0 and tolerance < 1
    different = Bounds(2 * EXACT_INFIDELITY, 1.0) if is_exact else UNKNOWN

    def by_substitution(max_work: int, last_first: bool = False) -> Bounds:
        is_equal = is_identity(miter, deadline, max_work, last_first)
        return UNKNOWN if is_equal is None else Bounds.at(0.0) if is_equal else different

    if options.encoding == "auto":
        yield by_substitution(_QUICK_WORK)
        if is_exact and is_refuted_by_some_branches(miter, options, deadline):
            yield different
        branches = BranchSimulation(miter, deadline)
        if branches.width <= _MAX_CHEAP_WIDTH:
            yield from branches.bounds()
        yield symbolic_branch_bounds(miter, _QUICK_STEPS, deadline)
        yield by_substitution(_MOST_WORK)
        yield by_substitution(_MOST_WORK, last_first=True)
        yield symbolic_branch_bounds(miter, _MOST_STEPS, deadline)
        if branches.width > _MAX_CHEAP_WIDTH:
            yield from branches.bounds()
    yield Bounds.at(0.0) if is_near_identity(_doubled(miter), replace(options, epsilon=0.0), deadline) else different


def _refined(methods: Iterator[Bounds], is_enough: Callable[[Bounds], bool]) -> Bounds:
    try:
        return next(filter(is_enough, methods))
    except TimeoutError as error:
        raise OutOfBudgetError("The comparison ran into its time limit; raise timeout.") from error
    except StopIteration:
        raise OutOfBudgetError(_TOO_LARGE) from None


def is_near_identity_for_every_outcome(
    miter: Miter, options: EquivalenceOptions, deadline: Deadline, share: float | None = None
) -> bool:
    """``share`` takes the place of the options' tolerance, for one turn of a loop."""
    tolerance = share or options.tolerance
    methods = _bounds(miter, tolerance, options, deadline)
    return _refined(methods, lambda known: not known.lower <= tolerance < known.upper).upper <= tolerance


def worst_infidelity(miter: Miter, options: EquivalenceOptions, deadline: Deadline) -> float:
    methods = _bounds(miter, 1.0, options, deadline)
    return _refined(methods, lambda known: known.upper - known.lower <= SETTLED_INFIDELITY).lower
