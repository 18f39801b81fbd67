"""Bounds on the infidelity of one connected component of a miter, from the cheapest method to the most expensive."""

import math
from collections.abc import Iterator
from functools import cache, cached_property

from ..algebra.linalg import Placed
from ..algebra.tolerances import EXACT_INFIDELITY
from ..encoding.checks import Check
from ..ir.budget import ErrorBudget
from ..ir.pauli import PauliString
from ..limits import Deadline
from ..options import EquivalenceOptions
from .bounds import NOT_ZERO, Bounds
from .cancellation import RotationProduct, cancelled
from .counting import ModelCounter
from .decomposition import rotations_of
from .fusion import fused
from .miter import Miter
from .path_sum import PathSum
from .reduction import reduce
from .residual_sum import enumerated_bounds, formula_for
from .rotation import EIGHTH, Rotation
from .simulation import is_affordable, is_scalar_modulo_primes, measured_infidelity, sampled_bounds
from .substitution import is_identity
from .symbolic_simulation import symbolic_bounds
from .witness import is_refuted_by_basis_states

_LARGEST_PATH_SUM = 4000
"""In rotations and qubits. Its time grows as the cube."""
_MODULAR_COST = 20
"""Of one rotation modulo the primes, in gates in floating point."""
_VECTORS_FOR_AN_EPSILON = 16
_MAX_MATRIX_WIDTH = 6
_MAX_VECTOR_WIDTH = 12
"""Up to these widths, the whole matrix or some random vectors are cheaper than the rules."""
_QUICK_STEPS_PER_GATE = 250
_MOST_QUICK_STEPS = 500_000
_MOST_STEPS = 3_000_000
"""Of a symbolic simulation. The most take some seconds and some hundred MB."""


def _as_rotations(gates: list[Placed]) -> list[Rotation] | None:
    rotations = []
    placed_axis = cache(PauliString.on)  # a long circuit has few distinct axes
    for matrix, qubits in gates:
        local = rotations_of(matrix)
        if local is None:
            return None
        rotations += [Rotation(placed_axis(axis, qubits), eighths) for axis, eighths in local]
    return rotations


