"""Real arrays over Z[1/√2], and the powers of √2 in their denominators, which T gates put there.

An array is kept beside its Galois conjugate, which has -√2 for √2. Their sum and their difference give its integers.
"""

import math
from typing import NamedTuple

import numpy as np

from ...algebra.linalg import Indices
from ...algebra.pauli_basis import Reals

_ROOT2 = math.sqrt(2)
_TWOS = np.arange(1, 22)
"""The denominators that are tried, as powers of 2. A double's digits settle no greater one."""
_SCALE_TWOS = 26  # enough for those, after some steps that make them greater
_NEAR_ENTRY = 1e-6  # above what any caller accepts


class _Units(NamedTuple):
    """For each denominator, a power of 1 + √2 that shrinks conjugates of that size to a quarter."""

    value: Reals
    inverse_whole: Indices
    inverse_root: Indices


def _units() -> _Units:
    powers = np.ceil((_TWOS + 2) / math.log2(1 + _ROOT2))[:, None]
    value, conjugate = (1 + _ROOT2) ** powers, (1 - _ROOT2) ** powers
    whole, root = _integers(np.array([conjugate, value]) * (-1) ** powers)
    return _Units(value, whole, root)


def _integers(pair: Reals) -> tuple[Indices, Indices]:
    """The a and b of a + b√2."""
    value, conjugate = pair
    whole, root = (value + conjugate) / 2, (value - conjugate) / (2 * _ROOT2)
    return np.rint(whole).astype(np.int64), np.rint(root).astype(np.int64)


_UNITS = _units()
_STRETCHES = np.multiply.outer([1 / 2, 1 / (2 * _ROOT2)], 2 ** _TWOS[:, None] * _UNITS.value)


def with_conjugate(array: Reals) -> Reals | None:
    """The exact array near this one and its conjugate, along a new first axis. None if there is none.

    The entries' squares must add up to an integer, as those of a unit vector, a rotation or a projector do.
    """
    # Where the conjugate a - b√2 is nearly zero, a and b√2 are each half of the number.
    a, b = np.rint(_STRETCHES * array.ravel()).astype(np.int64)
    # The results are small, so an overflow on the way cancels.
    whole = a * _UNITS.inverse_whole + 2 * b * _UNITS.inverse_root
    root = a * _UNITS.inverse_root + b * _UNITS.inverse_whole
    norms = round(float(np.vdot(array, array))) << 2 * _TWOS
    has_norm = (np.vecdot(whole, root) == 0) & (np.vecdot(whole, whole) + 2 * np.vecdot(root, root) == norms)
    if not has_norm.any():
        return None
    # A deep array may lie near a shallow one, which the coarser roundings then find.
    found = np.array([whole + root * _ROOT2, whole - root * _ROOT2])[:, has_norm] / 2 ** _TWOS[has_norm, None]
    errors = np.abs(found[0] - array.ravel()).max(axis=1)
    return np.asarray(found[:, errors.argmin()].reshape(2, *array.shape)) if errors.min() < _NEAR_ENTRY else None


def exponents(pair: Reals) -> Indices:
    """For each entry of an array with its conjugate, the least power of √2 that clears its denominator."""
    whole, root = (part | 1 << _SCALE_TWOS for part in _integers(pair * 2**_SCALE_TWOS))
    whole_twos, root_twos = (np.bitwise_count((part & -part) - 1).astype(np.int64) for part in (whole, root))
    return np.asarray(2 * _SCALE_TWOS - np.minimum(2 * whole_twos, 2 * root_twos + 1))
