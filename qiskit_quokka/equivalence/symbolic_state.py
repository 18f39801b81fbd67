"""The state that a circuit makes of every allowed input at once, as a sum over paths held in decision diagrams.

A wire in superposition is *open*: it holds a path variable of its own. Any other holds a Boolean function of the inputs
and those variables, and a path's amplitude is a function of them too. A wire closes as soon as the amplitude leaves it
one value. So an oracle has few open wires at a time, however its Toffoli gates are spelt and whatever they borrow.
"""

import cmath
import math
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

from .diagrams import ONE, ZERO, Diagrams, Node, TooLargeError
from .tolerances import FUSED_ENTRY

_RETRIED_WIRES = 4
"""A gate may determine open wires that it does not act on. So many of the latest are tried."""


class Action(NamedTuple):
    """A gate's matrix, whose entries are constant diagrams."""

    rows: Sequence[Sequence[Node]]
    targets: list[int]
    """The places of the qubits whose value it may change. The others are controls."""
    images: list[int] | None
    """The basis state that each becomes, unless the gate makes superpositions."""

    @staticmethod
    def of(rows: Sequence[Sequence[Node]]) -> "Action":
        states = range(len(rows))
        moves = [(column, row) for column in states for row in states if rows[row][column] != ZERO]
        places = range(len(rows).bit_length() - 1)
        targets = [place for place in places if any((column ^ row) >> place & 1 for column, row in moves)]
        return Action(rows, targets, [row for _, row in moves] if len(moves) == len(rows) else None)


def _spread(bits: int, places: Sequence[int]) -> int:
    return sum((bits >> index & 1) << place for index, place in enumerate(places))


