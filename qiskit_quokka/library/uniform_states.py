"""States whose amplitudes differ only in phase: H on each qubit, and then a phase on each product of bits that has one.

On the span of its support, every stabiliser state is of this kind, with S and CZ gates alone.
"""

import math
from collections import defaultdict
from itertools import combinations

import numpy as np

from ..algebra.linalg import Matrix, compare, qubit_count
from ..algebra.pauli_basis import Reals
from ..ir.budget import angle_beyond_rounding
from ..ir.circuit import Circuit, Gate, Wires
from ..ir.core import GATES_FOR
from ..ir.operations import Operation, PauliRotation, with_deviation
from ..ir.pauli import set_bits
from .state_circuits import controlled_x

_EIGHTH = math.pi / 4
_PARITIES_PER_AMPLITUDE = 4
"""Products that expand to more than this are a generic diagonal, which other constructions make for less."""


def _subset_sums(values: Reals, sign: int) -> Reals:
    """With -1 this is the Möbius transform, from the phases to the products' angles, and with 1 its inverse."""
    result = values.copy()
    for qubit in range(len(values).bit_length() - 1):
        pairs = result.reshape(-1, 2, 2**qubit)
        pairs[:, 1] = (pairs[:, 1] + sign * pairs[:, 0]) % 8
    return result


def _sign_flip(qubits: Wires, width: int) -> list[Operation] | None:
    """Where all of the qubits are 1."""
    if len(qubits) <= 3:
        return [Gate("c" * (len(qubits) - 1) + "z", qubits)]
    flip, hadamard = controlled_x(qubits[:-1], qubits[-1], width), Gate("h", qubits[-1:])
    return None if flip is None else [hadamard, flip, hadamard]


def _parity_phase(qubits: Wires, eighths: float) -> list[Operation]:
    *others, last = qubits
    gather = [Gate("cx", (qubit, last)) for qubit in others]
    if eighths.is_integer():
        return [*gather, *(Gate(key, (last,)) for key in GATES_FOR[int(eighths) % 8]), *gather]
    return [*gather, PauliRotation.phase_gate(last, eighths * _EIGHTH), *gather]


def _diagonal(products: Reals, width: int) -> list[Operation] | None:
    """From each product's angle, in eighths of a turn."""
    operations: list[Operation] = []
    parities, work = defaultdict[Wires, float](float), 0
    for mask in np.flatnonzero(products).tolist():
        qubits = tuple(set_bits(mask))
        if products[mask] == 4 and (flip := _sign_flip(qubits, width)):
            operations += flip
            continue
        work += 2 ** len(qubits)
        if work > _PARITIES_PER_AMPLITUDE * len(products):
            return None
        for size in range(1, len(qubits) + 1):
            for subset in combinations(qubits, size):
                parities[subset] += (-1) ** (size + 1) * float(products[mask]) / 2 ** (len(qubits) - 1)
    for qubits, eighths in parities.items():
        operations += _parity_phase(qubits, eighths) if eighths % 8 else []
    return operations


def uniform_state(state: Matrix, tolerance: float) -> Circuit | None:
    """None if the state is further than this distance from being of the kind."""
    width, size = qubit_count(state), 1 / math.sqrt(len(state))
    if np.linalg.norm(np.abs(state) - size) > tolerance:
        return None
    products = _subset_sums(np.angle(state / state[0]) / _EIGHTH, -1)
    # A product's angle sums up to 2ⁿ phases, and their errors.
    is_whole = np.abs(products - np.rint(products)) < tolerance * len(state)
    products = np.where(is_whole, np.rint(products) % 8, products)
    made = size * np.exp(1j * _EIGHTH * _subset_sums(products, 1))
    infidelity, phase = compare(state[:, None], made[:, None])
    diagonal = _diagonal(products, width) if infidelity <= tolerance**2 else None
    if diagonal is None:
        return None
    circuit = Circuit([*(Gate("h", (qubit,)) for qubit in range(width)), *diagonal], phase)
    return with_deviation(circuit, angle_beyond_rounding(infidelity, len(state)))
