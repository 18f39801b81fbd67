"""Lists the u in Z[ω] that lie in a thin sector, and whose conjugates u', with -√2 for √2, lie in a disc.

Z[ω] is a plane over Z[√2]. Gauss's reduction gives it a basis that suits the sector, and then each of the two
coordinates is a grid problem in one dimension (Ross and Selinger, arXiv:1403.2975).
"""

import cmath
import math
from collections.abc import Iterator
from functools import cache
from itertools import islice

from ...algebra.norm_equation import Cyclotomic

_ROOT2 = math.sqrt(2)
_LOG_UNIT = math.log(1 + _ROOT2)
_LEAST_GAIN = 0.9
"""The reduction ends at the first step that does not shorten the basis by this factor."""
_MOST_LINES = 64
"""Few cross a sector that holds few points, and the caller needs no more than a few."""

_Interval = tuple[float, float]


@cache
def _unit(power: int) -> Cyclotomic:
    """(1 + √2) to that power."""
    if power == 0:
        return Cyclotomic(1)
    sign = 1 if power > 0 else -1
    return _unit(power - sign).times(Cyclotomic.real(sign, 1))


def _balancing_power(size: float, conjugate_size: float) -> int:
    """Of the unit, which stretches the one by as much as it shrinks the other."""
    return round(math.log(conjugate_size / size) / (2 * _LOG_UNIT))


def _conjugate_value(number: Cyclotomic) -> complex:
    return Cyclotomic(number.a, -number.b, number.c, -number.d).value()


def _sum(first: Cyclotomic, second: Cyclotomic) -> Cyclotomic:
    return Cyclotomic(first.a + second.a, first.b + second.b, first.c + second.c, first.d + second.d)


def _cross(first: complex, second: complex) -> float:
    return (first.conjugate() * second).imag


def _grid_points(interval: _Interval, conjugates: _Interval) -> Iterator[tuple[Cyclotomic, float, float]]:
    """The numbers of Z[√2] in the interval whose conjugates are in the other, each with its value and conjugate."""
    width, conjugate_width = interval[1] - interval[0], conjugates[1] - conjugates[0]
    if width <= 0 or conjugate_width <= 0:
        return
    power = 2 * round(_balancing_power(width, conjugate_width) / 2)  # an odd one would change the conjugate's sign
    stretch = math.exp(power * _LOG_UNIT)
    low, high = interval[0] * stretch, interval[1] * stretch
    least, most = conjugates[0] / stretch, conjugates[1] / stretch
    for root in range(math.ceil((low - most) / (2 * _ROOT2)), math.floor((high - least) / (2 * _ROOT2)) + 1):
        part = root * _ROOT2
        for whole in range(math.ceil(max(low - part, least + part)), math.floor(min(high - part, most + part)) + 1):
            yield Cyclotomic.real(whole, root).times(_unit(-power)), (whole + part) / stretch, (whole - part) * stretch


def _steps_within(start: float, step: float, low: float, high: float) -> _Interval:
    """The multiples of the step that take the start to between the two bounds."""
    if not step:
        return (-math.inf, math.inf) if low <= start <= high else (0.0, 0.0)
    first, second = (low - start) / step, (high - start) / step
    return (first, second) if step > 0 else (second, first)


class Sector:
    """The numbers whose arguments are within ``reach`` of ``direction``.

    ``thickness`` is about the part of the radius over which points will be listed. It bears only on the speed.
    """

    def __init__(self, direction: float, reach: float, thickness: float) -> None:
        self._turn, self._slope = cmath.rect(1, -direction), math.tan(reach)
        self._stretch = math.sqrt(thickness / (2 * reach))
        self._basis = self._reduced_basis()
        self._values = [each.value() * self._turn for each in self._basis]
        self._conjugates = [_conjugate_value(each) for each in self._basis]

    def _images(self, number: Cyclotomic) -> tuple[complex, complex]:
        """In the plane where the listed part of the sector is a square, and in that of the conjugates."""
        turned = number.value() * self._turn
        return complex(turned.real / self._stretch, turned.imag * self._stretch), _conjugate_value(number)

    def _reduced_basis(self) -> tuple[Cyclotomic, Cyclotomic]:
        """A vector's length is the product of those of its two images."""
        first, second = Cyclotomic(1), Cyclotomic(0, 1)
        while True:
            image, conjugate = self._images(first)
            if power := _balancing_power(abs(image), abs(conjugate)):
                first, second = first.times(_unit(power)), second.times(_unit(-power))
                image, conjugate = self._images(first)
            other_image, other_conjugate = self._images(second)
            along, conjugate_along = (other_image / image).real, (other_conjugate / conjugate).real
            whole, root = round((along + conjugate_along) / 2), round((along - conjugate_along) / (2 * _ROOT2))
            second = _sum(second, first.times(Cyclotomic.real(-whole, -root)))
            if abs(math.prod(self._images(second))) >= _LEAST_GAIN * abs(image * conjugate):
                return first, second
            first, second = second, first

    def points(self, inner: float, outer: float, conjugate_radius: float) -> Iterator[Cyclotomic]:
        """Those in the rectangle that fits the sector between two radii. Rounding blurs its edges."""
        (first, second), (step, offset), (conjugate_step, conjugate_offset) = (
            self._basis,
            self._values,
            self._conjugates,
        )
        half_width, area = inner * self._slope, _cross(step, offset)
        middle = -step.imag * (inner + outer) / (2 * area)
        spread = (abs(step.imag) * (outer - inner) / 2 + abs(step.real) * half_width) / abs(area)
        conjugate_spread = conjugate_radius * abs(conjugate_step / _cross(conjugate_step, conjugate_offset))
        lines = _grid_points((middle - spread, middle + spread), (-conjugate_spread, conjugate_spread))
        for line, value, conjugate in islice(lines, _MOST_LINES):
            along = _steps_within(value * offset.real, step.real, inner, outer)
            across = _steps_within(value * offset.imag, step.imag, -half_width, half_width)
            start = conjugate * conjugate_offset / conjugate_step
            half_chord = math.sqrt(max(0.0, (conjugate_radius / abs(conjugate_step)) ** 2 - start.imag**2))
            chord = (-start.real - half_chord, -start.real + half_chord)
            for steps, _, _ in _grid_points((max(along[0], across[0]), min(along[1], across[1])), chord):
                yield _sum(first.times(steps), second.times(line))
