"""Decides whether Clifford+T rotations multiply to a phase, by fixing input qubits until the rules finish the sum.

Two constructions of a gate with many controls differ by more than the rules can undo. But where one control is off,
little is left of either. So each round settles half of the remaining inputs, and goes on with the other half.
"""

import random
from collections.abc import Iterator, Sequence

from ..limits import Deadline
from .path_sum import PathSum
from .reduction import reduce
from .remainder import listed_bounds, listed_eighths
from .strings import Rotation

_WORK = 1e11
"""In cubes of the rotations, over the sums that settle nothing; about ten seconds."""


class Cases:
    def __init__(self, rotations: Sequence[Rotation], width: int, deadline: Deadline) -> None:
        self._rotations, self._width, self._deadline = rotations, width, deadline
        self._eighths: set[int] = set()
        self._has_lost = False

    @property
    def is_refuted(self) -> bool:
        """Some inputs do not return to themselves, or not all with one phase."""
        return self._has_lost or len(self._eighths) > 1

    def _settle(self, inputs: dict[int, int]) -> bool:
        path_sum = PathSum.of(self._rotations, self._width, inputs)
        reduce(path_sum, self._deadline)
        bounds = listed_bounds(path_sum)
        if bounds is None:
            return False
        if bounds.least:
            self._has_lost = True
        else:
            self._eighths.add(listed_eighths(path_sum))
        return True

    def try_basis_states(self) -> None:
        """A cheap witness: on a single input, far more of the sum is Clifford."""
        for state in (2**self._width - 1, 0, random.Random(0).getrandbits(self._width)):
            if not self.is_refuted:
                self._settle({qubit: state >> qubit & 1 for qubit in range(self._width)})

    def _choices(self, inputs: dict[int, int]) -> Iterator[tuple[int, int]]:
        """What follows the last choice comes first."""
        last, other_value = next(reversed(inputs.items()), (-1, 1))
        for value in (1 - other_value, other_value):
            qubits = ((last + step) % self._width for step in range(1, self._width + 1))
            yield from ((qubit, value) for qubit in qubits if qubit not in inputs)

    def try_halving(self) -> bool:
        """True if every input is settled, or the product is refuted."""
        inputs: dict[int, int] = {}
        failures = _WORK / max(len(self._rotations), 400) ** 3
        while not self.is_refuted and not self._settle(inputs):
            for qubit, value in self._choices(inputs):
                if self._settle({**inputs, qubit: value}):
                    inputs[qubit] = 1 - value
                    break
                if (failures := failures - 1) < 0:
                    return False
            else:
                return False
        return True
