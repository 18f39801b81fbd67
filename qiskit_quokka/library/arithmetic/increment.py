"""Adding one, in O(n) gates with a single borrowed qubit (Gidney, arXiv:1706.07884)."""

from collections.abc import Sequence

from ...ir.circuit import Wires
from ...ir.operations import And
from ..gates import Operations, cx, inverse, within, x
from ..multi_controlled import mcx
from ..workspace import Workspace
from .ripple import ripple
from .shared_control import by_shared_control

_LONGEST_CASCADE = 16
"""A cascade takes about 4n² T gates, so past this many bits the halves are cheaper."""


def increment(register: Sequence[int], workspace: Workspace) -> Operations:
    """Adds 1 modulo 2ⁿ, exactly. Past three bits it is an odd permutation, so the workspace must have a spare qubit."""
    bits = tuple(register)
    if len(bits) <= 3:
        return _cascade(bits, workspace)
    if len(workspace.clean) >= len(bits) - 3:
        return _by_carries(bits, workspace)
    return workspace.cheapest(
        _cascade(bits, workspace) if len(bits) <= _LONGEST_CASCADE else None,
        _by_subtractions(bits, workspace) if len(workspace.spare) >= len(bits) - 1 else _by_halves(bits, workspace),
    )


def increment_under(control: int, register: Wires, workspace: Workspace) -> Operations:
    """The control is a lowest bit that is flipped back."""
    return [*increment((control, *register), workspace), x(control)]


def _cascade(register: Wires, workspace: Workspace) -> Operations:
    """Each bit flips where all below it are 1."""
    operations: Operations = []
    for place in reversed(range(len(register))):
        flip = mcx(register[:place], register[place], workspace.lending(*register[place + 1 :]))
        assert flip is not None
        operations += flip
    return operations


def _by_carries(register: Wires, workspace: Workspace) -> Operations:
    """The carry into each bit is computed on a clean qubit, and cleared once that bit has flipped."""
    carries = (register[0], *workspace.clean[: len(register) - 3])  # into the bits from 1 on
    ands = [And((carries[k], register[k + 1], carries[k + 1]), is_clean=True) for k in range(len(carries) - 1)]
    top = mcx((carries[-1], register[-2]), register[-1], workspace.without(*carries))
    assert top is not None
    operations: Operations = [*ands, *top]
    for k in reversed(range(len(ands))):
        operations += [cx(carries[k + 1], register[k + 2]), *inverse([ands[k]])]
    return [*operations, cx(register[0], register[1]), x(register[0])]


def _by_subtractions(register: Wires, workspace: Workspace) -> Operations:
    """Any n − 1 bits and their complement sum to 2ⁿ⁻¹ − 1."""
    borrowed = workspace.spare[::-1][: len(register) - 1]
    subtract = inverse(ripple(borrowed, register, workspace.without(*borrowed)))
    return [*subtract, *within([x(bit) for bit in borrowed], subtract), x(register[-1])]


def _by_halves(register: Wires, workspace: Workspace) -> Operations:
    """The high half goes up where the low half is all ones. Each borrows the other."""
    middle = (len(register) + 1) // 2
    low, high = register[:middle], register[middle:]
    carry = by_shared_control(low, high, lambda link, inner: increment_under(link, high, inner), workspace)
    return [*carry, *increment(low, workspace.lending(*high))]
