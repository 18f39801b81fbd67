"""The gates of one unitary and the inverse of another, without adjacent pairs that cancel."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ..algebra.linalg import Placed
from .tolerances import ADJOINT_ENTRY


def _are_inverses(a: Placed, b: Placed) -> bool:
    return a[1] == b[1] and bool(np.abs(a[0] - b[0].conj().T).max() < ADJOINT_ENTRY)


def _cancel(gates: Iterable[Placed]) -> list[Placed]:
    kept: dict[int, Placed] = {}
    on_qubit: dict[int, list[int]] = defaultdict(list)
    for number, gate in enumerate(gates):
        stacks = [on_qubit[qubit] for qubit in gate[1]]
        lasts = {stack[-1] if stack else -1 for stack in stacks}
        if len(lasts) == 1 and (last := lasts.pop()) >= 0 and _are_inverses(kept[last], gate):
            del kept[last]
            for stack in stacks:
                stack.pop()
        elif stacks:
            kept[number] = gate
            for stack in stacks:
                stack.append(number)
    return list(kept.values())


def inverse(gates: list[Placed]) -> list[Placed]:
    return [(matrix.conj().T, qubits) for matrix, qubits in reversed(gates)]


def quotient(a: list[Placed], b: list[Placed]) -> list[Placed]:
    """The gates of a·b†, up to a phase."""
    return _cancel(inverse(b) + a)


def miter(a: list[Placed], b: list[Placed]) -> tuple[list[Placed], int]:
    """Gates with the same |trace| / 2ⁿ as b†·a, and the number of qubits that they use, which are renumbered."""
    rest, is_of_a = quotient(a, b), {id(gate) for gate in a}
    forwards = [gate for gate in rest if id(gate) in is_of_a]
    backwards = [gate for gate in rest if id(gate) not in is_of_a]
    gates = _cancel(forwards + backwards)  # a trace is cyclic, so the common end cancels too
    place = {qubit: i for i, qubit in enumerate(sorted({qubit for _, qubits in gates for qubit in qubits}))}
    return [(matrix, tuple(place[qubit] for qubit in qubits)) for matrix, qubits in gates], len(place)
