"""Orders the nodes that commute, and turns them into gates that fit the time at which each wire is free.

On a wire, phases and controls commute with each other, and so do targets. That cuts each wire into runs, and a job may
start once the earlier runs of its wires are done.
"""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

from ...encoding.gate_set import Step
from ...options import Edges
from ..words import advance, duration, local_edges, moved
from .nodes import GATES_FOR, PHASE, Node
from .parity_fitting import IDENTITY, fit

_LONGEST_RUN = 96  # each choice looks at a run's jobs, so this keeps the time linear
_PHASE_DURATIONS = {1: 1, 2: 3, 3: 6}


@dataclass(eq=False)
class _Run:
    kind: str
    following: "_Run | None" = None
    size: int = 0
    jobs: list["_Job"] = field(default_factory=list)
    own_phase: int = 0
    """The phase on this wire alone, which goes wherever there is room."""
    tail: int = 0
    """An estimate of the depth from its start on."""


@dataclass(eq=False)
class _Job:
    place: int
    kind: str
    wires: tuple[int, ...]
    runs: tuple[_Run, ...]
    phases: dict[tuple[int, ...], int] = field(default_factory=dict)
    waits_for: int = 0
    tail: int = 0

    @property
    def duration(self) -> int:
        return _PHASE_DURATIONS[len(self.wires)] if self.kind == PHASE else duration(self.kind)


def _find_jobs(nodes: Sequence[Node]) -> tuple[list[_Job], dict[int, _Run]]:
    """Phases on two wires join the nearest on three that shares their runs. Also gives each wire's first run."""
    firsts: dict[int, _Run] = {}
    current: dict[int, _Run] = {}
    jobs, pairs = [], []
    hosts: dict[tuple[_Run, ...], list[_Job]] = defaultdict(list)
    for place, (kind, wires, k) in enumerate(nodes):
        for wire, use in zip(
            wires, "zx" if kind == "cx" else ("z" if kind == PHASE else "-") * len(wires), strict=True
        ):
            run = current.get(wire)
            if run is None or run.kind != use or use == "-" or run.size > _LONGEST_RUN:
                current[wire] = _Run(use)
                firsts.setdefault(wire, current[wire])
                if run:
                    run.following = current[wire]
            current[wire].size += 1
        job = _Job(place, kind, wires, tuple(current[wire] for wire in wires), {wires: int(k)})
        if kind == PHASE and len(wires) == 1:
            job.runs[0].own_phase += int(k)
        elif kind == PHASE and len(wires) == 2:
            pairs.append(job)
        else:
            jobs.append(job)
            for pair in combinations(job.runs, 2) if kind == PHASE else ():
                hosts[pair].append(job)
    for job in pairs:
        if candidates := hosts.get(job.runs):
            phases = min(candidates, key=lambda host: abs(host.place - job.place)).phases
            phases[job.wires] = phases.get(job.wires, 0) + job.phases[job.wires]
        else:
            jobs.append(job)
    jobs.sort(key=lambda job: job.place)
    for job in jobs:
        job.waits_for = len(job.runs)
        for run in job.runs:
            run.jobs.append(job)
    return jobs, firsts


def _tail_after(run: _Run) -> int:
    following = run.following
    while following and not following.jobs:
        following = following.following
    return following.tail if following else 0


def _estimate_tails(jobs: list[_Job]) -> None:
    for job in reversed(jobs):
        job.tail = job.duration + max(map(_tail_after, job.runs), default=0)
        for run in job.runs:
            if job is run.jobs[0]:
                for other in sorted(run.jobs, key=lambda other: other.tail):
                    run.tail = max(other.tail, run.tail + (other.duration + 1) // 2)


class _Scheduler:
    def __init__(self, edges: Edges, urgency: float | None) -> None:
        self.edges, self.urgency = edges, urgency
        self.steps: list[Step] = []
        self.times: dict[int, int] = defaultdict(int)
        self.ready: list[tuple[float, int, _Job]] = []

    def rank(self, job: _Job) -> float:
        if self.urgency is None:
            return 0
        return max([self.times[wire] for wire in job.wires], default=0) - self.urgency * job.tail

    def emit(self, steps: Sequence[Step]) -> None:
        self.steps += steps
        advance(self.times, steps)

    def emit_own_phase(self, wire: int, run: _Run) -> None:
        self.emit([(gate, (wire,)) for gate in GATES_FOR[run.own_phase % 8]])
        run.own_phase = 0

    def open(self, wire: int, run: _Run | None) -> None:
        while run and not run.jobs:
            self.emit_own_phase(wire, run)
            run = run.following
        for job in run.jobs if run else ():
            job.waits_for -= 1
            if not job.waits_for:
                heapq.heappush(self.ready, (self.rank(job), job.place, job))

    def start(self, job: _Job) -> None:
        begin = max([self.times[wire] for wire in job.wires], default=0)
        for wire, run in zip(job.wires, job.runs, strict=True):
            run.jobs.remove(job)
            if run.own_phase and self.times[wire] < begin and job.kind != PHASE:
                self.emit_own_phase(wire, run)
        self.emit(self.fitted(job) if job.kind == PHASE else [(job.kind, job.wires)])
        for wire, run in zip(job.wires, job.runs, strict=True):
            if not run.jobs:
                self.open(wire, run)

    def fitted(self, job: _Job) -> list[Step]:
        phases = [0] * 7
        for wires, k in job.phases.items():
            phases[sum(1 << job.wires.index(wire) for wire in wires) - 1] = k % 8
        for place, run in enumerate(job.runs):
            phases[(1 << place) - 1], run.own_phase = run.own_phase % 8, 0
        tails = [max([_tail_after(run), *(other.tail for other in run.jobs)]) for run in job.runs]
        arrivals = [self.times[wire] for wire in job.wires]
        steps = fit(tuple(phases), IDENTITY, arrivals, tails, local_edges(self.edges, job.wires))
        if steps is None:
            raise UnschedulableError
        return moved(steps, job.wires)


class UnschedulableError(Exception):
    """The coupling map cannot form some group of parities in the layers that the search allows."""


def schedule(nodes: Sequence[Node], edges: Edges, urgency: float | None) -> list[Step]:
    """Next is the job that can start first, less ``urgency`` times its tail. With None, the order is kept."""
    jobs, firsts = _find_jobs(nodes)
    _estimate_tails(jobs)
    scheduler = _Scheduler(edges, urgency)
    scheduler.steps += [(job.kind, ()) for job in jobs if not job.wires]
    for wire, run in firsts.items():
        scheduler.open(wire, run)
    while scheduler.ready:
        rank, place, job = heapq.heappop(scheduler.ready)
        if (current := scheduler.rank(job)) > rank:
            heapq.heappush(scheduler.ready, (current, place, job))
        else:
            scheduler.start(job)
    return scheduler.steps
