"""Core gates for permutations of the basis states, where each state may get a phase of its own."""

import numpy as np

from ..algebra.linalg import Matrix, qubit_count
from ..algebra.tolerances import EXACT_INFIDELITY
from ..ir.circuit import Gate
from ..ir.core import GATES_FOR_X, inverse_of
from ..ir.pauli import set_bits


def flip_up_to_phases(controls: list[int], target: int) -> list[Gate]:
    """Adds the product of the controls to the target. The phase that comes with it depends on the controls alone."""
    if not controls:
        return [Gate(key, (target,)) for key in GATES_FOR_X]
    if len(controls) == 1:
        return [Gate("cx", (controls[0], target))]
    half = len(controls) // 2
    first, second = flip_up_to_phases(controls[:half], target), flip_up_to_phases(controls[half:], target)
    h, t, tdg = (Gate(key, (target,)) for key in ("h", "t", "tdg"))
    return [h, tdg, *first, t, *second, tdg, *inverse_of(first), t, *inverse_of(second), h]


def permutation_gates(matrix: Matrix) -> list[Gate] | None:
    """None unless each column has one entry.

    Each state in turn is led back from its image, by flips whose controls leave the earlier states alone (Miller,
    Maslov and Dueck).
    """
    sizes = np.abs(matrix)
    if sizes.max(axis=0).min() < 1 - EXACT_INFIDELITY:
        return None
    images = sizes.argmax(axis=0)
    undoing: list[Gate] = []
    for state in range(2 ** qubit_count(matrix)):
        image = int(images[state])
        for target in (*set_bits(state & ~image), *set_bits(image & ~state)):
            # Controls of at least the state's value hold for no earlier state. The highest bits get there soonest.
            controls = 0
            for qubit in sorted(set_bits(int(images[state])), reverse=True):
                if qubit != target and controls < state:
                    controls |= 1 << qubit
            undoing += flip_up_to_phases(list(set_bits(controls)), target)
            images[images & controls == controls] ^= 1 << target
    return inverse_of(undoing)
