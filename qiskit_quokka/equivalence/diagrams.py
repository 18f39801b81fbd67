"""Functions from bits to numbers, as reduced ordered decision diagrams. Equal functions are the same node.

See Bahar et al., "Algebraic decision diagrams and their applications". A Boolean function has the values 0 and 1.
"""

from collections.abc import Callable, Sequence

from ..limits import Deadline
from .fields import Field, Number

Node = int
ZERO, ONE = 0, 1

_LEAF_LEVEL = -1
_STEPS_BETWEEN_CHECKS = 1024


class TooLargeError(Exception):
    """The diagrams have taken more steps than they were given."""


class Diagrams:
    """A variable is known by its level. The highest is at the root."""

    def __init__(self, field: Field, max_steps: int, deadline: Deadline) -> None:
        self._field, self._max_steps, self._deadline = field, max_steps, deadline
        self._steps = 0
        self._nodes: list[tuple[int, Node, Node]] = []
        """The level of each, and its children where that variable is 0 and 1."""
        self.supports: list[int] = []
        """For each node, the mask of the levels that it depends on."""
        self._values: dict[Node, Number] = {}
        self._leaves: dict[Number, Node] = {}
        self._unique: dict[tuple[int, Node, Node], Node] = {}
        self._sums: dict[tuple[Node, Node], Node] = {}
        self._products: dict[tuple[Node, Node], Node] = {}
        self._choices: dict[tuple[Node, Node, Node], Node] = {}
        self._cofactors: dict[tuple[Node, int], tuple[Node, Node]] = {}
        self._nonzero = {self.constant(0): ZERO, self.constant(1): ONE}

    def _step(self) -> None:
        self._steps += 1
        if not self._steps % _STEPS_BETWEEN_CHECKS:
            if self._deadline.passed:
                raise TimeoutError
            if self._steps > self._max_steps:
                raise TooLargeError

    def constant(self, value: Number) -> Node:
        self._step()
        value = self._field.reduced(value)
        leaf = self._leaves.setdefault(self._field.key(value), len(self._nodes))
        if leaf == len(self._nodes):
            self._values[leaf] = value
            self._nodes.append((_LEAF_LEVEL, leaf, leaf))
            self.supports.append(0)
        return leaf

    def _node(self, level: int, low: Node, high: Node) -> Node:
        self._step()
        if low == high:
            return low
        parts = level, low, high
        node = self._unique.setdefault(parts, len(self._nodes))
        if node == len(self._nodes):
            self._nodes.append(parts)
            self.supports.append(1 << level | self.supports[low] | self.supports[high])
        return node

    def variable(self, level: int) -> Node:
        return self._node(level, ZERO, ONE)

    def _by_children(self, operation: Callable[[Node, Node], Node], f: Node, g: Node) -> Node:
        (f_level, f_low, f_high), (g_level, g_low, g_high) = self._nodes[f], self._nodes[g]
        if f_level < g_level:
            f_low = f_high = f
        elif g_level < f_level:
            g_low = g_high = g
        return self._node(max(f_level, g_level), operation(f_low, g_low), operation(f_high, g_high))

    def add(self, f: Node, g: Node) -> Node:
        if f > g:
            f, g = g, f
        if f == ZERO:
            return g
        if (found := self._sums.get((f, g))) is None:
            if self.supports[f] or self.supports[g]:
                found = self._by_children(self.add, f, g)
            else:
                found = self.constant(self._values[f] + self._values[g])
            self._sums[f, g] = found
        return found

    def multiply(self, f: Node, g: Node) -> Node:
        if f > g:
            f, g = g, f
        if f <= ONE:
            return g if f == ONE else ZERO
        if (found := self._products.get((f, g))) is None:
            if self.supports[f] or self.supports[g]:
                found = self._by_children(self.multiply, f, g)
            else:
                found = self.constant(self._values[f] * self._values[g])
            self._products[f, g] = found
        return found

    def choose(self, condition: Node, if_zero: Node, if_one: Node) -> Node:
        """For a Boolean condition."""
        if condition == ZERO or if_zero == if_one:
            return if_zero
        if condition == ONE:
            return if_one
        if if_zero == ZERO and if_one == ONE:
            return condition
        key = condition, if_zero, if_one
        if (found := self._choices.get(key)) is None:
            c_level, c_low, c_high = self._nodes[condition]
            f_level, f_low, f_high = self._nodes[if_zero]
            g_level, g_low, g_high = self._nodes[if_one]
            level = max(c_level, f_level, g_level)
            if c_level < level:
                c_low = c_high = condition
            if f_level < level:
                f_low = f_high = if_zero
            if g_level < level:
                g_low = g_high = if_one
            found = self._node(level, self.choose(c_low, f_low, g_low), self.choose(c_high, f_high, g_high))
            self._choices[key] = found
        return found

    def select(self, bits: Sequence[Node], table: Sequence[Node]) -> Node:
        """The entry whose index these Boolean functions spell, the least significant first."""
        for bit in bits:
            table = [self.choose(bit, table[index], table[index + 1]) for index in range(0, len(table), 2)]
        return table[0]

    def equal(self, f: Node, g: Node) -> Node:
        """Where two Boolean functions agree."""
        return ONE if f == g else self.select((f, g), (ONE, ZERO, ZERO, ONE))

    def cofactors(self, f: Node, level: int) -> tuple[Node, Node]:
        """The function where this variable is 0, and where it is 1."""
        if not self.supports[f] >> level & 1:
            return f, f
        top, low, high = self._nodes[f]
        if top == level:
            return low, high
        if (found := self._cofactors.get((f, level))) is None:
            lows, highs = self.cofactors(low, level), self.cofactors(high, level)
            found = self._node(top, lows[0], highs[0]), self._node(top, lows[1], highs[1])
            self._cofactors[f, level] = found
        return found

    def nonzero(self, f: Node) -> Node:
        if (found := self._nonzero.get(f)) is None:
            level, low, high = self._nodes[f]
            found = ONE if level == _LEAF_LEVEL else self._node(level, self.nonzero(low), self.nonzero(high))
            self._nonzero[f] = found
        return found

    def shares(self, f: Node) -> list[tuple[Number, float]]:
        """Each value of the function, with the share of all assignments that give it."""
        reached, waiting = {f: 1.0}, [f]
        while waiting:
            for child in self._nodes[waiting.pop()][1:]:
                if child not in reached:
                    reached[child] = 0.0
                    waiting.append(child)
        for node in sorted(reached.keys() - self._values.keys(), reverse=True):  # a node is made after its children
            for child in self._nodes[node][1:]:
                reached[child] += reached[node] / 2
        return [(self._values[node], share) for node, share in reached.items() if node in self._values]
