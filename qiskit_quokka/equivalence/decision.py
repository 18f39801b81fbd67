"""Tells how near a miter is to the identity. Parts that share no qubit are bounded apart, until the answer is clear."""

from collections import defaultdict
from collections.abc import Callable

from ..algebra.linalg import Placed
from ..errors import OutOfBudgetError
from ..limits import Deadline
from ..options import EquivalenceOptions
from ..solvers.registry import find_backend
from .bounds import UNKNOWN, Bounds, side_by_side
from .counting import Counter
from .part import Part

_TIGHT = 1e-20
"""Bounds that are this near need no further work, unless the question is exact."""


def _parts(gates: list[Placed], width: int, options: EquivalenceOptions, deadline: Deadline) -> list[Part]:
    """The narrowest first."""
    groups = [[qubit] for qubit in range(width)]
    for _, qubits in gates:
        for qubit in qubits[1:]:
            small, large = sorted((groups[qubit], groups[qubits[0]]), key=len)
            if small is not large:
                large += small
                for member in small:
                    groups[member] = large
    leaders = {group[0] for group in groups}
    places = {qubit: place for leader in leaders for place, qubit in enumerate(sorted(groups[leader]))}
    gates_by_leader = defaultdict(list)
    for matrix, qubits in gates:
        if qubits:
            gates_by_leader[groups[qubits[0]][0]].append((matrix, tuple(places[qubit] for qubit in qubits)))
    parts = [Part(own, len(groups[leader]), options, deadline) for leader, own in gates_by_leader.items()]
    return sorted(parts, key=lambda part: part.width)


def _narrowed(parts: list[Part], tolerance: float | None, is_enough: Callable[[Bounds], bool]) -> Bounds:
    """Each round takes every part that is still open one means further."""
    known = [UNKNOWN] * len(parts)
    means = {place: part.bounds(tolerance) for place, part in enumerate(parts)}
    try:
        while means and not is_enough(side_by_side(known)):
            for place in list(means):
                known[place] = known[place].within(next(means[place]))
                if tolerance is not None and known[place].least > tolerance:
                    return side_by_side(known)
                if known[place].most - known[place].least <= (0 if tolerance == 0 else _TIGHT):
                    del means[place]
    except TimeoutError as error:
        raise OutOfBudgetError("The comparison ran into its time limit; raise timeout.") from error
    return side_by_side(known)


def is_near_identity(gates: list[Placed], width: int, options: EquivalenceOptions, deadline: Deadline) -> bool:
    if options.encoding != "auto":
        return Counter(gates, width, options, deadline).is_near_identity()
    find_backend(options.solver)
    parts = _parts(gates, width, options, deadline)
    is_exact = options.epsilon == 0 and all(part.is_clifford_t for part in parts)
    tolerance = 0.0 if is_exact else options.tolerance
    return _narrowed(parts, tolerance, lambda known: not known.least <= tolerance < known.most).least <= tolerance


def infidelity_of(gates: list[Placed], width: int, options: EquivalenceOptions, deadline: Deadline) -> float:
    if options.encoding != "auto":
        return Counter(gates, width, options, deadline).infidelity()
    find_backend(options.solver)
    return _narrowed(_parts(gates, width, options, deadline), None, lambda known: known.least == 1).least
