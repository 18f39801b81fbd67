"""Ripple-carry addition in place: 8n − 1 T gates for n bits and a carry out.

The carries obey c' ⊕ a = (a ⊕ c)(a ⊕ b). So one ``And`` for each bit leaves every a ⊕ c on some wire, its holder, from
which it is added to the register on the way back. Only those additions need the controls. The holder of a bit is

- its own wire of the addend, which needs no spare qubit (Takahashi, Tani and Kunihiro, arXiv:0910.2530);
- the wire below that, which is shallower but needs a carry in or a clean qubit (Cuccaro and others, quant-ph/0410184);
- or a clean qubit, whose ``And`` a measurement can undo (Gidney, arXiv:1709.06648).
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ...ir.circuit import Wires
from ...ir.operations import And
from ..gates import Operations, cx, inverse, within
from ..multi_controlled import and_into_zero, mcx
from ..workspace import Workspace


class _Carries(NamedTuple):
    before: Operations
    holders: Wires
    steps: list[Operations]
    """Each fills a holder from the one below it."""


def ripple(
    addend: Wires,
    register: Wires,
    workspace: Workspace,
    *,
    controls: Wires = (),
    carry_in: int | None = None,
    top_is_zero: bool = False,
) -> Operations:
    """Adds to a register that has one bit more than the addend. With controls, there must be a qubit to borrow."""
    *low, top = register
    bits = len(addend)
    # With no carry in, the first carry is the plain product of the lowest bits.
    first = 1 if carry_in is None else 0
    wires = (*addend, *register) if carry_in is None else (*addend, *register, carry_in)

    def with_carries(carries: _Carries) -> Operations:
        idle = workspace.without(*carries.holders).lending(*wires, *carries.holders)

        def add_product(factors: Sequence[int], target: int, is_zero: bool = False) -> Operations:
            build = and_into_zero if is_zero else mcx
            found = build([*controls, *factors], target, idle.without(*factors, target))
            assert found is not None
            return found

        act = [each for step in carries.steps for each in step]
        act += add_product([low[-1], carries.holders[-1]], top, top_is_zero)
        for place in reversed(range(bits)):
            act += add_product([carries.holders[place]], low[place])
            act += inverse(carries.steps[place - 1]) if place else []
        operations = within(
            [cx(addend[place], low[place]) for place in range(first, bits)], within(carries.before, act)
        )
        return operations + (add_product([addend[-1]], top) if first < bits else [])

    variants = [_in_own_wires(addend, low, carry_in)]
    for count in sorted({first, min(len(workspace.clean), bits - 1)}, reverse=True):
        if first <= count <= len(workspace.clean):
            variants.append(_in_other_wires(addend, low, carry_in, workspace.clean[:count]))
    return workspace.cheapest(*map(with_carries, variants))


def _in_own_wires(addend: Wires, register: Sequence[int], carry_in: int | None) -> _Carries:
    chain = addend[1:] if carry_in is None else (carry_in, *addend)
    before: Operations = [cx(lower, upper) for lower, upper in reversed(list(pairwise(chain)))]
    steps: list[Operations] = [
        [And((lower, bit, upper))] for (lower, upper), bit in zip(pairwise(addend), register, strict=False)
    ]
    return _Carries(before, addend, steps)


def _in_other_wires(addend: Wires, register: Sequence[int], carry_in: int | None, clean: Wires) -> _Carries:
    """The clean qubits hold the lowest bits, and the addend's wires the rest."""
    holders = (addend[0] if carry_in is None else carry_in, *clean, *addend[len(clean) : -1])[: len(addend)]
    steps: list[Operations] = []
    for place, (lower, holder) in enumerate(pairwise(holders)):
        product = And((lower, register[place], holder), is_clean=place < len(clean))
        if not product.is_clean:
            steps.append([cx(addend[place + 1], holder), product])
        elif place == 0 and carry_in is None:
            steps.append([product, cx(addend[1], holder)])
        else:
            steps.append([product, cx(addend[place], holder), cx(addend[place + 1], holder)])
    return _Carries([] if carry_in is None else [cx(addend[0], carry_in)], holders, steps)
