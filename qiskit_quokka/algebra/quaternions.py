"""One-qubit unitaries up to a phase, as unit quaternions: (w, x, y, z) stands for w·I - i(xX + yY + zZ)."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from .linalg import Matrix


class Quaternion(NamedTuple):
    w: float
    x: float
    y: float
    z: float

    @staticmethod
    def of(matrix: Matrix) -> "Quaternion":
        (a, b), (c, d) = matrix.tolist()
        scale = 1 / (2 * cmath.sqrt(a * d - b * c))
        return Quaternion(
            ((a + d) * scale).real, -((b + c) * scale).imag, ((c - b) * scale).real, ((d - a) * scale).imag
        )

    @staticmethod
    def about(axis: int, angle: float) -> "Quaternion":
        """The rotation about X, Y or Z, for 0, 1 or 2."""
        x, y, z = (math.sin(angle / 2) if each == axis else 0.0 for each in range(3))
        return Quaternion(math.cos(angle / 2), x, y, z)

    def matrix(self) -> Matrix:
        w, x, y, z = self
        return np.array([[complex(w, -z), complex(-y, -x)], [complex(y, -x), complex(w, z)]])

    def times(self, other: "Quaternion") -> "Quaternion":
        """As matrices multiply, so ``other`` acts first."""
        a, b, c, d = self
        w, x, y, z = other
        return Quaternion(
            a * w - b * x - c * y - d * z,
            a * x + b * w + c * z - d * y,
            a * y + c * w + d * x - b * z,
            a * z + d * w + b * y - c * x,
        )

    def inverse(self) -> "Quaternion":
        return Quaternion(self.w, -self.x, -self.y, -self.z)

    def distance_to(self, other: "Quaternion") -> float:
        """The root of the infidelity."""
        _, x, y, z = self.inverse().times(other)
        return math.hypot(x, y, z)

    def key(self, digits: int = 9) -> tuple[float, ...]:
        """Equal for equal unitaries, nearly always."""
        sign = math.copysign(1, next(part for part in self if abs(part) > 0.3))
        return tuple([round(sign * part, digits) for part in self])


IDENTITY = Quaternion(1.0, 0.0, 0.0, 0.0)
