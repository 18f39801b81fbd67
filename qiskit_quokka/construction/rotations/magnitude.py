"""Matches a one-qubit unitary up to Z rotations on both sides (Kliuchnikov and others, arXiv:2203.10064).

Those rotations set the phases of the first column (u, v), so only its polar angle, arctan |v|/|u|, has to be met. That
is one number and not three, and takes about log₂(1/δ) T gates, or twice that for a nearly diagonal target.

With t T gates, none of which the rotations could take, u and v are in Z[ω] up to scale, and |u|² + |v|² has t + 2
factors √2, while |v|² has none. So for each t in turn, the values of |v|² in Z[√2] that give the angle are listed,
until one comes for which both u and v exist. The T-count is the least, unless a number was too hard to factor.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import count

from ...algebra.norm_equation import Cyclotomic, primes_of_norm, solve_norm_equation
from ...algebra.quaternions import IDENTITY, Quaternion
from ...algebra.tolerances import ROUNDING_DISTANCE

_ROOT2 = math.sqrt(2)
_UNIT = 3 + 2 * _ROOT2
_OMEGA = Cyclotomic(0, 1)
_FLIP = Quaternion(0.0, 1.0, 0.0, 0.0)
_ANGLE_DIGITS = 15
"""Angles that differ only by rounding then share one entry of the cache."""


@dataclass(frozen=True)
class Match:
    """Rz(after)·sequence·Rz(before) is near the target."""

    unitary: Quaternion
    t_count: int
    before: float
    after: float
    distance: float
    """From the target: the root of the infidelity."""


def _column(unitary: Quaternion) -> tuple[complex, complex]:
    return complex(unitary.w, -unitary.z), complex(unitary.y, -unitary.x)


def _grid_points(low: float, high: float, highest_conjugate: float) -> Iterator[Cyclotomic]:
    """The odd a + b√2 from ``low`` to ``high`` with a - b√2 from 0 to ``highest_conjugate``."""
    for root in range(math.ceil((low - highest_conjugate) / (2 * _ROOT2)), math.floor(high / (2 * _ROOT2)) + 1):
        part = root * _ROOT2
        least, most = max(low - part, part), min(high - part, part + highest_conjugate)
        for whole in range(math.ceil(least) | 1, math.floor(most) + 1, 2):
            yield Cyclotomic.real(whole, root)


def _unitary_with(u_squared: Cyclotomic, v_squared: Cyclotomic) -> Quaternion | None:
    norms = [square.a**2 - 2 * square.b**2 for square in (u_squared, v_squared)]
    if min(*norms, u_squared.a, v_squared.a) <= 0 or any(norm % 8 != 1 for norm in norms):
        return None
    if (v_primes := primes_of_norm(norms[1])) is None or (u_primes := primes_of_norm(norms[0])) is None:
        return None
    u, v = solve_norm_equation(u_squared, u_primes), solve_norm_equation(v_squared, v_primes)
    if u is None or v is None:
        return None
    # Unless u and v are equal modulo √2, the unitary has a needless T gate at each end.
    if (u.a + u.c + v.a + v.c) % 2:
        u = u.times(_OMEGA)
    top, bottom = u.value(), v.value()
    length = math.hypot(abs(top), abs(bottom))
    return Quaternion(top.real / length, -bottom.imag / length, bottom.real / length, -top.imag / length)


@lru_cache(maxsize=1 << 14)
def _with_polar_angle(polar: float, reach: float) -> tuple[Quaternion, int]:
    """A unitary whose angle is within ``reach`` of ``polar``, which is at most π/4, and its T-count."""
    if polar <= reach:
        return IDENTITY, 0
    low, middle, high = (math.sin(angle) ** 2 for angle in (polar - reach, polar, polar + reach))
    # A power of the unit stretches the narrow range of |v|², and shrinks that of its conjugate to match.
    power = round(-math.log(high - low, _UNIT) / 2)
    unstretch = Cyclotomic(1)
    for _ in range(power):
        unstretch = unstretch.times(Cyclotomic.real(3, -2))
    stretch = unstretch.a - unstretch.b * _ROOT2
    for t_count in count():
        scale = 2 << t_count // 2
        whole, root = (2 * scale, scale) if t_count % 2 else (scale, 0)
        total = (whole + root * _ROOT2) * stretch
        points = _grid_points(low * total, high * total, (whole - root * _ROOT2) / stretch)
        for _, point in sorted((abs(point.a + point.b * _ROOT2 - middle * total), point) for point in points):
            v_squared = point.times(unstretch)
            if unitary := _unitary_with(Cyclotomic.real(whole - v_squared.a, root - v_squared.b), v_squared):
                return unitary, t_count
    raise AssertionError


def match_up_to_z(target: Quaternion, distance: float) -> Match:
    """``distance`` is the root of the infidelity, and at least 1e-14."""
    u, v = _column(target)
    polar = math.atan2(min(abs(u), abs(v)), max(abs(u), abs(v)))
    unitary, t_count = _with_polar_angle(round(polar, _ANGLE_DIGITS), math.asin(min(distance, 1)) - ROUNDING_DISTANCE)
    if abs(v) > abs(u):
        unitary = _FLIP.times(unitary)
    found_u, found_v = _column(unitary)
    half_sum, half_difference = cmath.phase(found_u) - cmath.phase(u), cmath.phase(v) - cmath.phase(found_v)
    # A diagonal or antidiagonal sequence needs one rotation only.
    if not found_v:
        half_difference = half_sum
    if not found_u:
        half_sum = half_difference
    before = math.remainder(half_sum - half_difference, math.tau)
    after = math.remainder(half_sum + half_difference, math.tau)
    reached = Quaternion.about(2, after).times(unitary).times(Quaternion.about(2, before))
    return Match(unitary, t_count, before, after, reached.distance_to(target))
