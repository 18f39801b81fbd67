"""Circuits that an address picks, by unary iteration (Babbush and others, arXiv:1805.03662).

A node of the address tree is the AND of its parent and one bit. Its sibling is a CX away, so N rows take about N ANDs.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from ..ir.circuit import Circuit, Gate, Wires
from ..ir.operations import And
from .controlled import Construct, controlled
from .gates import Operations, cx, flips_for, inverse, within, x
from .multi_controlled import and_into_zero, mcx, toggle
from .workspace import Workspace

Cases = Mapping[int, Circuit]


class _NoConstructionError(Exception):
    pass


def select(
    address: Wires, cases: Cases, controls: Wires, workspace: Workspace, construct: Construct
) -> Operations | None:
    """Under more controls, which are the top bits of the address. None if a case has no controlled form."""
    ones = (2 ** len(controls) - 1) << len(address)
    cases, address = {state | ones: body for state, body in cases.items()}, address + controls
    builder = _Builder(cases, construct)
    try:
        candidates = [builder.row_by_row(address, cases, workspace)]
        if workspace.clean:
            candidates.append(builder.on_clean(address, cases, workspace))
        if len(workspace.spare) > 1 and len(address) > 2 and all(map(_is_lookup, cases.values())):
            candidates.append(builder.on_borrowed(address, cases, workspace))
    except _NoConstructionError:
        return None
    return workspace.cheapest(*candidates)


def _is_lookup(body: Circuit) -> bool:
    return not body.phase and all(isinstance(each, Gate) and each.key == "x" for each in body.operations)


def _by_top_bits(cases: Cases, low_bits: int) -> Iterator[tuple[int, Cases]]:
    groups: dict[int, dict[int, Circuit]] = defaultdict(dict)
    for state, body in cases.items():
        groups[state >> low_bits][state % 2**low_bits] = body
    yield from sorted(groups.items(), reverse=True)


def _needed(operations: Operations | None) -> Operations:
    if operations is None:
        raise _NoConstructionError
    return operations


class _Builder:
    def __init__(self, cases: Cases, construct: Construct) -> None:
        self._construct = construct
        self._targets = tuple(
            dict.fromkeys(wire for body in cases.values() for each in body.operations for wire in each.wires)
        )

    def _row(self, controls: Wires, state: int, body: Circuit, workspace: Workspace) -> Operations:
        own = {wire for each in body.operations for wire in each.wires}
        workspace = workspace.lending(*(wire for wire in self._targets if wire not in own))
        return within(flips_for(controls, state), _needed(controlled(body, controls, workspace, self._construct)))

    def row_by_row(self, address: Wires, cases: Cases, workspace: Workspace) -> Operations:
        return [each for state, body in cases.items() for each in self._row(address, state, body, workspace)]

    def on_clean(self, address: Wires, cases: Cases, workspace: Workspace) -> Operations:
        """Where there are too few clean qubits for the whole tree, its top bits are taken together."""
        is_enough = len(workspace.clean) >= len(address) - 1
        low_bits = len(address) - 1 if is_enough else len(workspace.clean) - 1
        low, top = address[:low_bits], address[low_bits:]
        root = top[0] if is_enough else workspace.clean[0]
        inner = workspace.without(root)
        compute = [] if is_enough else _needed(and_into_zero(top, root, inner.lending(*low, *self._targets)))
        operations: Operations = []
        for state, group in _by_top_bits(cases, low_bits):
            operations += within([*flips_for(top, state), *compute], self._clean_tree(root, low, group, inner))
        return operations

    def _clean_tree(self, root: int, bits: Wires, cases: Cases, workspace: Workspace) -> Operations:
        if len(cases) == 1:
            ((state, body),) = cases.items()
            return self._row((*bits, root), state | 1 << len(bits), body, workspace)
        *low, bit = bits
        node, inner = workspace.clean[0], workspace.without(workspace.clean[0]).lending(root, bit)
        branches = {
            value: self._clean_tree(node, tuple(low), group, inner) for value, group in _by_top_bits(cases, len(low))
        }
        compute: dict[int, Operations] = {
            1: [And((root, bit, node), is_clean=True)],
            0: within([x(bit)], [And((root, bit, node), is_clean=True)]),
        }
        if len(branches) == 1:
            ((value, branch),) = branches.items()
            return within(compute[value], branch)
        return [*compute[1], *branches[1], cx(root, node), *branches[0], *inverse(compute[0])]

    def on_borrowed(self, address: Wires, cases: Cases, workspace: Workspace) -> Operations:
        """The leaves are linear in the root, so walking the tree before and after the root changes cancels the rest."""
        root, *nodes = workspace.spare
        low_bits = min(len(address) - 2, len(nodes))
        low, top = address[:low_bits], address[low_bits:]
        if len(top) == 2:
            change = toggle(top, root, workspace.without(*workspace.spare))
        else:
            change = _needed(mcx(top, root, workspace.without(root).lending(*low, *self._targets)))
        operations: Operations = []
        for state, group in _by_top_bits(cases, low_bits):
            walk = _borrowed_tree(root, low, group, tuple(nodes))
            operations += [*walk, *within([*flips_for(top, state), *change], walk)]
        return operations


def _borrowed_tree(root: int, bits: Wires, cases: Cases, nodes: Wires) -> Operations:
    if not bits:
        return [cx(root, gate.wires[0]) for gate in cases[0].operations]
    operations: Operations = []
    for value, group in _by_top_bits(cases, len(bits) - 1):
        branch = _borrowed_tree(nodes[0], bits[:-1], group, nodes[1:])
        operations += branch if value else within([cx(root, nodes[0])], branch)
    return within([And((root, bits[-1], nodes[0]))], operations)
