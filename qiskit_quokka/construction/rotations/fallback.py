"""A Z rotation that is tried on a clean qubit, with a fallback (Bocharov, Roetteler and Svore, arXiv:1409.3552;
Kliuchnikov and others, arXiv:2203.10064).

A unitary with the first column (u, v) acts on the clean qubit between two CX from the rotated one. A measurement then
gives 0 and the rotation diag(u, ū), or with the probability |v|² it gives 1 and diag(v, -v̄), which a sequence corrects.
Only the argument of u has to be met, so the unitary takes about log₂(1/δ) T gates, and the rare correction three times
as many. The u are tried in the order of the mean T-count, until one comes for which v exists.
"""

import cmath
import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ...algebra.norm_equation import Cyclotomic, primes_of_norm, solve_norm_equation
from ...algebra.quaternions import Quaternion
from ...algebra.tolerances import ROUNDING_DISTANCE
from .sectors import Sector

_ROOT2 = math.sqrt(2)
_OMEGA, _ONE_PLUS_OMEGA = Cyclotomic(0, 1), Cyclotomic(1, 1)
_FIRST_EXCESS, _EXCESS_STEP = 4, 2
"""The mean T-counts up to log₂(1/δ) plus the first are listed, which is a few u, and then a step more each time."""
_LEVELS = 12
"""The T-counts that are listed below a mean. Each one further down holds about half as many u."""
_MOST_POINTS = 24
"""For one T-count. Near a multiple of π/4, the first that has any has a great many."""
_MOST_FAILURE = 0.5
_MOST_T_GATES = 100
"""Doubles tell a unitary of so many from all others."""
_ENTRY_ROUNDING, _MOST_ROUNDING = 5e-16, 0.05
"""The error of v as a double, and the part of the distance by which that may turn its argument."""


class Attempt(NamedTuple):
    unitary: Quaternion
    """For the clean qubit."""
    t_count: int
    distance: float
    """Of the rotation that outcome 0 gives, from the target."""
    mean_t_count: float
    """With an estimate for the correction."""

    @property
    def failure(self) -> float:
        """The probability of outcome 1."""
        return self.unitary.x**2 + self.unitary.y**2

    @property
    def rounding(self) -> float:
        """The distance by which ``failed_angle`` may be off."""
        return _ENTRY_ROUNDING / math.sqrt(self.failure)

    @property
    def failed_angle(self) -> float:
        """Of the rotation that outcome 1 gives."""
        return -2 * math.atan2(self.unitary.y, self.unitary.x)


class _Entry(NamedTuple):
    mean_t_count: float
    t_count: int
    u: Cyclotomic
    v_squared: Cyclotomic


def _entries(sector: Sector, t_count: int, most_mean: float, correction: float) -> Iterator[_Entry]:
    """With t T gates, |u|² + |v|² has t + 2 factors √2."""
    scale = 2 << t_count // 2
    whole, root = (2 * scale, scale) if t_count % 2 else (scale, 0)
    total, most_failure = whole + root * _ROOT2, min(_MOST_FAILURE, (most_mean - t_count) / correction)
    points = sector.points(math.sqrt(total * (1 - most_failure)), math.sqrt(total), math.sqrt(whole - root * _ROOT2))
    for u in islice(points, _MOST_POINTS):
        u_squared = u.times(u.conjugate())
        v_squared = Cyclotomic.real(whole - u_squared.a, root - u_squared.b)
        yield _Entry(t_count + correction * v_squared.value().real / total, t_count, u, v_squared)


def _with_squared_modulus(square: Cyclotomic) -> Cyclotomic | None:
    """None too if √2 divides it, since the unitary then has fewer T gates and is listed with those."""
    factor = Cyclotomic(1)
    if square.a % 2 == 0:
        factor, square = _ONE_PLUS_OMEGA, Cyclotomic.real(square.a - square.b, square.b - square.a // 2)
    norm = square.a**2 - 2 * square.b**2
    if min(norm, square.a) <= 0 or norm % 8 != 1 or (primes := primes_of_norm(norm)) is None:
        return None
    solution = solve_norm_equation(square, primes)
    return solution and solution.times(factor)


def _completed(entry: _Entry, angle: float, distance: float) -> Attempt | None:
    u = entry.u
    top = u.value()
    reached = abs(math.sin(cmath.phase(top) + angle / 2))
    if reached > distance or (v := _with_squared_modulus(entry.v_squared)) is None:
        return None
    # Unless u and v are equal modulo √2, the unitary has a needless T gate at each end.
    bottom = (v.times(_OMEGA) if (u.a + u.c + v.a + v.c) % 2 else v).value()
    length = math.hypot(abs(top), abs(bottom))
    unitary = Quaternion(top.real / length, -bottom.imag / length, bottom.real / length, -top.imag / length)
    attempt = Attempt(unitary, entry.t_count, reached, entry.mean_t_count)
    return attempt if attempt.rounding <= _MOST_ROUNDING * distance else None


def attempt_rotation(angle: float, distance: float) -> Attempt | None:
    """For Rz(angle), within a distance of 1e-13 or more. None where a sequence alone is as cheap."""
    if abs(math.remainder(angle, math.pi / 4)) <= 2 * distance:
        return None
    bits = -math.log2(distance)
    correction, distance = 3 * bits, distance - ROUNDING_DISTANCE
    sector = Sector(-angle / 2, math.asin(distance), thickness=1 / correction)
    tried = set[_Entry]()
    for most_mean in range(round(bits) + _FIRST_EXCESS, min(round(correction), _MOST_T_GATES), _EXCESS_STEP):
        t_counts = range(max(0, most_mean - _LEVELS), most_mean)
        entries = {entry for t_count in t_counts for entry in _entries(sector, t_count, most_mean, correction)}
        for entry in sorted(entries - tried):
            if attempt := _completed(entry, angle, distance):
                return attempt
        tried |= entries
    return None
