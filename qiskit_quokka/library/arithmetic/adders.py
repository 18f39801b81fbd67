"""Adding a register or a constant to a register of any length, modulo its size."""

from collections.abc import Iterator

from ...ir.circuit import Wires
from ..controlled import flip
from ..gates import Operations, cx, inverse, within
from ..multi_controlled import and_into_zero
from ..workspace import Workspace
from .increment import increment, increment_under
from .ripple import ripple
from .shared_control import by_shared_control


def add(
    addend: Wires,
    register: Wires,
    controls: Wires,
    workspace: Workspace,
    *,
    carry_in: int | None = None,
    zeros: frozenset[int] = frozenset(),
) -> Operations:
    """``zeros`` are the register's qubits that are known to be 0. With a carry in, it has one bit more at most."""
    addend, workspace = addend[: len(register)], workspace.lending(*addend[len(register) :])
    carry = () if carry_in is None else (carry_in,)
    if not addend:
        return add_one((*controls, *carry), register, workspace) if carry else []
    if not carry and len(addend) == 1 and register[0] not in zeros and not (len(register) == 2 and zeros):
        return add_one((*controls, *addend), register, workspace)

    def under(shared: Wires, inner: Workspace, known: frozenset[int]) -> Operations:
        return _add(addend, register, shared, inner, carry_in, known)

    candidates = [under(controls, workspace, zeros)]
    if len(controls) > 1 and workspace.spare:
        # A borrowed control changes the register before the addition.
        known = zeros if workspace.clean else frozenset()
        candidates.append(
            by_shared_control(controls, register, lambda link, inner: under((link,), inner, known), workspace, addend)
        )
    return workspace.cheapest(*candidates)


def _add(
    addend: Wires, register: Wires, controls: Wires, workspace: Workspace, carry_in: int | None, zeros: frozenset[int]
) -> Operations:
    carry = () if carry_in is None else (carry_in,)
    if not carry and register[0] in zeros:
        # The lowest bit is a copy, and has no carry.
        idle = workspace.lending(*addend[1:], *register[1:])
        factors = (*controls, addend[0])
        copy = and_into_zero(factors, register[0], idle) or flip(factors, register[:1], idle)
        rest = add(addend[1:], register[1:], controls, workspace.lending(addend[0], register[0]), zeros=zeros)
        return [*copy, *rest]
    if len(register) == len(addend):
        idle = workspace.lending(*addend[:-1], *register[:-1], *carry)
        rest = add(addend[:-1], register, controls, workspace.lending(addend[-1]), carry_in=carry_in, zeros=zeros)
        return [*rest, *flip((*controls, addend[-1]), register[-1:], idle)]
    if len(register) > len(addend) + 1:
        return _add_padded(addend, register, controls, workspace)
    if controls and len(addend) == 1 and not carry and not workspace.spare:
        return add_one((*controls, *addend), register, workspace)
    return ripple(addend, register, workspace, controls=controls, carry_in=carry_in, top_is_zero=register[-1] in zeros)


def _add_padded(addend: Wires, register: Wires, controls: Wires, workspace: Workspace) -> Operations:
    """Spare qubits lengthen the addend. What borrowed ones add is taken away again."""
    missing = len(register) - len(addend) - 1
    if len(workspace.spare) < missing:
        rest = add(addend[1:], register[1:], controls, workspace.lending(addend[0], register[0]))
        return [*add_one((*controls, addend[0]), register, workspace.lending(*addend[1:])), *rest]
    padding = workspace.spare[:missing]
    others, clean = workspace.without(*padding), len(workspace.clean)
    operations = add((*addend, *padding), register, controls, others)
    if clean < missing:
        start = len(addend) + clean
        idle = others.lending(*addend, *register[:start])
        operations += inverse(add(padding[clean:], register[start:], controls, idle))
    return operations


def add_one(controls: Wires, register: Wires, workspace: Workspace) -> Operations:
    """With no spare qubit, the flip of the top bit may take inexact rotations."""
    if not register:
        return []
    if len(register) == 1 or not workspace.spare:
        *low, top = register
        return [*flip((*controls, *low), [top], workspace), *add_one(controls, tuple(low), workspace.lending(top))]
    # The controls are low bits that are counted back down.
    both = increment((*controls, *register), workspace)
    as_low_bits = [*both, *inverse(increment(controls, workspace.lending(*register)))]
    if len(controls) < 2:
        return as_low_bits
    shared = by_shared_control(
        controls, register, lambda link, inner: increment_under(link, register, inner), workspace
    )
    return workspace.cheapest(as_low_bits, shared)


def add_constant(constant: int, register: Wires, controls: Wires, workspace: Workspace) -> Operations:
    """There must be a control."""
    constant %= 2 ** len(register)
    if constant == 0:
        return []
    if constant % 2 == 0:
        return add_constant(constant // 2, register[1:], controls, workspace.lending(register[0]))
    by_digits: Operations = []
    for place, sign in _signed_digits(constant, len(register)):
        one = add_one(controls, register[place:], workspace.lending(*register[:place]))
        by_digits += one if sign > 0 else inverse(one)
    if len(controls) > 1 and workspace.spare:
        shared = by_shared_control(
            controls, register, lambda link, inner: add_constant(constant, register, (link,), inner), workspace
        )
        return workspace.cheapest(by_digits, shared)
    if len(controls) > 1 or len(register) < 3:
        return by_digits
    return workspace.cheapest(by_digits, _add_loaded(constant, register, controls[0], workspace))


def _add_loaded(constant: int, register: Wires, control: int, workspace: Workspace) -> Operations | None:
    """The control is the lowest bit of an odd constant, and writes the others on clean qubits."""
    count = len(register) - 2
    if len(workspace.clean) < count:
        return None
    addend = (control, *workspace.clean[:count])
    load = [cx(control, bit) for place, bit in enumerate(addend) if place and constant >> place & 1]
    top = [cx(control, register[-1])] if constant >> len(addend) else []
    return [*within(load, ripple(addend, register, workspace.without(*addend))), *top]


def _signed_digits(constant: int, bits: int) -> Iterator[tuple[int, int]]:
    """The places and signs of its non-adjacent form, which has the fewest digits."""
    for place in range(bits):
        if constant % 2:
            sign = 2 - constant % 4
            yield place, sign
            constant -= sign
        constant //= 2
