"""The method for long circuits of H, S, T and CX, whose Cliffords were rewritten and whose T gates moved and merged.

One circuit is followed by the inverse of the other. The Cliffords go to the end, which leaves each T gate as a rotation
about a Pauli string, and two about one string merge if those between commute with them. This is ``cancellation`` for
these six gates alone, and some ten times as fast.
"""

from collections import Counter
from itertools import chain

from ...ir.circuit import Circuit, Gate
from ...ir.operations import Fence
from ...ir.trail import Piece
from .boxes import with_boxes_cut
from .context import Context

_INVERSES = {"h": "h", "cx": "cx", "s": "sdg", "sdg": "s", "t": "tdg", "tdg": "t"}

_Pauli = tuple[int, int, int]
"""The masks x and z and the power p of i^p · X^x · Z^z."""


def _times(a: _Pauli, b: _Pauli, power: int = 0) -> _Pauli:
    return a[0] ^ b[0], a[1] ^ b[1], (a[2] + b[2] + power + 2 * (a[1] & b[0]).bit_count()) % 4


class _Product:
    """Rotations by π/4, and then a Clifford C, which is kept as C†XC and C†ZC for each qubit."""

    def __init__(self, width: int) -> None:
        self._width = width
        self._xs, self._zs = self._identity()
        self._axes: list[int] = []
        self._powers: list[int] = []
        self._counts = Counter[int]()

    def _identity(self) -> tuple[list[_Pauli], list[_Pauli]]:
        bits = [1 << qubit for qubit in range(self._width)]
        return [(bit, 0, 0) for bit in bits], [(0, bit, 0) for bit in bits]

    @property
    def is_identity(self) -> bool:
        return not self._axes and (self._xs, self._zs) == self._identity()

    def apply(self, key: str, wires: tuple[int, ...]) -> None:
        xs, zs, qubit = self._xs, self._zs, wires[0]
        if key == "h":
            xs[qubit], zs[qubit] = zs[qubit], xs[qubit]
        elif key == "cx":
            target = wires[1]
            xs[qubit], zs[target] = _times(xs[qubit], xs[target]), _times(zs[qubit], zs[target])
        elif key in ("s", "sdg") or self._doubles(zs[qubit], is_inverse=key == "tdg"):
            xs[qubit] = _times(xs[qubit], zs[qubit], 3 if key in ("s", "t") else 1)

    def _doubles(self, pauli: _Pauli, is_inverse: bool) -> bool:
        """Adds a rotation, and tells whether it has met its like, so that the two make an S gate."""
        x, z, power = pauli
        axes, axis, power = self._axes, x << self._width | z, (power + 2 * is_inverse) % 4
        if self._counts[axis]:
            crossed, place = z << self._width | x, len(axes) - 1
            while axes[place] != axis and not (axes[place] & crossed).bit_count() & 1:
                place -= 1
            if axes[place] == axis:
                del axes[place]
                self._counts[axis] -= 1
                return self._powers.pop(place) == power
        axes.append(axis)
        self._powers.append(power)
        self._counts[axis] += 1
        return False


def _core_gates(circuit: Circuit) -> list[Gate] | None:
    gates = [each for each in circuit.operations if isinstance(each, Gate) and each.key in _INVERSES]
    return gates if len(gates) == len(circuit.operations) else None


def holds_gates_and_fences(circuit: Circuit) -> bool:
    return circuit.holds_only_gates or all(isinstance(each, Gate | Fence) for each in circuit.operations)


def by_core_gates(piece: Piece, context: Context) -> float | None:
    if not (holds_gates_and_fences(piece.before) and holds_gates_and_fences(piece.after)):
        return None
    if (cut := with_boxes_cut(piece, context)) is None:
        return None
    before, after = _core_gates(cut.before), _core_gates(cut.after)
    if before is None or after is None:
        return None
    product = _Product(len(cut.wires))
    undone = ((_INVERSES[key], wires, False) for key, wires, _ in reversed(after))
    for key, wires, _ in chain(before, undone):
        product.apply(key, wires)
    return 0.0 if product.is_identity else None
