"""Rotations about Z by one angle on m qubits, as about m^0.63 rotations, with no spare qubit.

The sum of three bits is their parity plus twice their majority. So three rotations are one on the parity, and one by
twice the angle on the majority, which a Toffoli pair makes in place. Several triples give equal rotations again.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from ..ir.operations import And
from .gates import Operations, cx, rz, within


def equal_rotations(qubits: Sequence[int], angle: float) -> Operations:
    if len(qubits) < 3:
        return [rz(angle, qubit) for qubit in qubits]
    triples = [qubits[start : start + 3] for start in range(0, len(qubits) - 2, 3)]
    thirds, others = [third for _, _, third in triples], qubits[3 * len(triples) :]
    parities = [cx(each, third) for first, second, third in triples for each in (first, second)]
    majorities: Operations = []
    for first, second, third in triples:
        majorities += [cx(third, first), cx(third, second), And((first, second, third))]
    return [
        *within(parities, equal_rotations([*thirds, *others], angle)),
        *within(majorities, equal_rotations(thirds, 2 * angle)),
    ]


class Parts(NamedTuple):
    rotations: int
    pairs: int
    rounds: int
    """Of rotations, one after another."""
    rounds_of_pairs: int


@cache
def count_parts(qubits: int) -> Parts:
    """Those of ``equal_rotations``."""
    if qubits < 3:
        return Parts(rotations=qubits, pairs=0, rounds=1, rounds_of_pairs=0)
    parities, majorities = count_parts(qubits // 3 + qubits % 3), count_parts(qubits // 3)
    return Parts(
        rotations=parities.rotations + majorities.rotations,
        pairs=parities.pairs + majorities.pairs + qubits // 3,
        rounds=parities.rounds + majorities.rounds,
        rounds_of_pairs=parities.rounds_of_pairs + majorities.rounds_of_pairs + 1,
    )
