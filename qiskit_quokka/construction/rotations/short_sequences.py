"""Lists the one-qubit normal forms with a few T gates: a Clifford, and then π/4 turns, no two about the same axis."""

from collections.abc import Iterable
from typing import NamedTuple

from ...algebra.quaternions import Quaternion
from ...search.normal_form import T_ABOUT


class ShortSequence(NamedTuple):
    gates: tuple[Quaternion, ...]
    """A Clifford and then the T gates, in the order in which they act."""
    unitary: Quaternion
    last_axis: int | None
    """The next T gate is not about this axis."""

    @staticmethod
    def of_clifford(clifford: Quaternion, barred_axis: int | None = None) -> "ShortSequence":
        return ShortSequence((clifford,), clifford, barred_axis)

    @property
    def t_count(self) -> int:
        return len(self.gates) - 1


def short_sequences(starts: Iterable[ShortSequence], most_t_gates: int) -> list[ShortSequence]:
    """The starts, and all that continue them with up to so many T gates, the shortest first."""
    level = list(starts)
    sequences = level.copy()
    for _ in range(most_t_gates):
        level = [
            ShortSequence((*sequence.gates, turn), turn.times(sequence.unitary), axis)
            for sequence in level
            for axis, turn in enumerate(T_ABOUT)
            if axis != sequence.last_axis
        ]
        sequences += level
    return sequences
