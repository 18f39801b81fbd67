"""A lower bound on the depth of a unitary U, from what it makes of one Pauli operator P on one qubit.

Any circuit for U takes P to U P U†, so the fewest layers that do only that bound its depth. Gates outside the light
cone of P leave it as it is, so its images are far fewer than the products of as many layers, and idle qubits add few.
The search meets in the middle, forwards from P and backwards from U P U†.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, qubit_count
from ..algebra.tolerances import PRODUCT_ENTRY
from ..ir.circuit import Gate
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..limits import Deadline

_Operators: TypeAlias = sparse.csr_array
"""A row for each operator, with its coefficients in the Pauli basis. Each row has length 1."""

_MAX_GATE_QUBITS = 3  # a wider gate's transfer matrix alone can cost more than the search
_SAME_DISTANCE = 1e-10
"""Operators this near count as one."""
_DRIFT_DISTANCE = 1e-8
"""More than merging and rounding can move an operator in one layer, which has a few steps for each qubit."""
_PROJECTIONS = 4
_SHARES_OF_X_AND_Z = (0.8, 0.6)
"""Their sum is a unitary too. Any shares give a bound, and with unequal ones the image of the sum shows both terms'."""
_MADE_FOR_EACH_KEPT = 4  # coefficients, as a layer is applied


class _OutOfBudgetError(Exception):
    pass


class _Transfer(NamedTuple):
    """Of one gate in its place. It multiplies operators from the right."""

    qubits: frozenset[int]
    matrix: sparse.csr_array


def _without_small(operators: _Operators, least: float) -> _Operators:
    operators.data[np.abs(operators.data) < least] = 0
    operators.eliminate_zeros()
    return operators


def _transfer_of(gate: Gate, local: sparse.csr_array, width: int) -> _Transfer:
    strings = np.arange(4**width)
    own = sum((strings >> 2 * wire & 3) << 2 * place for place, wire in enumerate(gate.wires))
    rest = strings & ~sum(3 << 2 * wire for wire in gate.wires)
    terms = local[own].tocoo()
    images = rest[terms.row] | sum((terms.col >> 2 * place & 3) << 2 * wire for place, wire in enumerate(gate.wires))
    return _Transfer(frozenset(gate.wires), sparse.csr_array((terms.data, (terms.row, images)), shape=(4**width,) * 2))


class _Layers:
    """Applies every layer to sets of operators, within a budget that counts the coefficients made."""

    def __init__(self, gate_set: GateSet, width: int, edges: Edges, work: float, deadline: Deadline) -> None:
        self._width, self._work_left, self._deadline = width, work, deadline
        # Orthonormal, so that projections lie no further apart than their operators. Only the speed rests on chance.
        self.directions = np.linalg.qr(np.random.default_rng(0).normal(size=(4**width, _PROJECTIONS)))[0]
        self._key_direction = self.directions[:, 0].copy()
        local = {
            member.key: _without_small(sparse.csr_array(pauli_basis.transfer_matrix(member.matrix).T), PRODUCT_ENTRY)
            for member in gate_set.members
        }
        self.forwards = []
        for gate in gate_set.placements(width, edges):
            self._charge(local[gate.key].nnz * 4 ** (width - len(gate.wires)))
            self.forwards.append(_transfer_of(gate, local[gate.key], width))
        self.backwards = [_Transfer(each.qubits, each.matrix.T.tocsr()) for each in self.forwards]

    def check_budget(self, coefficients: float) -> None:
        if coefficients > self._work_left or self._deadline.passed:
            raise _OutOfBudgetError

    def _charge(self, coefficients: float) -> None:
        self.check_budget(coefficients)
        self._work_left -= coefficients

    def _distinct(self, parts: list[_Operators]) -> _Operators:
        """A key proposes that two operators are one, and their coefficients decide."""
        operators = sparse.vstack(parts, format="csr")
        keys = np.round(operators @ self._key_direction / _SAME_DISTANCE)
        _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
        first_of = firsts[groups]
        later = np.flatnonzero(first_of != np.arange(len(keys)))
        differences = operators[later] - operators[first_of[later]]
        differs = differences.power(2).sum(axis=1) > _SAME_DISTANCE**2
        return _without_small(operators[np.concatenate([firsts, later[differs]])], PRODUCT_ENTRY)

    def images(self, operators: _Operators, transfers: list[_Transfer]) -> _Operators:
        """Under each layer, the empty one too. A layer is chosen qubit by qubit, and equal images merge on the way."""
        by_chosen = {frozenset[int](): operators}  # by the later qubits that already have their gate
        for qubit in range(self._width):
            parts = defaultdict(list)
            for chosen, before in by_chosen.items():
                parts[chosen - {qubit}].append(before)
                for qubits, matrix in transfers:
                    if min(qubits) == qubit and not qubits & chosen:
                        self._charge(int(np.diff(matrix.indptr)[before.indices].sum()))
                        parts[(chosen | qubits) - {qubit}].append(before @ matrix)
            by_chosen = {chosen: self._distinct(each) for chosen, each in parts.items()}
        return by_chosen[frozenset()]


