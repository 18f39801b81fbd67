"""Runs a miter on a symbolic state, with its gates and its variables in orders that keep the diagrams small."""

from collections import deque
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from functools import cache

from ..algebra.linalg import Placed
from ..ir.circuit import Wires
from ..limits import Deadline
from .bounds import NOT_ZERO, UNKNOWN, Bounds
from .diagrams import ZERO, Diagrams, Node, TooLargeError
from .fields import Entries, Field, Floats, Residues
from .miter import Miter, inverse
from .symbolic_state import Action, SymbolicState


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


def _schedule(wires_of: Sequence[Wires], width: int, open_wires: Container[int]) -> Iterator[int]:
    """The gates' numbers. A one-qubit gate waits until it is needed, and an open wire's next gate is hurried."""
    queues = [deque[int]() for _ in range(width)]
    for number, wires in enumerate(wires_of):
        for wire in wires:
            queues[wire].append(number)
    goals = sorted(range(len(wires_of)), key=lambda number: (len(wires_of[number]) > 1, -number))
    is_done = [False] * len(wires_of)
    while goals:
        goal = goals[-1]
        if is_done[goal]:
            goals.pop()
        elif (first := min(queues[wire][0] for wire in wires_of[goal])) != goal:
            goals.append(first)
        else:
            yield goal
            is_done[goal] = True
            for wire in wires_of[goal]:
                queues[wire].popleft()
                if queues[wire] and wire in open_wires:
                    goals.append(queues[wire][0])


def _inputs(miter: Miter, diagrams: Diagrams) -> list[Node]:
    """Variables are ordered by their first use, with the latest at the root. So a carry is one node upon the last."""
    used = dict.fromkeys([*(wire for _, wires in miter.gates if len(wires) > 1 for wire in wires), *range(miter.width)])
    levels = {wire: level for level, wire in enumerate(used)}
    return [ZERO if wire in miter.clean else diagrams.variable(levels[wire]) for wire in range(miter.width)]


def _simulated(miter: Miter, is_exact: bool, max_steps: int, deadline: Deadline) -> Bounds:
    field: Field = Residues() if is_exact else Floats()
    diagrams = Diagrams(field, max_steps, deadline)
    state = SymbolicState(diagrams, _inputs(miter, diagrams))
    steps = _with_runs_multiplied(miter.gates, field)

    @cache
    def action(entries: Entries) -> Action:
        return Action.of([[diagrams.constant(entry) for entry in row] for row in entries])

    for number in _schedule([wires for _, wires in steps], miter.width, state.open_levels):
        entries, wires = steps[number]
        state.apply(action(entries), wires)
    if is_exact and state.has_moved():
        return NOT_ZERO
    diagonal, others = state.split()
    if is_exact:
        return NOT_ZERO if diagrams.supports[diagonal] else Bounds.at(0.0)
    # 1 - |mean|² is the weight off the diagonal plus the variance on it, and in that form it keeps its digits.
    lost = 2 ** len(state.open_levels) * sum(share * abs(value) ** 2 for value, share in diagrams.shares(others))
    shares = diagrams.shares(diagonal)
    mean = sum(share * value for value, share in shares)
    return Bounds.at(lost + sum(share * abs(value - mean) ** 2 for value, share in shares))


def symbolic_bounds(miter: Miter, is_exact: bool, max_steps: int, deadline: Deadline) -> Bounds:
    """Either circuit may suggest the better order of the variables, so each gets to go first.

    With ``is_exact``, the gates are Clifford+T, and the bounds only tell whether the infidelity is 0.
    """
    for gates in (inverse(miter.gates), miter.gates):
        with suppress(TooLargeError, RecursionError):  # a diagram is walked by recursion, a call for each level
            return _simulated(miter._replace(gates=gates), is_exact, max_steps, deadline)
    return UNKNOWN