class SymbolicState:
    def __init__(self, diagrams: Diagrams, order: Sequence[int], clean: frozenset[int], max_open: int) -> None:
        """``order`` has the wires from the leaves to the root. A wire's path variable lies just above its input."""
        self.diagrams, self._max_open = diagrams, max_open
        self._levels = {wire: 2 * place for place, wire in enumerate(order)}
        self._path_mask = sum(2 << level for level in self._levels.values())
        self._inputs = [ZERO if wire in clean else diagrams.variable(self._levels[wire]) for wire in sorted(order)]
        self.values = list(self._inputs)
        self.open_levels: dict[int, int] = {}
        """The level of each open wire's variable."""
        self.amplitude = ONE
        self.phases: dict[int, Node] = {}
        """Further factors, on the inputs alone. They are kept apart by their support, as most cancel in pairs."""
        self.is_normalised_for_each_input = True
        """Only then is the amplitude a phase once no wire is open. A branch may be likelier for some inputs."""

    def _scale(self, factor: Node) -> None:
        support = self.diagrams.supports[factor]
        if support & self._path_mask:
            self.amplitude = self.diagrams.multiply(self.amplitude, factor)
        elif support:
            self.phases[support] = self.diagrams.multiply(self.phases.get(support, ONE), factor)

    def _dependents(self, wire: int) -> list[int]:
        level, supports = self.open_levels[wire], self.diagrams.supports
        return [other for other, value in enumerate(self.values) if supports[value] >> level & 1]

    def _open(self, wire: int) -> None:
        if wire in self.open_levels:
            return
        if len(self.open_levels) == self._max_open:
            raise TooLargeError
        self.open_levels[wire] = self._levels[wire] + 1
        variable = self.diagrams.variable(self.open_levels[wire])
        self._scale(self.diagrams.equal(variable, self.values[wire]))
        self.values[wire] = variable

    def _is_phase(self) -> bool:
        shares = () if self.is_normalised_for_each_input else self.diagrams.shares(self.amplitude)
        return all(abs(abs(value) - 1) < FUSED_ENTRY for value, _ in shares)

    def _close_if_determined(self, wire: int) -> None:
        diagrams, level = self.diagrams, self.open_levels[wire]
        low, high = diagrams.cofactors(self.amplitude, level)
        value = diagrams.nonzero(high)
        if diagrams.multiply(diagrams.nonzero(low), value) != ZERO:
            return
        for other in self._dependents(wire):
            self.values[other] = diagrams.choose(value, *diagrams.cofactors(self.values[other], level))
        del self.open_levels[wire]
        self.amplitude = diagrams.add(low, high)
        if not self.open_levels and self._is_phase():
            phase, self.amplitude = self.amplitude, ONE
            self._scale(phase)

    def _permute(self, action: Action, images: list[int], wires: Sequence[int]) -> None:
        values = [self.values[wire] for wire in wires]
        self._scale(self.diagrams.select(values, [action.rows[row][column] for column, row in enumerate(images)]))
        for place in action.targets:
            table = [ONE if image >> place & 1 else ZERO for image in images]
            self.values[wires[place]] = self.diagrams.select(values, table)

    def _mix(self, action: Action, wires: Sequence[int]) -> None:
        """Multiplies the amplitude by the matrix. The targets are open, and no other wire depends on them."""
        diagrams, targets = self.diagrams, action.targets
        controls = [place for place in range(len(wires)) if place not in targets]
        control_values = [self.values[wires[place]] for place in controls]
        settings = [_spread(bits, controls) for bits in range(2 ** len(controls))]
        states = [_spread(bits, targets) for bits in range(2 ** len(targets))]
        before = [self.amplitude]
        for place in reversed(targets):
            before = [half for part in before for half in diagrams.cofactors(part, self.open_levels[wires[place]])]
        after = []
        for row in states:
            total = ZERO
            for column, part in zip(states, before, strict=True):
                entries = [action.rows[row | setting][column | setting] for setting in settings]
                total = diagrams.add(total, diagrams.multiply(diagrams.select(control_values, entries), part))
            after.append(total)
        self.amplitude = diagrams.select([self.values[wires[place]] for place in targets], after)

    def apply(self, action: Action, wires: Sequence[int]) -> None:
        targets = [wires[place] for place in action.targets]
        if action.images is not None and self.open_levels.keys().isdisjoint(targets):
            self._permute(action, action.images, wires)
            return
        for target in targets:
            self._open(target)
        for target in targets:
            for wire in self._dependents(target):
                self._open(wire)
        self._mix(action, wires)
        for wire in dict.fromkeys([*reversed(list(self.open_levels)[-_RETRIED_WIRES:]), *targets]):
            self._close_if_determined(wire)

    def branches(self, record: int) -> list["SymbolicState"]:
        """The state for each value that the wire can have, with the wire back in 0. They are not normalised."""
        self._open(record)
        level, found = self.open_levels.pop(record), []
        self.values[record] = ZERO
        for outcome, amplitude in enumerate(self.diagrams.cofactors(self.amplitude, level)):
            if amplitude != ZERO:
                branch = copy(self)
                branch.amplitude, branch.is_normalised_for_each_input = amplitude, False
                branch.values = [self.diagrams.cofactors(value, level)[outcome] for value in self.values]
                branch.open_levels, branch.phases = dict(self.open_levels), dict(self.phases)
                found.append(branch)
        return found

    def close_determined(self) -> None:
        for wire in reversed(list(self.open_levels)):
            self._close_if_determined(wire)

    def weight_of(self, amplitude: Node) -> float:
        """The sum of its squares over the paths, as a mean over the inputs. It is for floats, like all that uses it."""
        shares = self.diagrams.shares(amplitude)
        return math.ldexp(sum(share * abs(value) ** 2 for value, share in shares), len(self.open_levels))

    @property
    def weight(self) -> float:
        return self.weight_of(self.amplitude)

    def normalise(self) -> None:
        self.amplitude = self.diagrams.multiply(self.amplitude, self.diagrams.constant(self.weight**-0.5))

    def distance_to(self, sibling: "SymbolicState") -> float:
        """Between two normalised branches of one measurement, at the best phase. Infinite if their wires differ."""
        diagrams = self.diagrams

        def weight_with(factor: complex) -> float:
            scaled = diagrams.multiply(diagrams.constant(factor), sibling.amplitude)
            return self.weight_of(diagrams.add(self.amplitude, scaled))

        if self.values != sibling.values:
            return math.inf
        phase = cmath.phase(complex(weight_with(1) - 2, weight_with(1j) - 2))
        return math.sqrt(weight_with(-cmath.exp(1j * phase)))

    def _agreements(self) -> list[Node]:
        return [self.diagrams.equal(*pair) for pair in zip(self.values, self._inputs, strict=True)]

    def has_moved(self) -> bool:
        """Whether some path ends in another basis state than it began."""
        return any(self.diagrams.choose(same, self.amplitude, ZERO) != ZERO for same in self._agreements())

    def split(self) -> tuple[Node, Node]:
        """The amplitude with which each input returns to itself, and up to phases, those of the other paths."""
        diagrams, is_back = self.diagrams, ONE
        for same in self._agreements():
            is_back = diagrams.multiply(is_back, same)
        diagonal = diagrams.multiply(is_back, self.amplitude)
        for level in self.open_levels.values():
            diagonal = diagrams.add(*diagrams.cofactors(diagonal, level))
        for support in sorted(self.phases):
            diagonal = diagrams.multiply(diagonal, self.phases[support])
        return diagonal, diagrams.choose(is_back, self.amplitude, ZERO)