class Component:
    def __init__(
        self,
        gates: list[Placed],
        width: int,
        options: EquivalenceOptions,
        deadline: Deadline,
        clean: frozenset[int] = frozenset(),
    ) -> None:
        self.gates, self.width, self.options, self.deadline = gates, width, options, deadline
        self.clean = clean
        self._residual_sum: PathSum | None = None

    @cached_property
    def _rotations(self) -> list[Rotation] | None:
        return _as_rotations(self.gates)

    @cached_property
    def is_clifford_t(self) -> bool:
        distinct = {matrix.tobytes(): matrix for matrix, _ in self.gates}
        return all(
            rotations is not None and all(each.eighths % 1 == 0 for each in rotations)
            for rotations in map(rotations_of, distinct.values())
        )

    @cached_property
    def _blocks(self) -> list[Placed]:
        return fused(self.gates, self.width)

    def cancels_on(self, count: int) -> bool:
        """Whether the rotations cancel, with no rounding, to a unitary that leaves the first qubits alone."""
        if self._rotations is None:
            return False
        product = RotationProduct(self.width, ErrorBudget(0.0))
        product.extend(self._rotations, self.deadline)
        rest, mask = product.rotations + product.clifford_rotations(), 2**count - 1
        return not product.budget.spent and not any((each.axis.x | each.axis.z) & mask for each in rest)

    @property
    def _quick_steps(self) -> int:
        return min(_MOST_QUICK_STEPS, _QUICK_STEPS_PER_GATE * len(self.gates))

    def _symbolically(self, is_exact: bool, max_steps: int) -> Bounds:
        return symbolic_bounds(Miter(self.gates, self.width, self.clean), is_exact, max_steps, self.deadline)

    def _by_path_sum(self, rotations: list[Rotation], error: float) -> Iterator[Bounds]:
        path_sum = PathSum.of(rotations, self.width, dict.fromkeys(self.clean, 0))
        reduce(path_sum, self.deadline)
        if listed := enumerated_bounds(path_sum):
            yield listed.widened(error)
        if error < EXACT_INFIDELITY:
            self._residual_sum = path_sum

    def _exactly(self, rotations: list[Rotation], is_small: bool) -> Iterator[Bounds]:
        if (is_equal := is_identity(Miter(self.gates, self.width, self.clean), self.deadline)) is not None:
            yield Bounds.at(0.0) if is_equal else NOT_ZERO
        elif is_small and is_refuted_by_basis_states(rotations, self.width, self.clean, self.deadline):
            yield NOT_ZERO
        elif is_affordable(_MODULAR_COST * len(rotations), self.width, 1):
            yield (
                Bounds.at(0.0)
                if is_scalar_modulo_primes(rotations, self.width, self.clean, self.deadline)
                else NOT_ZERO
            )

    def _by_rules(self, max_error: float, is_exact: bool) -> Iterator[Bounds]:
        if self._rotations is None:
            return
        product = cancelled(self._rotations, self.width, max_error, self.deadline, is_cyclic=not self.clean)
        rotations = product.rotations + product.clifford_rotations()
        yield Bounds.at(0.0).widened(product.budget.spent + sum(abs(each.eighths) for each in rotations) * EIGHTH / 2)
        if rotations and not product.rotations and not self.clean:
            yield Bounds(0.5, 1.0).widened(product.budget.spent)  # S is the nearest of the other Cliffords
        if self.clean:  # the rules below undo rewriting, but seldom tell two constructions alike
            yield self._symbolically(is_exact, _MOST_STEPS)
        is_small = len(rotations) + self.width <= _LARGEST_PATH_SUM
        if is_small and (is_exact or self._blocks):
            yield from self._by_path_sum(rotations, product.budget.spent)
        if not self.clean and self.width > _MAX_VECTOR_WIDTH:
            yield self._symbolically(is_exact, self._quick_steps)
        if is_exact or (
            self.is_clifford_t and not is_affordable(len(self._blocks), self.width, _VECTORS_FOR_AN_EPSILON)
        ):
            yield from self._exactly(rotations, is_small)

    def _counted(self, counter: ModelCounter) -> float:
        """What the rules have left, or the gates, whichever makes the smaller formula."""
        formulas = [counter.trace_formula(Check.CYCLIC_COMPUTATIONAL)]
        if self._residual_sum is not None:
            formulas.append(formula_for(self._residual_sum))
        return counter.infidelity_from(min(formulas, key=lambda formula: formula.clause_count))

    def bounds(self, tolerance: float | None) -> Iterator[Bounds]:
        """With a tolerance, methods are tried that can only compare with one. The last bounds are equal."""
        is_exact = tolerance == 0
        is_cheap_to_run = not is_exact and self.width <= (_MAX_MATRIX_WIDTH if tolerance is None else _MAX_VECTOR_WIDTH)
        if not is_cheap_to_run:
            if self.clean:
                yield self._symbolically(is_exact, self._quick_steps)
            yield from self._by_rules(math.sqrt(min(tolerance or 0, EXACT_INFIDELITY)) / 4, is_exact)
        if not self._blocks:
            yield Bounds.at(0.0)
        counter = ModelCounter(Miter(self.gates, self.width, self.clean), self.options, self.deadline)
        if tolerance is not None:
            for bounds in sampled_bounds(self._blocks, self.width, self.clean, self.deadline):
                yield Bounds.at(0.0) if is_exact and bounds.upper < EXACT_INFIDELITY else bounds
        if is_affordable(len(self._blocks), self.width, 2 ** (self.width - len(self.clean))):
            infidelity = measured_infidelity(self._blocks, self.width, self.clean, self.deadline)
        else:
            if not self.clean:
                yield self._symbolically(is_exact, _MOST_STEPS)
                if tolerance is not None:
                    yield counter.infidelity_bounds()
            infidelity = self._counted(counter)
        yield Bounds.at(0.0 if is_exact and infidelity < EXACT_INFIDELITY else infidelity)
