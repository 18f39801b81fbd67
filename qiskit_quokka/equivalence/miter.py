"""The gates of one unitary and the inverse of another, without adjacent pairs that cancel."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..algebra.linalg import Matrix, Placed
from .tolerances import ADJOINT_ENTRY

_ONTO_ZERO = np.diag([1, 0]).astype(np.complex128)


class Miter(NamedTuple):
    gates: list[Placed]
    width: int
    clean: frozenset[int] = frozenset()
    """The allowed inputs are those in which these qubits are 0."""
    records: frozenset[int] = frozenset()
    """These start in 0 too, but may end in any state: each takes a copy of an outcome, and then only controls gates."""


def _are_adjoints(first: Matrix, second: Matrix) -> bool:
    """Nearly all pairs differ in the first entry or agree to the last bit, and both are quick to see."""
    if abs(first.item(0) - second.item(0).conjugate()) >= ADJOINT_ENTRY:
        return False
    adjoint = second.conj().T
    return first.tobytes() == adjoint.tobytes() or bool(np.abs(first - adjoint).max() < ADJOINT_ENTRY)


def _cancel(gates: Iterable[Placed]) -> list[Placed]:
    kept: dict[int, Placed] = {}
    on_qubit: dict[int, list[int]] = defaultdict(list)
    for number, gate in enumerate(gates):
        matrix, qubits = gate
        if not qubits:
            continue
        if earlier := on_qubit[qubits[0]]:
            last = earlier[-1]
            last_matrix, last_qubits = kept[last]
            is_adjacent = last_qubits == qubits and all(on_qubit[qubit][-1] == last for qubit in qubits[1:])
            if is_adjacent and _are_adjoints(last_matrix, matrix):
                del kept[last]
                for qubit in qubits:
                    on_qubit[qubit].pop()
                continue
        kept[number] = gate
        for qubit in qubits:
            on_qubit[qubit].append(number)
    return list(kept.values())


def inverse(gates: list[Placed]) -> list[Placed]:
    return [(matrix.conj().T, qubits) for matrix, qubits in reversed(gates)]


def quotient(a: list[Placed], b: list[Placed]) -> list[Placed]:
    """The gates of a·b†, up to a phase."""
    return _cancel(inverse(b) + a)


def miter(
    a: list[Placed], b: list[Placed], clean: frozenset[int] = frozenset(), records: frozenset[int] = frozenset()
) -> Miter:
    """Gates with the same mean diagonal entry as b†·a, over the allowed inputs. Their qubits are renumbered.

    Only a may use the records.
    """
    projectors: list[Placed] = [(_ONTO_ZERO, (qubit,)) for qubit in clean]  # no gate cancels across one
    rest, is_of_a = _cancel(inverse(b) + projectors + a), {id(gate) for gate in a}
    forwards = [gate for gate in rest if id(gate) in is_of_a]
    backwards = [gate for gate in rest if id(gate) not in is_of_a and gate[0] is not _ONTO_ZERO]
    gates = _cancel(forwards + backwards)  # a trace is cyclic, so the common end cancels too
    place = {qubit: i for i, qubit in enumerate(sorted({qubit for _, qubits in gates for qubit in qubits}))}
    renumbered = [(matrix, tuple([place[qubit] for qubit in qubits])) for matrix, qubits in gates]
    zeros, outcomes = (frozenset(place[qubit] for qubit in each if qubit in place) for each in (clean, records))
    return Miter(renumbered, len(place), zeros, outcomes)
