"""Follows the qubits that are known to be 0 through the cut call graph, and counts how often each block runs."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from .call_graph import Body, Part
from .cutting import Cut

Zeros = frozenset[int]


@dataclass(frozen=True, eq=False)
class Job:
    """A body, with what is known when it starts."""

    body: Body
    zeros: Zeros
    outer_zeros: int
    """The number of the circuit's other qubits that are 0."""
    zeros_after: Zeros
    steps: tuple["Step", ...] | None
    """None for a block."""


class Step(NamedTuple):
    job: Job
    part: Part


def jobs_of(cut: Cut, clean: Zeros, zeros_after: Callable[[Body, Zeros], Zeros]) -> dict[Job, int]:
    """With the times that each runs if every case of a branch does. A job follows those that it calls."""
    walk = _Walk(cut, zeros_after)
    uses = Counter({walk.job(cut.root, clean, 0): 1})
    for job in reversed(walk.jobs.values()):
        for step in job.steps or ():
            uses[step.job] += uses[job] * step.part.times
    return {job: uses[job] for job in walk.jobs.values() if uses[job]}


class _Walk:
    def __init__(self, cut: Cut, zeros_after: Callable[[Body, Zeros], Zeros]) -> None:
        self._blocks, self._zeros_after = cut.blocks, zeros_after
        self.jobs: dict[tuple[Body, Zeros, int], Job] = {}

    def job(self, body: Body, zeros: Zeros, outer: int) -> Job:
        if (key := (body, zeros, outer)) not in self.jobs:
            if body in self._blocks:
                self.jobs[key] = Job(*key, self._zeros_after(body, zeros), None)
                return self.jobs[key]
            steps, known = [], zeros
            for part in body.parts:
                found, after = self._steps(part, zeros if body.is_branch else known, outer)
                steps += found
                known = known & after if body.is_branch else after
            self.jobs[key] = Job(*key, known, tuple(steps))
        return self.jobs[key]

    def _steps(self, part: Part, zeros: Zeros, outer: int) -> tuple[list[Step], Zeros]:
        """The first turn may know other zeros than the rest, which share those that every turn restores."""
        untouched = zeros.difference(part.qubits)
        outer += len(untouched)
        first = last = self.job(part.body, frozenset(k for k, wire in enumerate(part.qubits) if wire in zeros), outer)
        if part.times > 1:
            last = self.job(part.body, first.zeros_after, outer)
            while not last.zeros <= last.zeros_after:
                last = self.job(part.body, last.zeros & last.zeros_after, outer)
        steps = [Step(first, part)]
        if last is not first:
            steps = [Step(first, part._replace(times=1)), Step(last, part._replace(times=part.times - 1))]
        return steps, untouched.union(part.qubits[place] for place in last.zeros_after)
