"""Tells how near a miter with records is to the identity, for the worst of its outcomes."""

from collections.abc import Iterator
from dataclasses import replace

from ..algebra.tolerances import EXACT_INFIDELITY
from ..errors import OutOfBudgetError
from ..limits import Deadline
from ..options import EquivalenceOptions
from .bounds import Bounds
from .branches import BranchSimulation
from .decision import is_near_identity
from .miter import Miter, inverse
from .substitution import is_identity
from .tolerances import SETTLED_INFIDELITY

_MAX_CHEAP_WIDTH = 14
"""Up to this width, following the branches is cheaper than the rules."""

_TOO_LARGE = (
    "The circuits are not exactly equal, and have too many qubits or outcomes to find the worst branch; compare smaller "
    "parts of them."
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
    is_exact, is_auto = tolerance <= EXACT_INFIDELITY, options.encoding == "auto"
    branches, is_equal = BranchSimulation(miter, deadline), None
    if is_exact and is_auto:
        is_equal = is_identity(miter.gates, miter.width, miter.clean, deadline, miter.records)
    if not is_exact or (is_equal is None and is_auto and branches.width <= _MAX_CHEAP_WIDTH):
        try:
            yield from branches.bounds()
        except TimeoutError as error:
            raise OutOfBudgetError("The comparison ran into its time limit; raise timeout.") from error
    if is_equal is None and not is_exact:
        is_equal = is_identity(miter.gates, miter.width, miter.clean, deadline, miter.records)
    if is_equal is None:
        is_equal = is_near_identity(_doubled(miter), replace(options, epsilon=0.0), deadline)
    if is_equal or is_exact:
        yield Bounds.at(0.0) if is_equal else Bounds(2 * EXACT_INFIDELITY, 1.0)


def is_near_identity_for_every_outcome(
    miter: Miter, options: EquivalenceOptions, deadline: Deadline, share: float | None = None
) -> bool:
    """``share`` takes the place of the options' tolerance, for one turn of a loop."""
    tolerance = share or options.tolerance
    for bounds in _bounds(miter, tolerance, options, deadline):
        if not bounds.lower <= tolerance < bounds.upper:
            return bounds.upper <= tolerance
    raise OutOfBudgetError(_TOO_LARGE)


def worst_infidelity(miter: Miter, options: EquivalenceOptions, deadline: Deadline) -> float:
    for bounds in _bounds(miter, 1.0, options, deadline):
        if bounds.upper - bounds.lower <= SETTLED_INFIDELITY:
            return bounds.lower
    raise OutOfBudgetError(_TOO_LARGE)
