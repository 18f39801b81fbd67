"""Walks back from a circuit, by the step that made each, and adds up the errors that the methods measure."""

import itertools
import logging
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from ...errors import InvalidInputError, OutOfBudgetError
from ...ir.budget import MOST_ROUNDED_INFIDELITY, angle_of
from ...ir.circuit import Circuit
from ...ir.gate_set import GateSet
from ...ir.operations import Deviation
from ...ir.trail import Piece, Skeleton, Trail
from ...limits import Deadline
from ...options import EquivalenceOptions
from .claims import error_of_claims
from .contents import Contents
from .context import DIFFERENT, METHOD_ROUNDING_ANGLE, Context, Method
from .hints import are_pieces_of, is_skeleton_of, wire_count
from .methods import METHODS, SHORT_CUTS

_log = logging.getLogger("qiskit_quokka.verify")


@dataclass(frozen=True)
class Measured:
    error: float | None
    """An angle. None if a step is beyond the methods."""
    name: str
    """Of the step that is beyond them, or else of the one with the greatest error."""
    of_rounding: float = 0.0
    """The part of the error that raises no alarm: the checker's own rounding, and typed entries, whose error the
    compiler counts as a mean over the inputs.
    """


def total_of(parts: Iterable[Measured], name: str) -> Measured:
    """It stops at a difference. Behind an open step, it still looks for one."""
    error, of_rounding, worst, unsettled = 0.0, 0.0, Measured(0.0, name), None
    for part in parts:
        if part.error == DIFFERENT:
            return part
        if part.error is None:
            unsettled = unsettled or part
            continue
        error, of_rounding = error + part.error, of_rounding + part.of_rounding
        worst = max(worst, part, key=lambda each: each.error or 0.0)
    return unsettled or Measured(error, worst.name, of_rounding)


class Walk:
    def __init__(self, trail: Trail, gate_set: GateSet, options: EquivalenceOptions, deadline: Deadline) -> None:
        self._steps, self._contents = trail.steps, Contents()
        self.context = Context(gate_set, options, deadline, self._contents, lambda piece: self.measure(piece, "").error)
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
            self._measured[key] = self._by_steps(piece, name, range(len(self._steps)))
        return self._measured[key]

    def _maker(self, circuit: Circuit, start: Circuit, places: range) -> int | None:
        """The place of a step that made the circuit: the last from ``start``, or else the last."""
        for place in self._unread.pop(len(circuit.operations), ()):
            self._makers[self._contents.of_circuit(self._steps[place].after)].append(place)
        found = reversed(self._makers.get(self._contents.of_circuit(circuit), ()))
        makers = [place for place in found if place in places and place not in self._in_use]
        from_start = (place for place in makers if self._contents.are_equal(self._steps[place].before, start))
        own = (place for place in makers if self._steps[place].after.operations is circuit.operations)
        # Among all the steps, one that made an equal circuit is seldom the one that made this.
        return next(from_start, next(own, makers[0] if makers and places.stop < len(self._steps) else None))

    def _by_steps(self, piece: Piece, name: str, places: range) -> Measured:
        """What the steps in these places leave unexplained goes to the methods."""
        chain, reached = list[int](), piece.after
        while not (is_explained := self._contents.are_equal(reached, piece.before)):
            earlier = range(places.start, chain[0]) if chain else places
            if (place := self._maker(reached, piece.before, earlier)) is None:
                break
            chain.insert(0, place)
            reached = self._steps[place].before
        if len(chain) > 1 and (found := self._by_methods(piece, name, SHORT_CUTS)).error is not None:
            return found

        def parts() -> Iterator[Measured]:
            if not is_explained:
                yield self._by_methods(replace(piece, after=reached), name)
            for previous, place in itertools.pairwise([places.start - 1, *chain]):
                yield self._of_step(range(previous + 1, place), piece, name)

        return total_of(parts(), name)

    def _of_step(self, inner: range, within: Piece, name: str) -> Measured:
        """Of the one that follows its finer steps."""
        step = self._steps[inner.stop]
        piece, name = replace(within, before=step.before, after=step.after), step.name or name
        self._in_use.add(inner.stop)
        try:
            if step.pieces:
                return self._by_pieces(step.pieces, piece, name)
            if step.skeleton:
                return self._by_skeleton(step.skeleton, piece, name, inner)
            return self._by_steps(piece, name, inner)
        finally:
            self._in_use.remove(inner.stop)

    def _by_pieces(self, pieces: Sequence[Piece], whole: Piece, name: str) -> Measured:
        started = time.process_time()
        if not are_pieces_of(pieces, whole, self._contents):
            fault = "pieces that are not the circuits'"
        elif (error := error_of_claims(pieces, whole.zeros, self.context)) is None:
            fault = "values that are not proven"
        else:
            others = (self.measure(piece, name) for piece in pieces if not piece.uses_values)
            found = total_of(itertools.chain([Measured(error, name)], others), name)
            _tell(name, whole, f"{len(pieces)} pieces", started, found.error)
            return found
        _tell(name, whole, fault, started, None)
        return self._by_methods(whole, name)

    def _by_skeleton(self, skeleton: Skeleton, whole: Piece, name: str, inner: range) -> Measured:
        if not is_skeleton_of(skeleton, whole, self._contents):
            return self._by_methods(whole, name)
        fenced = self._by_steps(replace(whole, before=skeleton.before, after=skeleton.after), name, inner)
        parts = (self.measure(replace(part, zeros=frozenset()), name) for part in skeleton.parts.values())
        return total_of([fenced, *parts], name)

    def _by_methods(self, piece: Piece, name: str, methods: Sequence[Method] = METHODS) -> Measured:
        started = time.process_time()
        if (count := wire_count(piece.before, piece.after)) > len(piece.wires):
            piece = replace(piece, wires=tuple(range(count)))
        parts: list[Measured] = []

        def error_of(part: Piece) -> float | None:
            parts.append(self.measure(part, name))
            return parts[-1].error

        context = replace(self.context, error_of=error_of)
        for method in methods:
            if (error := _answer(method, piece, context)) is not None:
                _tell(name, piece, method.__name__, started, error)
                inner = total_of(parts, name)
                return Measured(error, inner.name, _part_of_rounding(error, piece, inner))
        if methods is METHODS:
            _tell(name, piece, "no method", started, None)
        return Measured(None, next((part.name for part in parts if part.error is None), name))


def _part_of_rounding(error: float, piece: Piece, inner: Measured) -> float:
    if error <= (angle_of(MOST_ROUNDED_INFIDELITY) if piece.after.holds(Deviation) else METHOD_ROUNDING_ANGLE):
        return error
    is_repeated = inner.error and error != DIFFERENT and inner.of_rounding == inner.error  # as in a loop
    return error if is_repeated else 0.0


def _answer(method: Method, piece: Piece, context: Context) -> float | None:
    try:
        return None if context.deadline.passed else method(piece, context)
    except (TimeoutError, OutOfBudgetError, InvalidInputError):  # the last is for a matrix that is not unitary
        return None


def _tell(name: str, piece: Piece, method: str, started: float, error: float | None) -> None:
    sizes = len(piece.before.operations), len(piece.after.operations), len(piece.wires)
    verdict = "open" if error is None else f"error {error:.3g}"
    seconds = time.process_time() - started
    _log.debug("%s: %d to %d operations on %d wires, %s, %.3f s, %s", name, *sizes, method, seconds, verdict)
