"""An addition under many controls, from additions under one."""

from collections.abc import Callable

from ...ir.circuit import Wires
from ..gates import Operations, cx, inverse, within
from ..multi_controlled import and_into_zero, mcx
from ..workspace import Workspace

Addition = Callable[[int, Workspace], Operations]
"""Adds some number to the register where the given qubit is 1."""


def by_shared_control(
    controls: Wires, register: Wires, addition: Addition, workspace: Workspace, operands: Wires = ()
) -> Operations:
    """The AND of the controls goes to a spare qubit, which the workspace must have, and the addition borrows them.

    A borrowed qubit controls a subtraction before it is flipped and an addition after. Where it started as 1 that has
    the wrong sign, which complementing the register mends.
    """
    link = workspace.spare[0]
    others = workspace.without(link)
    flip = (and_into_zero if workspace.clean else mcx)(controls, link, others.lending(*register, *operands))
    assert flip is not None
    add = addition(link, others.lending(*controls))
    if workspace.clean:
        return within(flip, add)
    return within([cx(link, bit) for bit in register], [*inverse(add), *within(flip, add)])
