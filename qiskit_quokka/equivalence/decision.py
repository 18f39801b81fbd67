"""Tells how near a miter is to the identity, by refining bounds on its connected components until that is clear."""

from collections import defaultdict
from collections.abc import Callable

from ..algebra.linalg import Placed
from ..errors import OutOfBudgetError
from ..limits import Deadline
from ..options import EquivalenceOptions
from ..solvers.registry import find_backend
from .bounds import UNKNOWN, Bounds, of_tensor_product
from .component import Component
from .counting import ModelCounter
from .tolerances import SETTLED_INFIDELITY


def _components(gates: list[Placed], width: int, options: EquivalenceOptions, deadline: Deadline) -> list[Component]:
    """The narrowest first."""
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
    components = [Component(own, len(groups[root]), options, deadline) for root, own in gates_by_root.items()]
    return sorted(components, key=lambda component: component.width)


def _refined(components: list[Component], tolerance: float | None, is_enough: Callable[[Bounds], bool]) -> Bounds:
    """Each round applies the next method to every component that is still open."""
    known = [UNKNOWN] * len(components)
    methods = {place: component.bounds(tolerance) for place, component in enumerate(components)}
    try:
        while methods and not is_enough(of_tensor_product(known)):
            for place in list(methods):
                known[place] = known[place].intersected(next(methods[place]))
                if tolerance is not None and known[place].lower > tolerance:
                    return of_tensor_product(known)
                if known[place].upper - known[place].lower <= (0 if tolerance == 0 else SETTLED_INFIDELITY):
                    del methods[place]
    except TimeoutError as error:
        raise OutOfBudgetError("The comparison ran into its time limit; raise timeout.") from error
    return of_tensor_product(known)


def is_near_identity(gates: list[Placed], width: int, options: EquivalenceOptions, deadline: Deadline) -> bool:
    if options.encoding != "auto":
        return ModelCounter(gates, width, options, deadline).is_near_identity()
    find_backend(options.solver)
    components = _components(gates, width, options, deadline)
    is_exact = options.epsilon == 0 and all(component.is_clifford_t for component in components)
    tolerance = 0.0 if is_exact else options.tolerance
    return _refined(components, tolerance, lambda known: not known.lower <= tolerance < known.upper).lower <= tolerance


def infidelity_of(gates: list[Placed], width: int, options: EquivalenceOptions, deadline: Deadline) -> float:
    if options.encoding != "auto":
        return ModelCounter(gates, width, options, deadline).infidelity()
    find_backend(options.solver)
    return _refined(_components(gates, width, options, deadline), None, lambda known: known.lower == 1).lower
