"""Reads a gate set and its edges from what Qiskit knows of a device."""

from collections.abc import Callable, Iterable
from itertools import permutations

from qiskit.circuit import Gate
from qiskit.circuit.controlflow import CONTROL_FLOW_OP_NAMES
from qiskit.transpiler import Target

from ..errors import InvalidInputError
from ..ir.circuit import Wires
from ..ir.coupling import Edges, is_allowed
from ..ir.gate_set import GateSet
from ..ir.gates import is_standard, standard_gates
from .definitions import has_parameters
from .gate_sets import read_member

JUMPS = ("break_loop", "continue_loop")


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


def _gates(target: Target) -> dict[str, Gate]:
    operations = {name: target.operation_from_name(name) for name in sorted(target.operation_names)}
    return {name: gate for name, gate in operations.items() if isinstance(gate, Gate) and gate.num_qubits}


def has_free_angles(target: Target) -> bool:
    """Unlike ``has_rotations``, this knows a rotation by a fixed angle for the discrete gate that it is."""
    return any(has_parameters(gate) for gate in _gates(target).values())


def _discrete_gates(target: Target) -> dict[str, Gate]:
    return {name: gate for name, gate in _gates(target).items() if not has_parameters(gate) and name != "id"}


def _widespread(target: Target, gates: dict[str, Gate]) -> list[str]:
    """Those that work on every qubit, or on all pairs of the most widespread two-qubit gate."""
    places = {name: _places(target, name) for name in gates}
    names = [name for name in gates if places[name] is None and gates[name].num_qubits <= 2]
    for width in (1, 2):
        group = [name for name in gates if gates[name].num_qubits == width]
        limited = {name: on for name in group if (on := places[name]) is not None}
        if not limited:
            continue
        if len(limited) < len(group):
            needed = frozenset(permutations(range(target.num_qubits), width))
        elif width == 1:
            needed = frozenset.union(*limited.values())
        else:
            needed = max(limited.values(), key=len)
        names += [name for name in limited if limited[name] >= needed]
    if edges_of(target, names) is None:
        names += [name for name in gates if places[name] is None and gates[name].num_qubits > 2]
    return names


def is_uniform(target: Target) -> bool:
    """True if all qubits have the same gates, and all coupled pairs too."""
    gates = {name: gate for name, gate in _gates(target).items() if name != "id"}
    return len(_widespread(target, gates)) == len(gates)


def _has_matrix(gate: Gate) -> bool:
    try:
        read_member(gate.name, gate)
    except InvalidInputError:
        return False
    return True


def gate_set_of(target: Target) -> list[Gate] | None:
    """The target's gates that work everywhere. None if it has rotations in place of T, or no gates."""
    gates = _discrete_gates(target)
    usable = {name: gate for name, gate in gates.items() if is_standard(gate) and not gate.params}
    if not has_t(usable):
        if has_free_angles(target) or not gates:
            return None
        usable = {name: gate for name, gate in gates.items() if gate.name == name and _has_matrix(gate)}
    names = _widespread(target, usable)
    if has_free_angles(target) and not has_t(names):
        return None
    if not names:
        raise InvalidInputError(
            "The target has no gate with a known matrix that works on all of its qubits; give the pass a gate_set."
        )
    return [gates[name] for name in names]


def _local_gates(target: Target) -> set[str]:
    """The discrete gates that a gate set cannot stand in for: those in some places only, and the target's own."""
    gates = _discrete_gates(target)
    standard = {name: gate for name, gate in gates.items() if is_standard(gate) and not gate.params}
    return set(gates) - set(_widespread(target, standard))


def own_instructions(target: Target, with_gates: bool = True) -> frozenset[str]:
    """Those beyond Qiskit's standard ones that the target has on all qubits, so that no layout can misplace them.

    Without ``with_gates``, gates of a fixed width are left out.
    """
    common = {*standard_gates(), *CONTROL_FLOW_OP_NAMES, *JUMPS, "measure", "reset", "delay", "barrier", "store"}
    every_qubit = {(qubit,) for qubit in range(target.num_qubits or 0)}
    names = set(target.operation_names) - common - (set() if with_gates else set(_gates(target)))
    return frozenset(name for name in names if _places(target, name) in (None, every_qubit))


def kept_instructions(target: Target, gate_set: GateSet, edges: Edges) -> Callable[[str, Wires], bool]:
    """Tells what only the target allows: a gate on a pair that the gate set cannot reach, or one of its own."""
    local = (_local_gates(target) | own_instructions(target, with_gates=False)) - {
        member.gate.name for member in gate_set.members
    }

    def is_kept(name: str, qubits: Wires) -> bool:
        is_reached = is_allowed(qubits, edges) or is_allowed(qubits[::-1], edges)
        return (name in local or not is_reached) and bool(target.instruction_supported(name, qubits))

    return is_kept
