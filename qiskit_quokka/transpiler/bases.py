"""Reads a gate set and its edges from what Qiskit knows of a device."""

from collections.abc import Iterable

from qiskit.transpiler import Target

from ..model.coupling import Edges
from ..model.gates import standard_gates


def discrete_names(names: Iterable[str]) -> list[str]:
    """The standard gates among them that take no angle."""
    return sorted(
        name for name in names if name in standard_gates() and not standard_gates()[name].params and name != "id"
    )


def has_rotations(names: Iterable[str]) -> bool:
    return any(name in standard_gates() and standard_gates()[name].params for name in names)


def has_t(names: Iterable[str]) -> bool:
    return bool({"t", "tdg"}.intersection(names))


def _places(target: Target, name: str) -> frozenset[tuple[int, ...]] | None:
    places = target.qargs_for_operation_name(name)
    return None if places is None else frozenset(map(tuple, places))


def edges_of(target: Target, names: Iterable[str]) -> Edges:
    """The pairs on which the target has all of these two-qubit gates, or any of its own if it has none of them."""
    own = [name for name in target.operation_names if getattr(target.operation_from_name(name), "num_qubits", 0) == 2]
    chosen = [name for name in own if name in names]
    limited = [places for name in chosen or own if (places := _places(target, name)) is not None]
    if not limited:
        return None
    pairs = frozenset.intersection(*limited) if chosen else frozenset.union(*limited)
    return frozenset((a, b) for a, b in pairs)


def uniform_gates(target: Target) -> list[str]:
    """The target's discrete gates that work on every qubit, or on the same pairs as its most widespread one."""
    places = {name: _places(target, name) for name in discrete_names(target.operation_names)}
    by_width = {width: [name for name in places if standard_gates()[name].num_qubits == width] for width in (1, 2)}
    names = []
    for group in by_width.values():
        widest = max((places[name] for name in group), key=lambda on: 1e18 if on is None else len(on), default=None)
        names += [name for name in group if places[name] is None or places[name] == widest]
    if edges_of(target, names) is None:
        names += [name for name in places if name not in names and places[name] is None]
    return names
