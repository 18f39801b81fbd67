"""The cheapest way to make a block of equal rotations, and its gates."""

import math
from collections.abc import Iterator, Sequence

from ....ir.circuit import Circuit, Gate, Wires, relabelled
from ....ir.core import GATES_FOR_X
from ....ir.cost import Cost
from ....ir.operations import And, Operation
from ....ir.pauli import PauliString
from ....library.equal_angles import Parts, count_parts, equal_rotations
from ....library.gates import T_GATES_OF_AND, Operations, inverse, on_one, rz, within, x
from ....library.multi_controlled import toggle
from ....library.pieces import measured_uncompute, textbook_and
from ....library.workspace import LAYERS_PER_T, Workspace
from .hamming_weight import BinarySum, binary_sum
from .reduction import reduction_of
from .units import Block, independent

_LAYERS_OF_A_PAIR = 24
"""Of ANDs, with the Cliffords round them."""


def _cost(parts: Parts, price: float, is_measured: bool = False) -> Cost:
    t_gates_of_pair = T_GATES_OF_AND * (1 if is_measured else 2)
    return Cost(
        depth=round(parts.rounds * price * LAYERS_PER_T + parts.rounds_of_pairs * _LAYERS_OF_A_PAIR),
        t_count=round(parts.rotations * price + parts.pairs * t_gates_of_pair),
    )


def _batches(strings: Sequence[PauliString]) -> Iterator[list[PauliString]]:
    """Each is independent."""
    left = list(strings)
    while left:
        places = set(independent(left))
        yield [each for place, each in enumerate(left) if place in places]
        left = [each for place, each in enumerate(left) if place not in places]


def _in_place(block: Block) -> Parts:
    parts = [count_parts(len(batch)) for batch in _batches(block.signed_axes)]
    return Parts(*map(sum, zip(*parts, strict=True)))


def _sums(block: Block, clean: Wires) -> list[BinarySum]:
    """In as few parts as the clean qubits allow."""
    strings, most = block.signed_axes, len(clean) + 2
    while (most + 1) - (most + 1).bit_count() <= len(clean):  # the carries in a sum of so many bits
        most += 1
    count = math.ceil(len(strings) / most)
    return [
        binary_sum(strings[len(strings) * n // count : len(strings) * (n + 1) // count], clean) for n in range(count)
    ]


def _on_clean(sums: list[BinarySum]) -> Parts:
    pairs = [len(each.products) for each in sums]
    return Parts(sum(len(each.terms) for each in sums), sum(pairs), len(sums), sum(2 * n.bit_length() for n in pairs))


def _cheaper_sums(block: Block, workspace: Workspace, price: float) -> list[BinarySum] | None:
    if not workspace.clean:
        return None
    sums = _sums(block, workspace.clean)
    on_clean = _cost(_on_clean(sums), price, workspace.measures)
    return sums if on_clean.t_count < _cost(_in_place(block), price).t_count else None


def cost_of_block(block: Block, workspace: Workspace, price: float) -> Cost:
    """``price`` is that of a rotation."""
    if block.controls is not None:
        parts = Parts(rotations=1, pairs=len(block.controls) - 1, rounds=1, rounds_of_pairs=1)
        return _cost(parts, price, workspace.measures and parts.pairs <= len(workspace.clean))
    sums = _cheaper_sums(block, workspace, price)
    return _cost(_on_clean(sums), price, workspace.measures) if sums else _cost(_in_place(block), price)


def circuit_of_block(block: Block, workspace: Workspace, price: float) -> Circuit:
    angle, phase = abs(block.rotations[0].angle), 0.0
    operations: Operations = []
    if block.controls is not None:
        gates, (target, *controls) = _onto_qubits([block.signed_axes[0], *(each.negated() for each in block.controls)])
        flip = toggle(controls, target, workspace)
        operations = within([*gates, *flip], [rz(-len(block.rotations) * angle / 2, target)])
    elif sums := _cheaper_sums(block, workspace, price):
        for each in sums:
            operations += _of_sum(each, angle)
            phase -= each.constant * angle / 2
    else:
        for batch in _batches(block.signed_axes):
            gates, qubits = _onto_qubits(batch)
            operations += within(gates, equal_rotations(qubits, angle))
    return Circuit([part for operation in operations for part in _on_core_gates(operation, workspace.measures)], phase)


def _onto_qubits(strings: Sequence[PauliString]) -> tuple[Operations, list[int]]:
    """Gates that turn independent strings into +Z, and the qubit of each."""
    reduction = reduction_of(tuple((string,) for string in strings))
    images = [image for (image,) in reduction.frames]
    return [*reduction.gates, *(x(each.support[0]) for each in images if each.is_negative)], [
        each.support[0] for each in images
    ]


def _of_sum(total: BinarySum, angle: float) -> Operations:
    compute: Operations = []
    for first, second, target in total.products:
        gates, (a, b) = _onto_qubits([first, second])
        compute += within(gates, [And((a, b, target), is_clean=True)])
    rotations: Operations = []
    left = total.terms
    while left:
        places = independent([string for string, _ in left])
        gates, qubits = _onto_qubits([left[place][0] for place in places])
        rotations += within(
            gates, [rz(left[place][1] * angle, qubit) for place, qubit in zip(places, qubits, strict=True)]
        )
        left = [term for place, term in enumerate(left) if place not in places]
    return [*compute, *rotations, *inverse(compute)]


def _on_core_gates(operation: Operation, measures: bool) -> Sequence[Operation]:
    if isinstance(operation, And) and measures and operation.is_clean and operation.is_inverse:
        return measured_uncompute(operation.wires)
    if isinstance(operation, And):
        return relabelled(textbook_and(operation), operation.wires)
    if isinstance(operation, Gate) and operation.key == "x":
        return on_one(GATES_FOR_X, operation.wires[0])
    return [operation]
