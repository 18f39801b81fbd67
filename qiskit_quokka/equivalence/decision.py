"""Tells how near a miter is to the identity, by refining bounds on its connected components until that is clear."""

from collections import defaultdict
from collections.abc import Callable, Iterator

from ..algebra.tolerances import EXACT_INFIDELITY
from ..errors import OutOfBudgetError
from ..limits import Deadline
from ..options import EquivalenceOptions
from ..solvers.registry import find_backend
from .bounds import NOT_ZERO, UNKNOWN, Bounds, of_tensor_product
from .component import Component
from .counting import ModelCounter
from .miter import Miter
from .tolerances import SETTLED_INFIDELITY
from .windows import MAX_UNCUT_WIDTH, Windows


def _components(miter: Miter, options: EquivalenceOptions, deadline: Deadline) -> list[Component]:
    """The narrowest first."""
    gates, width, clean, _ = miter
    groups = [[qubit] for qubit in range(width)]
    for _, qubits in gates:
        for qubit in qubits[1:]:
            small, large = sorted((groups[qubit], groups[qubits[0]]), key=len)
            if small is not large:
                large += small
                for member in small:
                    groups[member] = large
    roots = {group[0] for group in groups}
    places = {qubit: place for root in roots for place, qubit in enumerate(sorted(groups[root]))}
    gates_by_root = defaultdict(list)
    for matrix, qubits in gates:
        if qubits:
            gates_by_root[groups[qubits[0]][0]].append((matrix, tuple(places[qubit] for qubit in qubits)))
    components = []
    for root, own in gates_by_root.items():
        zeros = frozenset(places[qubit] for qubit in groups[root] if qubit in clean)
        components.append(Component(own, len(groups[root]), options, deadline, zeros))
    return sorted(components, key=lambda component: component.width)


def _by_windows(component: Component, tolerance: float) -> Bounds:
    windows = Windows(component.gates, component.width)
    if (cones := windows.with_cones()) is None:
        return UNKNOWN
    lower = upper = 0.0
    for window, cone in cones:
        alone = Component(*windows.cone_gates(window, cone), component.options, component.deadline)
        if component.is_clifford_t and alone.cancels_on(len(window)):  # half the work of the commutator
            continue
        parts = _components(windows.commutator(window, cone), component.options, component.deadline)
        found = _decided(parts, tolerance / len(cones))
        if tolerance == 0 and found.lower:
            return NOT_ZERO
        # The commutator's infidelity 1 - w² is between 1 - w and twice that.
        lower, upper = max(lower, found.lower / 2), min(1.0, upper + found.upper)
        if lower > tolerance:
            return Bounds(lower, 1.0)
    return Bounds(lower, upper)


def _methods(component: Component, tolerance: float | None) -> Iterator[Bounds]:
    """Windows bound too loosely for an approximation."""
    if component.width > MAX_UNCUT_WIDTH and tolerance is not None and tolerance <= EXACT_INFIDELITY:
        found = _by_windows(component, tolerance)
        if not component.clean or found.upper <= SETTLED_INFIDELITY:  # windows see every input
            yield found
    yield from component.bounds(tolerance)


def _refined(components: list[Component], tolerance: float | None, is_enough: Callable[[Bounds], bool]) -> Bounds:
    """Each round applies the next method to every component that is still open."""
    known = [UNKNOWN] * len(components)
    methods = {place: _methods(component, tolerance) for place, component in enumerate(components)}
    settled = SETTLED_INFIDELITY if tolerance is None else min(SETTLED_INFIDELITY, tolerance / 2)
    try:
        while methods and not is_enough(of_tensor_product(known)):
            for place in list(methods):
                known[place] = known[place].intersected(next(methods[place]))
                if tolerance is not None and known[place].lower > tolerance:
                    return of_tensor_product(known)
                if known[place].upper - known[place].lower <= settled:
                    del methods[place]
    except TimeoutError as error:
        raise OutOfBudgetError("The comparison ran into its time limit; raise timeout.") from error
    return of_tensor_product(known)


def _decided(components: list[Component], tolerance: float) -> Bounds:
    return _refined(components, tolerance, lambda known: not known.lower <= tolerance < known.upper)


def is_near_identity(miter: Miter, options: EquivalenceOptions, deadline: Deadline, share: float | None = None) -> bool:
    """``share`` takes the place of the options' tolerance, for one turn of a loop."""
    if options.encoding != "auto":
        return ModelCounter(miter, options, deadline).is_near_identity()
    find_backend(options.solver)
    components = _components(miter, options, deadline)
    is_exact = options.epsilon == 0 and all(component.is_clifford_t for component in components)
    tolerance = 0.0 if is_exact else share or options.tolerance
    return _decided(components, tolerance).lower <= tolerance


def infidelity_of(miter: Miter, options: EquivalenceOptions, deadline: Deadline) -> float:
    if options.encoding != "auto":
        return ModelCounter(miter, options, deadline).infidelity()
    find_backend(options.solver)
    return _refined(_components(miter, options, deadline), None, lambda known: known.lower == 1).lower
