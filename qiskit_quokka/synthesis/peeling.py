"""Writes an exact matrix as π/8 Pauli rotations and a Clifford, with a beam search on its Pauli transfer matrix.

Each rotation adds a factor of 1/√2 to half of the rows (Gosset, Kliuchnikov, Mosca and Russo), so the rotation that
makes the denominators smallest is usually one that a shortest product begins with (Mosca and Mukhopadhyay).
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..deadline import Deadline
from ..encoding import pauli
from ..linalg import Indices, Matrix
from .exactness import ExactMatrix

_BEAM_WIDTHS = (6, 48, 256)
_HEADROOM = 3


def rotation(string: int, width: int, angle: float = math.pi / 8) -> Matrix:
    """exp(-i·angle·P)"""
    identity = np.eye(2**width, dtype=np.complex128)
    return np.asarray(
        math.cos(angle) * identity - 1j * math.sin(angle) * pauli.times_strings(identity, np.array([string]))[0]
    )


@cache
def _row_pairs(width: int) -> tuple[Indices, Indices]:
    """For each string but the identity, the rows p and q that its rotation turns into (p - q)/√2 and (p + q)/√2."""
    turns = [np.nonzero(pauli.transfer_matrix(rotation(string, width)) < -0.5) for string in range(1, 4**width)]
    return np.array([first for first, _ in turns]), np.array([second for _, second in turns])


@dataclass(frozen=True)
class _State:
    parts: Indices
    """The transfer matrix, as (parts[0] + parts[1]·√2) / 2^exponent."""
    strings: tuple[int, ...]


def _row_scores(parts: Indices, exponent: int) -> Indices:
    """The sum, over a row's entries that are not zero, of one more than the power of √2 in the denominator."""
    both = parts[0] | parts[1]
    lowest = both & -both
    factors = 2 * np.frexp(lowest.astype(np.float32))[1] - 2 + (parts[0] & lowest == 0)
    return np.asarray(((2 * exponent + 1 - factors) * (both != 0)).sum(axis=-1))


def _over_root2(parts: Indices) -> Indices:
    return np.array([parts[1], parts[0] >> 1])


def _beam_search(start: Indices, exponent: int, beam_width: int, deadline: Deadline) -> tuple[int, ...] | None:
    size = start.shape[-1]
    first, second = _row_pairs((size.bit_length() - 1) // 2)
    beam, seen = [_State(start, ())], set()
    best_score, steps_without_gain = math.inf, 0
    while beam and steps_without_gain < 8:
        options = []
        for place, state in enumerate(beam):
            rows = _row_scores(state.parts, exponent)
            if rows.sum() == size:
                return state.strings
            if deadline.passed:
                return None
            if (state.parts[0] & 1).any():
                continue  # its denominators have outgrown the headroom
            scaled = _over_root2(state.parts)
            p, q = scaled[:, first], scaled[:, second]
            changes = _row_scores(p - q, exponent) + _row_scores(p + q, exponent) - rows[first] - rows[second]
            options += [(score, place, turn) for turn, score in enumerate((rows.sum() + changes.sum(axis=1)).tolist())]
        options.sort()
        children = []
        for _, place, turn in options:
            parts = beam[place].parts.copy()
            p, q = _over_root2(parts[:, first[turn]]), _over_root2(parts[:, second[turn]])
            parts[:, first[turn]], parts[:, second[turn]] = p - q, p + q
            # Matrices that differ by a Clifford on this side have the same rows up to their order and signs.
            key = np.sort(np.abs((parts * _random_weights(size)).sum(axis=(0, 2)))).tobytes()
            if key not in seen:
                seen.add(key)
                children.append(_State(parts, (*beam[place].strings, turn + 1)))
            if len(children) == beam_width:
                break
        steps_without_gain = 0 if options and options[0][0] < best_score else steps_without_gain + 1
        best_score = min(best_score, options[0][0]) if options else best_score
        beam = children
    return None


@cache
def _random_weights(size: int) -> Indices:
    return np.random.default_rng(0).integers(2**62, size=(2, 1, size))


def peel(exact: ExactMatrix, deadline: Deadline) -> tuple[int, ...] | None:
    """Strings P₁ … Pₘ for which the matrix is a Clifford times R(Pₘ) ⋯ R(P₁), with R(P) = exp(-iπP/8)."""
    plain, conjugate = (pauli.transfer_matrix(exact.value(root).conj().T) for root in (math.sqrt(2), -math.sqrt(2)))
    exponent = 2 * exact.exponent
    parts = np.rint(np.array([plain + conjugate, (plain - conjugate) / math.sqrt(2)]) * 2.0 ** (exponent - 1))
    start = parts.astype(np.int64) << _HEADROOM
    if exponent + _HEADROOM < 30:
        start = start.astype(np.int32)  # twice as fast
    for beam_width in _BEAM_WIDTHS:
        if (strings := _beam_search(start, exponent + _HEADROOM, beam_width, deadline)) is not None:
            return strings
    return None
