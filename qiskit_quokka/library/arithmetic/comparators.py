"""Comparison with a constant: 8n − 9 T gates with n − 2 clean qubits, 8n − 2 with as many borrowed, and O(n) with one.

From the lowest bit up, "x ≥ v so far" is the AND of the last answer and the next bit of x where v has a 1, and their
OR where it has a 0. Controls are further high bits, at which v has a 1.
"""

from ...ir.circuit import Wires
from ...ir.operations import And
from ..controlled import flip
from ..gates import Operations, ccx, cx, flips_for, within, x
from ..multi_controlled import flip_where_changed
from ..workspace import Workspace

_MOST_PREFIXES = 3
"""Each takes about as many T gates as a whole chain on clean qubits."""


def flip_if_at_least(
    register: Wires, value: int, target: int, workspace: Workspace, target_is_zero: bool = False
) -> Operations:
    """The value is from 0 to 2ⁿ. With no spare qubit, an odd one may take inexact rotations."""
    bits = len(register)
    if value in (0, 2**bits):
        return [] if value else [x(target)]
    if value % 2 == 0:
        return flip_if_at_least(register[1:], value // 2, target, workspace.lending(register[0]), target_is_zero)
    if bits == 1:
        return [cx(register[0], target)]
    candidates = [_by_prefixes(register, value, target, workspace)]
    if (below := _by_prefixes(register, 2**bits - value, target, workspace)) is not None:
        candidates.append([*within(flips_for(register, 0), below), x(target)])
    if len(workspace.clean) >= bits - 2:
        candidates.insert(0, _on_clean(register, value, target, workspace, target_is_zero))
    elif len(workspace.spare) >= bits - 2:
        candidates.append(_on_borrowed(register, value, target, workspace))
    elif workspace.spare:
        candidates.append(_by_halves(register, value, target, workspace))
    else:
        above = flip_if_at_least(register, value + 1, target, workspace)
        candidates.append([*above, *_flip_if_equal(register, value, target, workspace)])
    return workspace.cheapest(*candidates)


def _flip_if_equal(register: Wires, value: int, target: int, workspace: Workspace) -> Operations:
    return within(flips_for(register, value), flip(register, [target], workspace))


def _by_prefixes(register: Wires, value: int, target: int, workspace: Workspace) -> Operations | None:
    """x equals v, or first differs from it at a 0 of v. None if those are many."""
    places = [0, *(place for place in range(len(register)) if not value >> place & 1)]
    if len(places) > _MOST_PREFIXES:
        return None
    operations: Operations = []
    for place in places:
        operations += _flip_if_equal(register[place:], value >> place | 1, target, workspace.lending(*register[:place]))
    return operations


def _on_clean(register: Wires, value: int, target: int, workspace: Workspace, target_is_zero: bool) -> Operations:
    """An OR is an AND with its inputs and its output negated."""
    answers = (register[0], *workspace.clean[: len(register) - 2], target)
    steps: list[Operations] = []
    for place in range(1, len(register)):
        wires = (answers[place - 1], register[place], answers[place])
        is_clean = answers[place] != target or target_is_zero
        product: Operations = [And(wires, is_clean=True)]
        if not is_clean:
            product = flip(wires[:2], [target], workspace.without(*answers))
        is_and = value >> place & 1
        steps.append(product if is_and else [*within([x(wires[0]), x(wires[1])], product), x(wires[2])])
    return within([each for step in steps[:-1] for each in step], steps[-1])


def _on_borrowed(register: Wires, value: int, target: int, workspace: Workspace) -> Operations:
    """Each link changes by the answer so far. The OR of a bit b and an answer f is b ⊕ ¬b·f."""
    links = (register[0], *workspace.spare[: len(register) - 2], target)

    def rest_of_or(place: int) -> Operations:
        return [] if value >> place & 1 else [cx(register[place], links[place]), x(links[place])]

    chain: Operations = [And((links[0], register[1], links[1])), *rest_of_or(1)]
    for place in range(2, len(register) - 1):
        before, after = flip_where_changed([register[place]], links[place - 1], links[place], workspace)
        chain = [*before, *chain, *after, *rest_of_or(place)]
    last = ccx(links[-2], register[-1], target)
    return within(flips_for(register, value), [last, *within(chain, [last]), *rest_of_or(len(register) - 1)])


def _by_halves(register: Wires, value: int, target: int, workspace: Workspace) -> Operations:
    """The answer for the low half goes to a spare qubit, which is then the lowest bit of the high half."""
    middle = (len(register) + 1) // 2
    low, high, link = register[:middle], register[middle:], workspace.spare[0]
    others, high_value = workspace.without(link), value >> middle
    is_clean = link in workspace.clean
    compute = flip_if_at_least(low, value % 2**middle, link, others.lending(*high, target), is_clean)
    idle = others.lending(*low)
    if is_clean:
        return within(compute, flip_if_at_least((link, *high), 2 * high_value + 1, target, idle))
    # A borrowed link matters only by its change, and only where the high halves are equal.
    tie = _flip_if_equal((link, *high), 2 * high_value + 1, target, idle)
    return [*tie, *within(compute, tie), *flip_if_at_least(high, high_value + 1, target, idle.lending(link))]
