"""A large table as a decision diagram: each node is a variable, true if the assignment's path goes through it."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from .basis import Table
from .formula import Formula


def add_diagram(
    formula: Formula, table: Table, variables: Sequence[int], order: Sequence[int], *, eager: bool = False
) -> None:
    """Tests the table's bits in ``order``. Equal subtables share a node, so a product of small gates stays small.

    ``eager`` adds implied clauses, by which a solver drops all that is below a node as soon as it drops the node.
    """
    values, nodes = table.classes()
    paths = sum((table.indices >> bit & 1) << place for place, bit in enumerate(reversed(order)))
    levels = []
    for _ in order:
        parents, owner = np.unique(paths >> 1, return_inverse=True)
        children = np.full((len(parents), 2), -1)
        children[owner, paths & 1] = nodes
        distinct, nodes = np.unique(children, axis=0, return_inverse=True)
        paths, nodes = parents, nodes.ravel()
        levels.append(distinct.tolist())

    above = [formula.new_variable()]
    formula.add(above)
    for bit in order:
        level = levels.pop()
        below = formula.new_variables(len(levels[-1])) if levels else [formula.new_variable(value) for value in values]
        tested = variables[bit]
        entries: dict[tuple[int, int], list[int]] = defaultdict(list)
        for node, pair in zip(above, level, strict=True):
            for other_way, child in zip((tested, -tested), pair, strict=True):
                formula.add((-node, other_way, below[child]) if child >= 0 else (-node, other_way))
                entries[child, other_way].append(node)
        for child, variable in enumerate(below):
            for other_way in (tested, -tested):
                formula.add((-variable, other_way, *entries[child, other_way]))
            if eager:
                formula.add((-variable, *dict.fromkeys(entries[child, tested] + entries[child, -tested])))
        above = below
