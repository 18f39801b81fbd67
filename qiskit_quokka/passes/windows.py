"""Slides windows of a few wires and layers along a circuit's critical path, and offers each for replacement.

A window knows when each of its wires arrives and the depth that follows on it, so a replacement is judged by the whole
circuit. The sweep holds one band of layers at a time, which moves on by half of its length.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..ir.circuit import Circuit, Gate, advance, depth_of, relabelled
from ..ir.coupling import Edges, local_edges
from ..ir.operations import Operation

_LEAST_WIDTH = 3  # the other sweeps are exact on two wires
_MOST_WINDOWS = 6  # in a band: each takes a pass over all of it, however wide it is
_PATIENCE = 2  # sweeps in a row that gain no depth, so one in each direction


class Shape(NamedTuple):
    """The most that a window holds."""

    wires: int
    layers: int


@dataclass(frozen=True)
class Window:
    """Its wires are numbered from 0."""

    gates: list[Gate]
    arrivals: list[int]
    tails: list[int]
    edges: Edges

    @property
    def width(self) -> int:
        return len(self.arrivals)

    def ends_with(self, gates: Sequence[Gate]) -> list[int]:
        return list(advance(dict(enumerate(self.arrivals)), gates).values())

    def depth_with(self, gates: Sequence[Gate]) -> int:
        """The longest path through the window's wires, were these gates to stand in it."""
        return max(end + tail for end, tail in zip(self.ends_with(gates), self.tails, strict=True))


Refit = Callable[[Window], Circuit[Gate] | None]
"""Gives an equal circuit that makes the longest path no longer, or nothing."""

_Times = dict[int, int]


def _starts(operations: Sequence[Operation], arrivals: _Times) -> list[int]:
    times, starts = dict(arrivals), []
    for operation in operations:
        wires = operation.wires
        start = times.get(wires[0], 0) if len(wires) == 1 else max([times.get(wire, 0) for wire in wires], default=0)
        starts.append(start)
        end = start + operation.duration
        for wire in wires:
            times[wire] = end
    return starts


class _Cut(NamedTuple):
    before: list[Operation]
    inside: list[Gate]
    after: list[Operation]


