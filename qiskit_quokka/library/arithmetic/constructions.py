"""The construction for each arithmetic operation, given what is known of its operands."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ...ir.arithmetic import Adder, Arithmetic, Comparator, Multiplier, WeightedSum
from ...ir.circuit import Wires
from ..controlled import flip
from ..gates import Operations, flips_for, inverse, within
from ..workspace import Workspace
from .adders import add, add_constant
from .comparators import flip_if_at_least
from .shared_control import by_shared_control


def construct_arithmetic(operation: Arithmetic, controls: Wires, workspace: Workspace) -> Operations:
    """The operation where all of ``controls`` are 1."""
    own = operation.wires[: operation.controls]
    is_inverted = operation.is_inverted
    if isinstance(operation, Comparator):  # it is its own inverse
        is_inverted = operation.wires[-1] not in operation.zeros
    # An inverse starts where the operation would end.
    zeros = (operation.zeros_after if is_inverted else operation.zeros) & set(operation.written)
    zeros |= operation.zeros & set(operation.inputs)
    if isinstance(operation, Adder):
        found = _of_adder(operation, controls + own, workspace, zeros)
    elif isinstance(operation, Comparator):
        found = _of_comparator(operation, controls + own, workspace, zeros)
    elif isinstance(operation, Multiplier):
        found = _of_multiplier(operation, controls + own, workspace, zeros)
    else:
        assert isinstance(operation, WeightedSum)
        found = _of_weighted_sum(operation, controls + own, workspace, zeros)
    return within(flips_for(own, operation.state), inverse(found) if is_inverted else found)


def _with_clean(workspace: Workspace, *zeros: int) -> Workspace:
    return replace(workspace, clean=workspace.clean + zeros)


def _without_high_zeros(register: Wires, zeros: frozenset[int]) -> tuple[Wires, Wires]:
    """The register, and those zeros."""
    length = max((place + 1 for place, bit in enumerate(register) if bit not in zeros), default=0)
    return register[:length], register[length:]


def _largest(register: Wires, zeros: frozenset[int]) -> int:
    return sum(2**place for place, bit in enumerate(register) if bit not in zeros)


def _of_adder(adder: Adder, controls: Wires, workspace: Workspace, zeros: frozenset[int]) -> Operations:
    addend = adder.inputs[-adder.bits :]
    if adder.has_carry_in and adder.inputs[0] not in zeros:
        return add(addend, adder.written, controls, workspace, carry_in=adder.inputs[0], zeros=zeros)
    workspace = _with_clean(workspace, *adder.inputs[: -adder.bits])
    shorter, unused = _without_high_zeros(addend, zeros)
    reached = (_largest(addend, zeros) + _largest(adder.written, zeros)).bit_length()
    return workspace.cheapest(
        add(addend, adder.written, controls, workspace, zeros=zeros),
        add(shorter, adder.written[:reached], controls, _with_clean(workspace, *unused), zeros=zeros)
        if unused
        else None,
    )


def _of_comparator(comparator: Comparator, controls: Wires, workspace: Workspace, zeros: frozenset[int]) -> Operations:
    (target,), value = comparator.written, comparator.value
    register = tuple(bit for bit in comparator.inputs if bit not in zeros)
    for place, bit in reversed(list(enumerate(comparator.inputs))):
        if bit in zeros:
            # The least number from the value on that has a 0 there, with that bit left out.
            high, low = divmod(value, 2**place)
            value = (high + 1) // 2 << place if high % 2 else high // 2 << place | low
    workspace = _with_clean(workspace, *(bit for bit in comparator.inputs if bit in zeros))
    size = 2 ** len(register)
    # x < v where the complement of x is at least 2ⁿ − v.
    complement, value = ([], value) if comparator.is_at_least else (flips_for(register, 0), size - value)
    value += (2 ** len(controls) - 1) * size
    return within(complement, flip_if_at_least(register + controls, value, target, workspace, target in zeros))


def _of_multiplier(multiplier: Multiplier, controls: Wires, workspace: Workspace, zeros: frozenset[int]) -> Operations:
    """Each bit of one factor controls the addition of the other, shifted, to the bits that the sum can reach."""
    first, result = multiplier.inputs[: multiplier.bits], multiplier.written
    second, unused = _without_high_zeros(multiplier.inputs[multiplier.bits :], zeros)
    workspace = _with_clean(workspace, *unused, *(bit for bit in first if bit in zeros))

    def rows(shared: Wires, inner: Workspace, known: frozenset[int]) -> Operations:
        operations: Operations = []
        largest = _largest(result, known)
        for place, bit in enumerate(first):
            if bit not in zeros:
                untouched = frozenset(result[largest.bit_length() :])
                largest += _largest(second, zeros) << place
                register = result[place : largest.bit_length()]
                idle = _around(inner, (*first, *result), (bit, *register))
                operations += add(second, register, (*shared, bit), idle, zeros=untouched)
        return operations

    return _under(controls, multiplier, rows, workspace, zeros)


def _of_weighted_sum(weighted: WeightedSum, controls: Wires, workspace: Workspace, zeros: frozenset[int]) -> Operations:
    """The small weights go first, so that a sum that starts at 0 stays short for longest."""
    total = weighted.written
    weights = [weight % 2 ** len(total) for weight in weighted.weights]
    terms = sorted((weight, bit) for weight, bit in zip(weights, weighted.inputs, strict=True) if bit not in zeros)
    workspace = _with_clean(workspace, *(bit for bit in weighted.inputs if bit in zeros))

    def sums(shared: Wires, inner: Workspace, known: frozenset[int]) -> Operations:
        operations: Operations = []
        largest = _largest(total, known)
        for weight, bit in terms:
            is_first, largest = largest == 0, largest + weight
            register, unreached = total[: largest.bit_length()], total[largest.bit_length() :]
            idle = _around(_with_clean(inner, *unreached), weighted.inputs, (bit,))
            if is_first and weight:
                ones = [each for place, each in enumerate(register) if weight >> place & 1]
                operations += flip((*shared, bit), ones, _around(idle, register, ones))
            else:
                operations += add_constant(weight, register, (*shared, bit), idle)
        return operations

    return _under(controls, weighted, sums, workspace, zeros)


def _around(workspace: Workspace, wires: Wires, busy: Sequence[int]) -> Workspace:
    return workspace.lending(*(wire for wire in wires if wire not in busy and wire not in workspace.clean))


def _under(
    controls: Wires,
    operation: Arithmetic,
    build: Callable[[Wires, Workspace, frozenset[int]], Operations],
    workspace: Workspace,
    zeros: frozenset[int],
) -> Operations:
    """For a sum of many terms, which can share the AND of the controls."""
    direct = build(controls, workspace, zeros)
    if len(controls) < 2 or not workspace.spare:
        return direct
    # A borrowed control changes the register before the addition.
    known = zeros if workspace.clean else frozenset()
    shared = by_shared_control(controls, operation.written, lambda link, inner: build((link,), inner, known), workspace)
    return workspace.cheapest(direct, shared)
