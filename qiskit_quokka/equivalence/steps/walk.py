"""Walks back from a circuit, by the step that made each, and adds up the errors that the methods measure."""

import logging
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...ir.circuit import Circuit, Wires
from ...ir.gate_set import GateSet
from ...ir.operations import Operation
from ...ir.trail import Piece, Step, Trail
from ...limits import Deadline
from ...options import EquivalenceOptions
from .claims import are_zeros_proven
from .contents import Contents
from .context import DIFFERENT, Context
from .methods import METHODS

_log = logging.getLogger("qiskit_quokka.verify")


@dataclass(frozen=True)
class Measured:
    error: float | None
    """An angle. None if a step is beyond the methods."""
    name: str
    """Of the step that is beyond them, or else of the one with the greatest error."""


def _total(parts: Iterator[Measured], name: str) -> Measured:
    """It stops at a difference. Behind an open step, it still looks for one."""
    error, worst, unsettled = 0.0, Measured(0.0, name), None
    for part in parts:
        if part.error == DIFFERENT:
            return part
        if part.error is None:
            unsettled = unsettled or part
            continue
        error += part.error
        worst = max(worst, part, key=lambda each: each.error or 0.0)
    return unsettled or Measured(error, worst.name)


def _placed(circuit: Circuit, wires: Wires) -> Iterator[tuple[Operation, Wires]]:
    for operation in circuit.operations:
        yield operation, tuple([wires[wire] for wire in operation.wires])


def _wire_count(*circuits: Circuit) -> int:
    return 1 + max((wire for each in circuits for one in set(each.operations) for wire in one.wires), default=-1)


class Walk:
    def __init__(self, trail: Trail, gate_set: GateSet, options: EquivalenceOptions, deadline: Deadline) -> None:
        self._steps, self._contents = trail.steps, Contents()
        self.context = Context(gate_set, options, deadline, self._contents, self._error_of)
        self._unread: dict[int, list[int]] = defaultdict(list)  # by length, so that most candidates stay packed
        for place, step in enumerate(self._steps):
            self._unread[len(step.after.operations)].append(place)
        self._makers: dict[int, list[int]] = defaultdict(list)
        self._in_use: set[int] = set()
        self._measured: dict[tuple[int, int, frozenset[int]], Measured] = {}

    def measure(self, piece: Piece, name: str) -> Measured:
        before, after = map(self._contents.of_circuit, (piece.before, piece.after))
        if before == after:
            return Measured(0.0, name)
        if (key := (before, after, piece.zeros)) not in self._measured:
            self._measured[key] = self._by_steps(piece, name, len(self._steps))
        return self._measured[key]

    def _error_of(self, piece: Piece) -> float | None:
        return self.measure(piece, "a part").error

    def _maker(self, circuit: Circuit, start: Circuit, end: int) -> int | None:
        """The place of a step before ``end`` that made the circuit: the last from ``start``, or else the last."""
        for place in self._unread.pop(len(circuit.operations), ()):
            self._makers[self._contents.of_circuit(self._steps[place].after)].append(place)
        makers = [
            place
            for place in reversed(self._makers.get(self._contents.of_circuit(circuit), ()))
            if place < end and place not in self._in_use
        ]
        from_start = (place for place in makers if self._contents.are_equal(self._steps[place].before, start))
        own = (place for place in makers if self._steps[place].after.operations is circuit.operations)
        return next(from_start, next(own, makers[0] if makers and end < len(self._steps) else None))

    def _by_steps(self, piece: Piece, name: str, end: int) -> Measured:
        """What the steps before ``end`` leave unexplained goes to the methods."""
        places, reached = [], piece.after
        while not self._contents.are_equal(reached, piece.before):
            if (place := self._maker(reached, piece.before, end)) is None:
                break
            places.append(end := place)
            reached = self._steps[place].before

        def parts() -> Iterator[Measured]:
            if not self._contents.are_equal(reached, piece.before):
                yield self._by_methods(replace(piece, after=reached), name)
            for place in reversed(places):
                yield self._of_step(place, piece)

        return _total(parts(), name)

    def _of_step(self, place: int, within: Piece) -> Measured:
        step = self._steps[place]
        piece = replace(within, before=step.before, after=step.after)
        self._in_use.add(place)
        try:
            return self._by_pieces(step, piece) if step.pieces else self._by_steps(piece, step.name, place)
        finally:
            self._in_use.remove(place)

    def _by_pieces(self, step: Step, whole: Piece) -> Measured:
        started = time.process_time()
        if not self._are_parts_of(step.pieces, step):
            fault = "pieces that are not the circuits'"
        elif not are_zeros_proven(step.pieces, whole.zeros, self.context):
            fault = "zeros that are not proven"
        else:
            found = _total((self.measure(piece, step.name) for piece in step.pieces), step.name)
            self._tell(step.name, whole, f"{len(step.pieces)} pieces", started, found.error)
            return found
        self._tell(step.name, whole, fault, started, None)
        return self._by_methods(whole, step.name)

    def _are_parts_of(self, pieces: Sequence[Piece], step: Step) -> bool:
        counts: dict[tuple[int, int], int] = {}
        for piece in pieces:
            if (key := (id(piece.before), id(piece.after))) not in counts:
                counts[key] = _wire_count(piece.before, piece.after)
            if not counts[key] <= len(set(piece.wires)) == len(piece.wires):
                return False
            if not all(0 <= wire < len(piece.wires) for wire in piece.zeros):
                return False
        by_wire, by_own_wire = self._contents.by_wire, self._contents.by_own_wire
        befores = by_wire(each for piece in pieces for each in _placed(piece.before, piece.wires))
        afters = by_wire(each for piece in pieces for each in _placed(piece.after, piece.wires))
        return befores == by_own_wire(step.before) and afters == by_own_wire(step.after)

    def _by_methods(self, piece: Piece, name: str) -> Measured:
        started = time.process_time()
        if (count := _wire_count(piece.before, piece.after)) > len(piece.wires):
            piece = replace(piece, wires=tuple(range(count)))
        for method in METHODS:
            if (error := method(piece, self.context)) is not None:
                self._tell(name, piece, method.__name__, started, error)
                return Measured(error, name)
        self._tell(name, piece, "no method", started, None)
        return Measured(None, name)

    @staticmethod
    def _tell(name: str, piece: Piece, method: str, started: float, error: float | None) -> None:
        sizes = len(piece.before.operations), len(piece.after.operations), len(piece.wires)
        verdict = "open" if error is None else f"error {error:.3g}"
        seconds = time.process_time() - started
        _log.debug("%s: %d to %d operations on %d wires, %s, %.3f s, %s", name, *sizes, method, seconds, verdict)