class WindowSweep:
    """Windows hold the gates with these ``keys``. Once ``is_over`` says so, the rest of the circuit stays as it is."""

    def __init__(self, keys: Collection[str], edges: Edges, refit: Refit, is_over: Callable[[], bool]) -> None:
        self._keys, self._edges, self._refit, self._is_over = keys, edges, refit, is_over
        self._neighbours: dict[int, list[int]] = {}
        for a, b in sorted({pair for edge in edges or () for pair in (edge, edge[::-1])}):
            self._neighbours.setdefault(a, []).append(b)
        self._phase = 0.0

    def run(self, circuit: Circuit, shapes: Sequence[Shape]) -> Circuit:
        """A sweep for each shape while they gain, forwards and backwards in turn, so the gates must be symmetric."""
        operations, self._phase = list(circuit.operations), circuit.phase
        depths: list[int] = []
        for number, shape in enumerate(shapes):
            depths.append(depth_of(operations))
            if self._is_over() or depths.count(depths[-1]) > _PATIENCE:
                break
            direction = -1 if number % 2 else 1
            operations = self._sweep(operations[::direction], shape)[::direction]
        return Circuit(operations, self._phase)

    def _sweep(self, operations: list[Operation], shape: Shape) -> list[Operation]:
        step, starts = shape.layers // 2, _starts(operations, {})
        parts: list[list[Operation]] = [[] for _ in range(max(starts, default=0) // step + 1)]
        for operation, start in zip(operations, starts, strict=True):
            parts[start // step].append(operation)
        tails: list[_Times] = [{}]
        for part in parts[:0:-1]:
            tails.append(advance(dict(tails[-1]), reversed(part)))
        done: list[Operation] = []
        band: list[Operation] = []
        arrivals: _Times = {}
        for number, (part, tail) in enumerate(zip(parts, reversed(tails), strict=True)):
            band += part
            if (number == 0 and len(parts) > 1) or self._is_over():
                continue
            band = self._refit_band(band, arrivals, tail, shape)
            timed = list(zip(band, _starts(band, arrivals), strict=True))
            first_kept = max((start for _, start in timed), default=0) + 1 - step
            left = [operation for operation, start in timed if start < first_kept]
            band = [operation for operation, start in timed if start >= first_kept]
            advance(arrivals, left)
            done += left
        return done + band

    def _refit_band(self, band: list[Operation], arrivals: _Times, tails: _Times, shape: Shape) -> list[Operation]:
        """Gives a window to each CX on the band's longest paths, unless one has had its wires."""
        covered: set[int] = set()
        for _ in range(_MOST_WINDOWS):
            joining = [number for number, each in enumerate(band) if len(each.wires) == 2 and self._belongs(each)]
            uncovered = [each for each in joining if covered.isdisjoint(band[each].wires)]
            if not uncovered or self._is_over():
                break
            starts = _starts(band, arrivals)
            paths = [start + rest for start, rest in zip(starts, _starts(band[::-1], tails)[::-1], strict=True)]
            longest = max(paths)
            seeds = [each for each in uncovered if paths[each] == longest]
            if not seeds:
                break
            seed = seeds[len(seeds) // 2]
            joining.sort(key=lambda each: abs(starts[each] - starts[seed]) + longest - paths[each])
            wires = self._wires_around(band[seed].wires, [band[each].wires for each in joining], shape.wires)
            covered.update(wires)
            if len(wires) >= _LEAST_WIDTH:
                cut = self._cut(band, starts, starts[seed], set(wires))
                band = self._refit_window(cut, wires, arrivals, tails, shape) or band
        return band

    def _belongs(self, operation: Operation) -> bool:
        return isinstance(operation, Gate) and not operation.is_foreign and operation.key in self._keys

    def _wires_around(self, seed: Sequence[int], pairs: Sequence[Sequence[int]], width: int) -> list[int]:
        """First the wires that the pairs lead to, in their order, and then those with the most edges to them."""
        wires = set(seed)
        while len(wires) < width:
            if pair := next((pair for pair in pairs if (pair[0] in wires) != (pair[1] in wires)), None):
                wires.update(pair)
                continue
            near = Counter(other for wire in sorted(wires) for other in self._neighbours.get(wire, ()))
            if not (outside := [wire for wire, _ in near.most_common() if wire not in wires]):
                break
            wires.add(outside[0])
        return sorted(wires)

    def _cut(self, band: Sequence[Operation], starts: Sequence[int], time: int, wires: set[int]) -> _Cut:
        """What does not fit goes before with its past or after with its future, so no path leaves and comes back."""
        fits = [self._belongs(each) and wires.issuperset(each.wires) for each in band]

        def pushed_out(numbers: Sequence[int]) -> set[int]:
            closed: set[int] = set()
            found = set()
            for number in numbers:
                if not fits[number] or not closed.isdisjoint(band[number].wires):
                    found.add(number)
                    closed.update(band[number].wires)
            return found

        before = pushed_out([number for number in reversed(range(len(band))) if starts[number] < time])
        after = pushed_out([number for number in range(len(band)) if starts[number] >= time])
        cut = _Cut([], [], [])
        for number, operation in enumerate(band):
            if number in before:
                cut.before.append(operation)
            elif number in after:
                cut.after.append(operation)
            elif isinstance(operation, Gate):
                cut.inside.append(operation)
        return cut

    def _refit_window(
        self, cut: _Cut, wires: list[int], band_arrivals: _Times, band_tails: _Times, shape: Shape
    ) -> list[Operation] | None:
        if not cut.inside:
            return None
        arrivals, tails = advance(dict(band_arrivals), cut.before), advance(dict(band_tails), reversed(cut.after))
        ends = advance(dict(arrivals), cut.inside)
        used = {wire for gate in cut.inside for wire in gate.wires}
        depth = max(ends[wire] + tails.get(wire, 0) for wire in used)
        # A wire that has long been idle would cost a search many layers, so it is taken to arrive later.
        first = min(_starts(cut.inside, arrivals)) - shape.layers // 2
        arrivals = {wire: max(arrivals.get(wire, 0), first) for wire in wires}
        wires = [wire for wire in wires if arrivals[wire] + tails.get(wire, 0) < depth]
        window = Window(
            gates=relabelled(cut.inside, {wire: place for place, wire in enumerate(wires)}),
            arrivals=[arrivals[wire] for wire in wires],
            tails=[tails.get(wire, 0) for wire in wires],
            edges=local_edges(self._edges, wires),
        )
        found = self._refit(window)
        if found is None:
            return None
        self._phase += found.phase
        return [*cut.before, *relabelled(found.operations, wires), *cut.after]
