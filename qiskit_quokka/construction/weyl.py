"""Any two-qubit unitary as seven runs: K₁ · exp(i(a·XX + b·YY + c·ZZ)) · K₂, where each K is a run on either wire.

A CX turns XX into X on its control, ZZ into Z on its target, and YY into minus their product, which a CZ undoes.
"""

import math
from dataclasses import dataclass

import numpy as np
from qiskit.exceptions import QiskitError
from qiskit.synthesis import TwoQubitWeylDecomposition

from ..algebra.linalg import Matrix, compare
from ..algebra.quaternions import Quaternion
from ..algebra.tolerances import ROUNDING_ANGLE
from ..algebra.unitaries import checked_unitary
from ..ir.core import CORE

_X, _Y, _Z = range(3)
_H, _S, _CX = (CORE.by_key[key].matrix for key in ("h", "s", "cx"))
_IDENTITY = np.eye(2, dtype=np.complex128)

Layer = tuple[Matrix, Matrix]
"""The runs on the control and on the target."""


@dataclass(frozen=True)
class Layers:
    """With a CX between each layer and the next."""

    layers: list[Layer]
    phase: float
    distance: float
    """From the matrix that they were made for, by rounding."""


def product_of(layers: list[Layer]) -> Matrix:
    result = np.eye(4, dtype=np.complex128)
    for place, (control, target) in enumerate(layers):
        result = (target[:, None, :, None] * control[None, :, None, :]).reshape(4, 4) @ (
            _CX @ result if place else result
        )
    return result


def _exponential(axis: int, angle: float) -> Matrix:
    return Quaternion.about(axis, -2 * angle).matrix()


def _interaction(a: float, b: float, c: float) -> list[Layer]:
    nothing = (_IDENTITY, _IDENTITY)
    if max(abs(a), abs(b), abs(c)) < ROUNDING_ANGLE:
        return [nothing]
    if abs(b) < ROUNDING_ANGLE:
        return [nothing, (_exponential(_X, a), _exponential(_Z, c)), nothing]
    return [
        (_IDENTITY, _S.conj()),
        (_exponential(_X, -b) @ _S, _H @ _S),
        (_exponential(_X, a), _exponential(_Z, c) @ _H),
        nothing,
    ]


def as_layers(matrix: Matrix) -> Layers:
    """Qubit 0 is the control."""
    try:
        weyl = TwoQubitWeylDecomposition(matrix, fidelity=None)
    except QiskitError:  # it allows U†U an error of 1e-13, which a product of some hundred gates exceeds
        weyl = TwoQubitWeylDecomposition(checked_unitary(matrix), fidelity=None)
    a, b, c = weyl.a, weyl.b, weyl.c
    # YY needs the third CX and runs of its own, so the angle that is nearest to exact takes its place.
    choices = [((a, c, b), _exponential(_X, math.pi / 4)), ((a, b, c), _IDENTITY), ((b, a, c), _S)]
    angles, frame = min(
        choices, key=lambda each: (round(abs(math.remainder(each[0][1], math.pi / 8)), 12), abs(each[0][1]))
    )
    layers, back = _interaction(*angles), frame.conj().T
    layers[0] = (layers[0][0] @ frame @ weyl.K2r, layers[0][1] @ frame @ weyl.K2l)
    layers[-1] = (weyl.K1r @ back @ layers[-1][0], weyl.K1l @ back @ layers[-1][1])
    infidelity, phase = compare(matrix, product_of(layers))
    return Layers(layers, phase, math.sqrt(infidelity))
