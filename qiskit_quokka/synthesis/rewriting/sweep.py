"""Slides blocks of up to three wires over a circuit, and judges each replacement by the whole circuit's paths.

The sweep keeps a cut through the circuit. Behind it, each wire's time is known, and ahead of it, each step's longest
path to the end. Every path crosses the cut, so a block that starts at the cut knows exactly what it costs.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Protocol

from ...deadline import Deadline
from ...encoding.gate_set import Step
from ..words import Word, advance, duration, moved

Block = tuple[Step, ...]
"""On wires numbered from 0."""


class Replacer(Protocol):
    keys: Collection[str]
    """The gates that its blocks may hold."""
    max_depths: Mapping[int, int]
    """By the block's width."""
    max_slack: int
    """It is not asked about blocks further than this from the critical path."""

    def replacements(
        self, block: Block, wires: Sequence[int], arrivals: Sequence[int], tails: Sequence[int], is_reversed: bool
    ) -> Sequence[Word]:
        """Words equal to the block, with no more costly gates."""


class _Pending:
    __slots__ = ("key", "tail", "wires")

    def __init__(self, key: str, wires: tuple[int, ...], tail: int) -> None:
        self.key, self.wires, self.tail = key, wires, tail


def _score(steps: Sequence[Step], arrivals: Sequence[int], tails: Sequence[int]) -> tuple[list[int], int]:
    times = advance(dict(enumerate(arrivals)), steps)
    return sorted([times[wire] + tail for wire, tail in enumerate(tails)], reverse=True), len(steps)


class Sweep:
    def __init__(self, steps: Sequence[Step], replacer: Replacer, is_reversed: bool) -> None:
        self.replacer, self.is_reversed = replacer, is_reversed
        self.ahead: dict[int, list[_Pending]] = defaultdict(list)  # for each wire, with the next step last
        self.times: dict[int, int] = defaultdict(int)
        self.done: list[Step] = [step for step in steps if not step[1]]
        self.phase = 0.0
        self.tried = self.improved = 0
        self._queue: list[tuple[int, int]] = []
        self._seen: set[tuple[object, ...]] = set()
        self._put_ahead(steps[::-1] if is_reversed else steps)
        self._depth = max((stack[-1].tail for stack in self.ahead.values()), default=0)

    def run(self, deadline: Deadline) -> Word:
        self._enqueue(list(self.ahead))
        may_replace = True
        while self._queue:
            tail, wire = heapq.heappop(self._queue)
            step = self.ahead[wire][-1] if self.ahead[wire] else None
            if step is None or step.tail != -tail or any(self.ahead[other][-1] is not step for other in step.wires):
                continue
            start = max([self.times[other] for other in step.wires])
            is_worthwhile = (
                step.key in self.replacer.keys and start + step.tail + self.replacer.max_slack >= self._depth
            )
            if may_replace and is_worthwhile and not deadline.passed and self._improve(step):
                may_replace = False  # one replacement for each step that passes, so the sweep ends
                continue
            may_replace = True
            self.done.append((step.key, step.wires))
            for other in step.wires:
                self.times[other] = start + duration(step.key)
                self.ahead[other].pop()
            self._enqueue(step.wires)
        return Word(self.done[::-1] if self.is_reversed else self.done, self.phase)

    def _put_ahead(self, steps: Sequence[Step]) -> None:
        for key, wires in reversed(steps):
            stacks = [self.ahead[wire] for wire in wires]
            step = _Pending(key, wires, duration(key) + max([stack[-1].tail for stack in stacks if stack], default=0))
            for stack in stacks:
                stack.append(step)

    def _enqueue(self, wires: Sequence[int]) -> None:
        for wire in wires:
            if stack := self.ahead[wire]:
                heapq.heappush(self._queue, (-stack[-1].tail, wire))

    def _grow(self, wires: tuple[int, ...]) -> tuple[Block, list[int], list[_Pending | None]]:
        """The largest block at the cut, the steps that are left on each wire, and the first of those."""
        stacks = [self.ahead[wire] for wire in wires]
        left, depths = [len(stack) for stack in stacks], [0] * len(wires)
        keys, max_depth = self.replacer.keys, self.replacer.max_depths[len(wires)]
        block: list[Step] = []
        size = -1
        while size < len(block):
            size = len(block)
            for i, stack in enumerate(stacks):
                while left[i] and (step := stack[left[i] - 1]).key in keys and depths[i] < max_depth:
                    places: tuple[int, ...] = (i,)
                    if len(step.wires) > 1:
                        places = tuple([wires.index(wire) for wire in step.wires if wire in wires])
                        is_ready = all(stacks[j][left[j] - 1] is step and depths[j] < max_depth for j in places)
                        if not is_ready or len(places) < len(step.wires):
                            break
                        depths[i] = max([depths[j] for j in places])
                    depth = depths[i] + 1
                    for j in places:
                        left[j] -= 1
                        depths[j] = depth
                    block.append((step.key, places))
        return tuple(block), left, [stack[n - 1] if n else None for stack, n in zip(stacks, left, strict=True)]

    def _blocks(
        self, wires: tuple[int, ...]
    ) -> Iterator[tuple[tuple[int, ...], Block, list[int], list[_Pending | None]]]:
        """The blocks on these wires and on those that the next gates lead to, the widest first."""
        block, left, stops = self._grow(wires)
        for stop in dict.fromkeys(stops):
            if stop and stop.key in self.replacer.keys:
                wider = (*wires, *(wire for wire in stop.wires if wire not in wires))
                if len(wires) < len(wider) <= 3:
                    yield from (found for found in self._blocks(wider) if stop not in found[3])
        yield wires, block, left, stops

    def _improve(self, first: _Pending) -> bool:
        for wires, block, left, stops in self._blocks(first.wires) if len(first.wires) <= 3 else ():
            # What is left of a block that was tried is no more promising.
            end = tuple(sorted(zip(wires, stops, strict=True)))
            if len(block) < 2 or end in self._seen:
                continue
            self._seen.add(end)
            arrivals, tails = [self.times[wire] for wire in wires], [stop.tail if stop else 0 for stop in stops]
            words = self.replacer.replacements(block, wires, arrivals, tails, self.is_reversed)
            if not words:
                continue
            self.tried += 1
            score, best = min(((_score(word.steps, arrivals, tails), word) for word in words), key=lambda pair: pair[0])
            if score < _score(block, arrivals, tails):
                self.improved += 1
                self.phase += best.phase
                for wire, count in zip(wires, left, strict=True):
                    del self.ahead[wire][count:]
                self._put_ahead(moved(best.steps, wires))
                self._enqueue(wires)
                return True
        return False
