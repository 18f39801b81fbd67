"""Runs a narrow miter on vectors, once for each sequence of outcomes. Branches that have become equal run on as one."""

from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from ..algebra.linalg import Matrix, Placed, compare
from ..limits import Deadline
from .bounds import Bounds
from .fusion import fused
from .miter import Miter
from .simulation import allowed_inputs, bounds_from_vectors, evolved, is_affordable
from .tolerances import IMPOSSIBLE_OUTCOME_PROBABILITY, RESOLVED_INFIDELITY

_MAX_BRANCHES = 4096


class _TooManyBranchesError(Exception):
    pass


class _Stretch(NamedTuple):
    gates: list[Placed]
    read_out: list[int]
    """The wires of the records that no later gate uses. Each then serves a later record."""


class BranchSimulation:
    def __init__(self, miter: Miter, deadline: Deadline) -> None:
        self._deadline = deadline
        places = {wire: place for place, wire in enumerate(sorted(set(range(miter.width)) - miter.records))}
        last_use = {wire: number for number, (_, wires) in enumerate(miter.gates) for wire in wires}
        self.width = first_record = len(places)
        self._stretches = [_Stretch([], [])]
        free: list[int] = []
        for number, (matrix, wires) in enumerate(miter.gates):
            for wire in set(wires) - places.keys():
                places[wire] = heappop(free) if free else self.width
                self.width = max(self.width, places[wire] + 1)
            self._stretches[-1].gates.append((matrix, tuple(places[wire] for wire in wires)))
            if ended := [places[wire] for wire in wires if wire in miter.records and last_use[wire] == number]:
                self._stretches[-1].read_out.extend(ended)
                self._stretches.append(_Stretch([], []))
                for place in ended:
                    heappush(free, place)
        self._clean = frozenset([*(places[wire] for wire in miter.clean), *range(first_record, self.width)])

    def _outcomes(self, columns: Matrix, wire: int) -> Iterator[Matrix]:
        """What each outcome leaves, with the wire back in 0 and the norm as it was."""
        halves = columns.reshape(-1, 2, columns.shape[1] << wire)
        for outcome in (0, 1):
            share = float(np.linalg.norm(halves[:, outcome]) / np.linalg.norm(columns))
            if share**2 > IMPOSSIBLE_OUTCOME_PROBABILITY:
                left = np.zeros_like(halves)
                left[:, 0] = halves[:, outcome] / share
                yield left.reshape(columns.shape)

    def _split(self, columns: Matrix, wire: int) -> list[Matrix]:
        first, *others = self._outcomes(columns, wire)
        return [first, *(other for other in others if compare(first, other)[0] > RESOLVED_INFIDELITY)]

    def _worst_on(self, stretches: list[_Stretch], inputs: Matrix) -> float:
        worst, waiting = 0.0, [(0, inputs)]
        branches = gates_run = 0
        while waiting:
            number, columns = waiting.pop()
            if number == len(stretches):
                worst, branches = max(worst, compare(inputs, columns)[0]), branches + 1
                continue
            gates, read_out = stretches[number]
            gates_run += len(gates)
            if branches > _MAX_BRANCHES or not is_affordable(gates_run, self.width, inputs.shape[1]):
                raise _TooManyBranchesError
            results = [evolved(gates, columns, self.width, self._deadline)]
            for wire in read_out:
                results = [part for result in results for part in self._split(result, wire)]
            waiting += [(number + 1, result) for result in results]
        return worst

    def bounds(self) -> Iterator[Bounds]:
        """On the infidelity of the worst branch, for as long as they are affordable."""
        if not is_affordable(1, self.width, 1):
            return
        stretches = [each._replace(gates=fused(each.gates, self.width)) for each in self._stretches]
        gates = sum(len(each.gates) for each in stretches)
        try:
            yield from bounds_from_vectors(
                lambda inputs: self._worst_on(stretches, inputs), gates, self.width, self._clean
            )
            if is_affordable(gates, self.width, 2 ** (self.width - len(self._clean))):
                yield Bounds.at(self._worst_on(stretches, allowed_inputs(self.width, self._clean)))
        except _TooManyBranchesError:
            return
