"""Writes an exact matrix as π/8 Pauli rotations and a Clifford, with a beam search on its Pauli transfer matrix.

Each rotation adds a factor of 1/√2 to half of the rows (Gosset, Kliuchnikov, Mosca and Russo), so the rotation that
makes the denominators smallest is usually one that a shortest product begins with (Mosca and Mukhopadhyay).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations, islice

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Indices, product, qubit_count
from ..algebra.ring import ExactMatrix
from ..algebra.transfer import rotation, row_pairs
from ..ir.dense_paulis import all_strings
from ..ir.pauli import PauliString
from ..limits import Deadline

_HEADROOM = 3
"""Spare factors of 2 in the numerators, since the denominators may grow on the way before they shrink."""
_PATIENCE = 8
"""Rounds without a better score before whole Toffoli gates are tried. One of them has seven rotations."""


@dataclass(frozen=True)
class _State:
    parts: Indices
    """The transfer matrix, as (parts[0] + parts[1]·√2) / 2^exponent."""
    axes: tuple[int, ...]
    """The rotations that are taken off, each as the row of its string."""
    score: int


def _row_scores(parts: Indices, exponent: int) -> Indices:
    """The sum, over a row's entries that are not zero, of one more than the power of √2 in the denominator."""
    both = parts[0] | parts[1]
    common_power_of_two = both & -both
    twos = np.frexp(common_power_of_two.astype(np.float32))[1] - 1
    # a + b√2, with no common factor of 2, is still a multiple of √2 if a is even.
    root2_factors = 2 * twos + (parts[0] & common_power_of_two == 0)
    return np.asarray(((2 * exponent + 1 - root2_factors) * (both != 0)).sum(axis=-1))


def _over_root2(parts: Indices) -> Indices:
    return np.array([parts[1], parts[0] >> 1])


@cache
def _toffolis() -> tuple[list[tuple[int, ...]], Indices, Indices]:
    """Each set of seven commuting strings on three qubits makes a Toffoli gate, up to Cliffords.

    Also gives twice their transfer matrices, as the columns and the values of four entries in each row.
    """
    strings = all_strings(3)  # the XOR of two rows is the row of their strings' product
    commuting = {(a, b) for a, b in combinations(range(1, 64), 2) if not strings[a].anticommutes(strings[b])}
    triples = [(a, b, c) for a, b in commuting for c in range(64) if {(a, c), (b, c)} <= commuting and c != a ^ b]
    groups = sorted({tuple(sorted((a, b, c, a ^ b, a ^ c, b ^ c, a ^ b ^ c))) for a, b, c in triples})
    turns = {row: (rotation(row, 3), range(3)) for row in range(1, 64)}
    matrices = np.array([pauli_basis.transfer_matrix(product((turns[row] for row in group), 3)) for group in groups])
    columns = np.argsort(-np.abs(matrices), axis=-1, kind="stable")[..., :4]
    return groups, columns, np.rint(2 * np.take_along_axis(matrices, columns, -1)).astype(np.int8)


def _after_rotations(beam: list[_State], exponent: int) -> Iterator[_State]:
    """The states that are one rotation further, the best first."""
    first, second = row_pairs((beam[0].parts.shape[-1].bit_length() - 1) // 2)
    options = []
    for place, state in enumerate(beam):
        if (state.parts[0] & 1).any():
            continue  # its denominators have outgrown the headroom
        rows, scaled = _row_scores(state.parts, exponent), _over_root2(state.parts)
        p, q = scaled[:, first], scaled[:, second]
        changes = _row_scores(p - q, exponent) + _row_scores(p + q, exponent) - rows[first] - rows[second]
        options += [(score, place, turn) for turn, score in enumerate((state.score + changes.sum(axis=1)).tolist())]
    for score, place, turn in sorted(options):
        parts = beam[place].parts.copy()
        p, q = _over_root2(parts[:, first[turn]]), _over_root2(parts[:, second[turn]])
        parts[:, first[turn]], parts[:, second[turn]] = p - q, p + q
        yield _State(parts, (*beam[place].axes, turn + 1), score)


def _after_toffolis(beam: list[_State], exponent: int) -> Iterator[_State]:
    groups, columns, values = _toffolis()

    def moved(state: _State, which: int | slice) -> Indices:
        half = state.parts >> 1
        return np.asarray(sum(half[:, columns[which, :, k]] * values[which, :, k, None] for k in range(4)))

    options = []
    for place, state in enumerate(beam):
        if not (state.parts & 1).any():
            scores = _row_scores(moved(state, slice(None)), exponent).sum(axis=-1)
            options += [(score, place, which) for which, score in enumerate(scores.tolist())]
    for score, place, which in sorted(options):
        yield _State(moved(beam[place], which), beam[place].axes + groups[which], score)


def _unseen(states: Iterator[_State], seen: set[bytes]) -> Iterator[_State]:
    for state in states:
        # Matrices that differ by a Clifford on this side have the same rows up to their order and signs.
        key = np.sort(np.abs((state.parts * _random_weights(state.parts.shape[-1])).sum(axis=(0, 2)))).tobytes()
        if key not in seen:
            seen.add(key)
            yield state


def _beam_search(start: Indices, exponent: int, beam_width: int, deadline: Deadline) -> tuple[int, ...] | None:
    size, seen = start.shape[-1], set[bytes]()
    beam = [_State(start, (), int(_row_scores(start, exponent).sum()))]
    records, rounds_without_gain = beam[:], 0
    while beam and not deadline.passed:
        if beam[0].score == size:
            return beam[0].axes
        if rounds_without_gain != _PATIENCE:
            beam = list(islice(_unseen(_after_rotations(beam, exponent), seen), beam_width))
        elif size == 64:
            # A Toffoli gate gets worse for several rotations before it gets better, so it is taken off whole.
            beam = list(islice(_unseen(_after_toffolis(records[-beam_width:], exponent), seen), beam_width))
        else:
            break
        if beam and beam[0].score < records[-1].score:
            records, rounds_without_gain = [*records, beam[0]], 0
        elif (rounds_without_gain := rounds_without_gain + 1) > 2 * _PATIENCE:
            break
    return None


@cache
def _random_weights(size: int) -> Indices:
    return np.random.default_rng(0).integers(2**62, size=(2, 1, size))


def peel(exact: ExactMatrix, beam_width: int, deadline: Deadline) -> list[PauliString] | None:
    """Strings P₁ … Pₘ for which the matrix is a Clifford times R(Pₘ) ⋯ R(P₁), with R(P) = exp(-iπP/8)."""
    plain, conjugate = (
        pauli_basis.transfer_matrix(exact.value(root).conj().T) for root in (math.sqrt(2), -math.sqrt(2))
    )
    # An entry is a trace over 2ⁿ, whose terms come in conjugate pairs.
    exponent = 2 * exact.exponent + qubit_count(exact.value()) - 1
    parts = np.rint(np.array([plain + conjugate, (plain - conjugate) / math.sqrt(2)]) * 2.0 ** (exponent - 1))
    start = parts.astype(np.int64) << _HEADROOM
    if exponent + _HEADROOM < 30:
        start = start.astype(np.int32)  # twice as fast
    rows = _beam_search(start, exponent + _HEADROOM, beam_width, deadline)
    return None if rows is None else [PauliString.from_dense_index(row) for row in rows]
