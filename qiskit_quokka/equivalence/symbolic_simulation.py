"""Runs a miter on a symbolic state, with its gates and its variables in orders that keep the diagrams small."""

from collections import deque
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from heapq import heappop, heappush

from ..algebra.linalg import Placed
from ..ir.circuit import Wires
from ..limits import Deadline
from .bounds import NOT_ZERO, UNKNOWN, Bounds
from .diagrams import Diagrams, TooLargeError
from .fields import Entries, Field, Floats, Residues
from .miter import Miter, inverse
from .symbolic_state import Action, SymbolicState

_MAX_OPEN_FOR_FLOATS = 16
"""More open wires make amplitudes so small that merging nearly equal ones would show."""


def _with_runs_multiplied(gates: list[Placed], field: Field) -> list[tuple[Entries, Wires]]:
    """Each run of one-qubit gates becomes one gate."""

    @cache
    def product(later: Entries, earlier: Entries) -> Entries:
        return tuple(tuple(field.reduced(a * earlier[0][j] + b * earlier[1][j]) for j in (0, 1)) for a, b in later)

    distinct = {matrix.tobytes(): matrix for matrix, _ in gates}
    entries = {key: field.entries(matrix) for key, matrix in distinct.items()}
    steps: list[tuple[Entries, Wires]] = []
    last_on: dict[int, int] = {}
    for matrix, wires in gates:
        last = last_on.get(wires[0])
        if len(wires) == 1 and last is not None and steps[last][1] == wires:
            steps[last] = product(entries[matrix.tobytes()], steps[last][0]), wires
        else:
            last_on.update(dict.fromkeys(wires, len(steps)))
            steps.append((entries[matrix.tobytes()], wires))
    return steps


def schedule(steps: Sequence[tuple[Action, Wires]], width: int, open_wires: Container[int]) -> Iterator[int]:
    """The gates' numbers. A wire is opened only when nothing else can run, and first the one that may close first."""
    queues = [deque[int]() for _ in range(width)]
    closings, next_mixing = [0] * len(steps), [len(steps)] * width
    for number, (action, wires) in reversed(list(enumerate(steps))):
        for wire in wires:
            queues[wire].appendleft(number)
        if action.images is None:
            closings[number], next_mixing[wires[action.targets[0]]] = next_mixing[wires[action.targets[0]]], number
    ready: list[tuple[int, int]] = []

    def push_ready(wires: Iterable[int]) -> None:
        for number in {queues[wire][0] for wire in wires if queues[wire]}:
            action, on = steps[number]
            if all(queues[wire][0] == number for wire in on):
                opens = any(on[place] not in open_wires for place in action.targets)
                heappush(ready, (closings[number] if opens else 0, number))

    push_ready(range(width))
    while ready:
        _, number = heappop(ready)
        yield number
        for wire in steps[number][1]:
            queues[wire].popleft()
        push_ready(steps[number][1])


def _variable_order(steps: Sequence[tuple[Action, Wires]], width: int) -> list[int]:
    """A wire goes just above those that it first meets, so a carry is one node upon the last."""
    order: list[int] = []
    open_wires = set[int]()  # a guess: every second H closes its wire
    for number in schedule(steps, width, open_wires):
        action, wires = steps[number]
        if action.images is None:
            open_wires ^= {wires[place] for place in action.targets}
        if len(wires) > 1 and (new := [wire for wire in wires if wire not in order]):
            place = max((order.index(wire) + 1 for wire in wires if wire not in new), default=len(order))
            order[place:place] = new
    return order + sorted(set(range(width)).difference(order))


def prepared(
    miter: Miter, is_exact: bool, max_steps: int, deadline: Deadline
) -> tuple[SymbolicState, list[tuple[Action, Wires]]]:
    """The state of all allowed inputs, and the steps to apply to it."""
    field: Field = Residues() if is_exact else Floats()
    diagrams = Diagrams(field, max_steps, deadline)

    @cache
    def action_of(entries: Entries) -> Action:
        return Action.of([[diagrams.constant(entry) for entry in row] for row in entries])

    steps = [(action_of(entries), wires) for entries, wires in _with_runs_multiplied(miter.gates, field)]
    order = _variable_order(steps, miter.width)
    max_open = miter.width if is_exact else _MAX_OPEN_FOR_FLOATS
    return SymbolicState(diagrams, order, miter.clean | miter.records, max_open), steps


def infidelity_in(state: SymbolicState) -> float:
    """1 - |mean|² is the weight off the diagonal plus the variance on it, and in that form it keeps its digits."""
    diagonal, others = state.split()
    shares = state.diagrams.shares(diagonal)
    mean = sum(share * value for value, share in shares)
    return state.weight_of(others) + sum(share * abs(value - mean) ** 2 for value, share in shares)


def _simulated(miter: Miter, is_exact: bool, max_steps: int, deadline: Deadline) -> Bounds:
    state, steps = prepared(miter, is_exact, max_steps, deadline)
    for number in schedule(steps, miter.width, state.open_levels):
        state.apply(*steps[number])
    if not is_exact:
        return Bounds.at(infidelity_in(state))
    return NOT_ZERO if state.has_moved() or state.diagrams.supports[state.split()[0]] else Bounds.at(0.0)


def symbolic_bounds(miter: Miter, is_exact: bool, max_steps: int, deadline: Deadline) -> Bounds:
    """Either circuit may suggest the better order of the variables, so each gets to go first.

    With ``is_exact``, the gates are Clifford+T, and the bounds only tell whether the infidelity is 0.
    """
    for gates in (inverse(miter.gates), miter.gates):
        with suppress(TooLargeError, RecursionError):  # a diagram is walked by recursion, a call for each level
            return _simulated(miter._replace(gates=gates), is_exact, max_steps, deadline)
    return UNKNOWN