@dataclass
class _Side:
    operators: _Operators
    transfers: list[_Transfer]
    growth: float = 1
    """How many times more coefficients the last layer left."""

    @property
    def next_size(self) -> float:
        return float(self.operators.nnz * self.growth)

    def grow(self, layers: _Layers) -> None:
        layers.check_budget(_MADE_FOR_EACH_KEPT * self.next_size)
        before = self.operators.nnz
        self.operators = layers.images(self.operators, self.transfers)
        self.growth = self.operators.nnz / before


@dataclass
class _Meeting:
    forwards: _Side
    backwards: _Side
    radius: float
    """How far a circuit that is accepted can leave the two sides apart."""
    depth: int = 0

    @property
    def cheaper_side(self) -> _Side:
        return min(self.forwards, self.backwards, key=lambda side: side.next_size)

    def may_have_met(self, layers: _Layers) -> bool:
        """A false yes only weakens the bound."""
        sides = (side.operators @ layers.directions for side in (self.forwards, self.backwards))
        fewer, more = sorted(sides, key=len)
        distances, _ = KDTree(fewer).query(more, distance_upper_bound=self.radius + (self.depth + 1) * _DRIFT_DISTANCE)
        return bool(np.isfinite(distances).any())


def _meeting(matrix: Matrix, terms: dict[int, float], tolerance: float, layers: _Layers) -> _Meeting:
    """For the operator with these coefficients of Pauli strings."""
    strings, weights = np.array(list(terms)), np.array(list(terms.values()))
    image = weights @ pauli_basis.images(matrix, strings)
    start = np.zeros_like(image)
    start[strings] = weights
    # Unitaries within the infidelity ε are √(2ε) apart in the normalised Frobenius norm, and their images twice that.
    radius = 2 * math.sqrt(2 * tolerance)
    # A typed matrix has noise in every coefficient, which would fill the sparse rows.
    is_noise = np.abs(image) < min(radius, 1 / len(image))
    forwards = _Side(sparse.csr_array(start[None]), layers.forwards)
    backwards = _Side(sparse.csr_array(np.where(is_noise, 0, image)[None]), layers.backwards)
    return _Meeting(forwards, backwards, radius + float(np.linalg.norm(image[is_noise])))


def _bounds(meetings: list[_Meeting], layers: _Layers) -> Iterator[int]:
    """Nothing tells which operator needs the most layers, so the cheapest step goes first, until all have met."""
    apart = [each for each in meetings if not each.may_have_met(layers)]
    while apart:
        yield 1 + max(each.depth for each in apart)
        meeting = min(apart, key=lambda each: each.cheaper_side.next_size)
        meeting.cheaper_side.grow(layers)
        meeting.depth += 1
        if meeting.may_have_met(layers):
            apart = [each for each in apart if each is not meeting]


def _all_bounds(matrix: Matrix, tolerance: float, layers: _Layers) -> Iterator[int]:
    """From each X and Z alone, and then from both of the qubit that needed the most layers."""
    strings = pauli_basis.generators(qubit_count(matrix)).tolist()
    alone = [_meeting(matrix, {string: 1}, tolerance, layers) for string in strings]
    yield from _bounds(alone, layers)
    qubit = int(np.argmax([each.depth for each in alone])) // 2
    both = dict(zip(strings[2 * qubit : 2 * qubit + 2], _SHARES_OF_X_AND_Z, strict=True))
    yield from _bounds([_meeting(matrix, both, tolerance, layers)], layers)


def light_cone_bound(
    matrix: Matrix, gate_set: GateSet, edges: Edges, tolerance: float, enough: int, work: float, deadline: Deadline
) -> int:
    """No circuit with fewer layers is within the infidelity ``tolerance``. The search stops at the bound ``enough``."""
    bound = 0
    if any(member.gate.num_qubits > _MAX_GATE_QUBITS for member in gate_set.members):
        return bound
    with suppress(_OutOfBudgetError):
        for each in _all_bounds(matrix, tolerance, _Layers(gate_set, qubit_count(matrix), edges, work, deadline)):
            bound = max(bound, each)
            if bound >= enough:
                break
    return bound
