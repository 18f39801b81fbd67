"""Runs a narrow miter on random vectors: in floating point, or for Clifford+T modulo primes."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ..algebra.linalg import Matrix, Placed, compare
from ..limits import Deadline
from .bounds import Bounds
from .rotation import Rotation
from .tolerances import SIMULATED_GATE_ANGLE

_FAILURE_PROBABILITY = 1e-13
"""That one bound from random vectors is wrong."""
_MAX_WORK = 3e9
"""In entries that a gate changes; about ten seconds."""
_MAX_ENTRIES = 2**24
"""Of all vectors together, which is 256 MB."""
_PRIMES = (2147483497, 2147483489)
"""Each is 1 modulo 8, so it has an eighth root of unity."""


def evolved(gates: Sequence[Placed], columns: Matrix, width: int, deadline: Deadline) -> Matrix:
    tensor, order = columns.reshape((2,) * width + (-1,)), list(reversed(range(width)))
    for matrix, qubits in gates:
        if deadline.passed:
            raise TimeoutError
        # The gate's qubits go to the front and stay there, which saves a copy.
        wanted = [*reversed(qubits), *(qubit for qubit in order if qubit not in qubits)]
        moved = tensor.transpose([*map(order.index, wanted), width])
        tensor, order = (matrix @ moved.reshape(len(matrix), -1)).reshape(moved.shape), wanted
    return tensor.transpose([*map(order.index, reversed(range(width))), width]).reshape(columns.shape)


def is_affordable(gates: int, width: int, vectors: int) -> bool:
    return vectors << width <= _MAX_ENTRIES and gates * vectors << width <= _MAX_WORK


def _is_allowed(width: int, clean: frozenset[int]) -> NDArray[np.bool_]:
    """For each basis state, whether its clean qubits are 0."""
    return np.asarray(np.arange(2**width) & sum(1 << qubit for qubit in clean) == 0)


def allowed_inputs(width: int, clean: frozenset[int]) -> Matrix:
    inputs = np.flatnonzero(_is_allowed(width, clean))
    columns = np.zeros((2**width, len(inputs)), dtype=np.complex128)
    columns[inputs, np.arange(len(inputs))] = 1
    return columns


def measured_infidelity(gates: Sequence[Placed], width: int, clean: frozenset[int], deadline: Deadline) -> float:
    columns = allowed_inputs(width, clean)
    return compare(columns, evolved(gates, columns, width, deadline))[0]


def _ratios(vectors: int) -> tuple[float, float]:
    """The extreme ratios r of estimate to truth. By Chernoff, one beyond has the probability (r·e^(1-r))^vectors."""
    rate = -math.log(_FAILURE_PROBABILITY) / vectors
    low, high = 0.0, 1 + rate + math.sqrt(2 * rate)
    for _ in range(50):
        low = math.exp(low - 1 - rate)
    return low, high


def bounds_from_vectors(
    estimate_on: Callable[[Matrix], float], gates: int, width: int, clean: frozenset[int]
) -> Iterator[Bounds]:
    """From more and more Gaussian vectors. What each loses to other directions has the infidelity as its mean."""
    generator, free = np.random.default_rng(0), width - len(clean)
    for vectors in (4**power for power in count()):
        if vectors >= 2**free or not is_affordable(gates, width, vectors):
            return
        shape = (2**width, vectors)
        columns: Matrix = generator.normal(0, 2 ** (-(free + 1) / 2), (*shape, 2)).view(np.complex128)[..., 0]
        columns[~_is_allowed(width, clean)] = 0
        estimate = estimate_on(columns)
        # Fitting the phase to the same vectors takes up one of their dimensions.
        low, high = _ratios(vectors) if vectors << free > 64 else (0.0, math.inf)
        upper = min(1.0, 2 * estimate / low) if low else 1.0
        yield Bounds(estimate / high, upper).widened(SIMULATED_GATE_ANGLE * gates)


def sampled_bounds(gates: Sequence[Placed], width: int, clean: frozenset[int], deadline: Deadline) -> Iterator[Bounds]:
    def estimate_on(columns: Matrix) -> float:
        return compare(columns, evolved(gates, columns, width, deadline))[0]

    return bounds_from_vectors(estimate_on, len(gates), width, clean)


def is_scalar_modulo_primes(
    rotations: Sequence[Rotation], width: int, clean: frozenset[int], deadline: Deadline
) -> bool:
    """For whole eighths. False is certain, and True is wrong with a probability of about one in the primes' product."""
    states = np.arange(2**width)
    for prime in _PRIMES:
        roots = (pow(base, prime // 8, prime) for base in count(2))
        omega = next(root for root in roots if pow(root, 4, prime) == prime - 1)
        vector = start = np.random.default_rng(prime).integers(1, prime, 2**width) * _is_allowed(width, clean)
        for axis, eighths in rotations:
            if deadline.passed:
                raise TimeoutError
            # Twice the rotation is (1 + ω^k) + (1 - ω^k)·P.
            phase = pow(omega, int(eighths) % 8, prime)
            factor = (1 - phase) * pow(omega, 2 * axis.phase, prime) % prime
            turned = np.where(np.bitwise_count(states & axis.z) & 1, -vector, vector)[states ^ axis.x]
            vector = ((1 + phase) * vector + factor * turned) % prime
        if ((vector * start[0] - start * vector[0]) % prime).any():
            return False
    return True
