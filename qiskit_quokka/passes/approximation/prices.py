"""What a run will cost, in T gates, before any search. With L = log₂(1/δ), a generic one needs about 3L - 4."""

import math
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...algebra.linalg import Matrix
from ...algebra.quaternions import Quaternion
from ...construction.rotations.axial import Axial, as_axial
from ...construction.rotations.short_sequences import ShortSequence, short_sequences
from ...search.normal_form import CLIFFORDS
from .runs import Run

_SHORT_T_COUNT = 4
_FINEST_FOR_FALLBACK = 4e-12
"""A correction may get a twenty-fourth of the share, which must be within the lattice search's reach."""


class ShortMatch(NamedTuple):
    unitary: Quaternion
    t_count: int
    distance: float


@cache
def _short_unitaries() -> tuple[NDArray[np.float64], list[int]]:
    """All with a few T gates, and their T-counts."""
    sequences = short_sequences(map(ShortSequence.of_clifford, CLIFFORDS), _SHORT_T_COUNT)
    return np.array([each.unitary for each in sequences]), [each.t_count for each in sequences]


@lru_cache(maxsize=1 << 14)
def _nearest_short(entries: bytes) -> ShortMatch:
    """Plans ask for the same matrices many times."""
    target = Quaternion.of(np.frombuffer(entries, np.complex128).reshape(2, 2))
    unitaries, t_counts = _short_unitaries()
    nearest = int(np.abs(unitaries.dot(target)).argmax())
    unitary = Quaternion(*unitaries[nearest].tolist())
    return ShortMatch(unitary, t_counts[nearest], unitary.distance_to(target))


@lru_cache(maxsize=1 << 14)
def _axial_form(entries: bytes) -> Axial | None:
    return as_axial(Quaternion.of(np.frombuffer(entries, np.complex128).reshape(2, 2)))


@dataclass(frozen=True)
class Prices:
    share: float
    """The distance that a generic run may have."""
    is_pooled: bool
    """Whether a run may take more than its share, at the others' expense."""
    is_clifford_t: bool
    """Short sequences and residual rotations need a gate set that holds the lattice search's normal forms."""
    has_fallback: bool = False
    """Whether a rotation may be tried on a clean qubit, which is then measured."""

    @cached_property
    def per_angle(self) -> float:
        """L, the price of each of a run's three degrees of freedom."""
        return max(1.0, -math.log2(self.share))

    @cached_property
    def generic(self) -> float:
        return max(1.0, 3 * self.per_angle - 4)

    @cached_property
    def axial(self) -> float:
        """For one rotation between Cliffords. With a fallback, it is the mean over the outcomes."""
        is_possible = self.has_fallback and self.share >= _FINEST_FOR_FALLBACK
        return min(self.generic, self.per_angle + 4) if is_possible else self.generic

    @cached_property
    def one_sided(self) -> float:
        """For a run that is matched up to a rotation on one side."""
        return 2 * self.per_angle - 2

    @cached_property
    def two_sided(self) -> float:
        return self.per_angle + 3

    def of_distance(self, distance: float) -> float:
        """What it costs the other runs to do without so much of the budget."""
        if self.is_pooled:
            return 3 / math.log(2) * distance / self.share
        return 0.0 if distance <= self.share else math.inf

    def fallback_for(self, matrix: Matrix) -> Axial | None:
        """The matrix as one rotation, if it is one and a fallback makes that cheaper."""
        if self.axial >= self.generic:
            return None
        return _axial_form(matrix.astype(np.complex128, copy=False).tobytes())

    def of_search(self, matrix: Matrix) -> float:
        return self.axial if self.fallback_for(matrix) else self.generic

    def short_sequence_for(self, matrix: Matrix) -> ShortMatch | None:
        """A unitary of few T gates, if one is so near that it is cheaper than a search. That drops tiny rotations."""
        if not self.is_clifford_t:
            return None
        sequence = _nearest_short(matrix.astype(np.complex128, copy=False).tobytes())
        # Where shares are coarse, the search finds short sequences by itself, and spends less.
        is_near = sequence.distance < min(self.share * self.per_angle, 1e-2)
        price = sequence.t_count + self.of_distance(sequence.distance)
        return sequence if is_near and price < self.of_search(matrix) else None

    def of_matrix(self, matrix: Matrix) -> float:
        sequence = self.short_sequence_for(matrix)
        return sequence.t_count + self.of_distance(sequence.distance) if sequence else self.of_search(matrix)

    def of_run(self, run: Run) -> float:
        if run.gates is None:
            return self.of_matrix(run.matrix)
        return sum(gate.key in ("t", "tdg") for gate in run.gates) if run.gates else 0
