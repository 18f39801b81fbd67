"""A trace as a sum over paths, and the rules that sum variables out of it (after Amy, "Towards large-scale functional
verification of universal quantum circuits").

The sum runs over bits x, of i^(xᵀMx) times a phase on each of some parities of x. M is symmetric, and counts modulo 4.
The bit x₀ is always 1.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .rotation import Rotation
from .tolerances import SUMMED_EIGHTHS

Bits = NDArray[np.uint8]


def integer_product(left: Bits, right: Bits) -> NDArray[np.int64]:
    """Through floats, which are exact at these sizes and far quicker."""
    return (left.astype(np.float32) @ right.astype(np.float32)).astype(np.int64)


def _rows_of(masks: Sequence[int], width: int) -> Bits:
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join(mask.to_bytes(size, "little") for mask in masks), dtype=np.uint8)
    return np.unpackbits(packed.reshape(len(masks), size), axis=1, count=width, bitorder="little")


class PathSum:
    """Its value is the sum times √2^scale and a phase of ``global_phase`` eighths, or zero if ``is_zero``."""

    def __init__(self, form: Bits, parities: Bits, eighths: NDArray[np.float64], scale: int) -> None:
        self.form, self.parities, self.eighths, self.scale = form, parities, eighths, scale
        self.global_phase, self.is_zero = 0.0, False

    @staticmethod
    def of(rotations: Sequence[Rotation], width: int, inputs: Mapping[int, int]) -> "PathSum":
        """The mean amplitude with which a basis state returns to itself, among those whose qubits hold ``inputs``.

        A rotation about P is the sum over two bits s and t of (-1)^(st) · P^s / 2, with its phase on t. The chosen
        strings must multiply to the identity, but for Z on those qubits, and one more bit enforces each such condition.
        """
        count, axes = len(rotations), [rotation.axis for rotation in rotations]
        x, z = (_rows_of(masks, width) for masks in ([axis.x for axis in axes], [axis.z for axis in axes]))
        conditions = np.hstack([x, np.delete(z, list(inputs), axis=1)])
        size = 1 + 2 * count + conditions.shape[1]
        s, t = np.arange(1, 1 + count), np.arange(1 + count, 1 + 2 * count)
        form = np.zeros((size, size), dtype=np.uint8)
        form[1 : 1 + count, 1 : 1 + count] = np.tril(integer_product(z, x.T), -1) % 2
        form[t, s] = 1
        form[1 + 2 * count :, 1 : 1 + count] = conditions.T
        form[s, 0] = z[:, [qubit for qubit, value in inputs.items() if value]].sum(axis=1) % 2
        form = form + form.T
        form[s, s] = (x & z).sum(axis=1) % 4
        parities = np.zeros((count, size), dtype=np.uint8)
        parities[np.arange(count), t] = 1
        eighths = np.array([rotation.eighths for rotation in rotations], dtype=np.float64)
        return PathSum(form, parities, eighths, scale=-2 * (count + conditions.shape[1]))

    @property
    def variables(self) -> int:
        return len(self.form) - 1

    @property
    def is_exact(self) -> bool:
        return bool((self.eighths % 1 == 0).all())

    def merge_phases(self) -> None:
        """Leaves one phase on each parity, without the constant, and moves quarter turns into the form."""
        self.global_phase += float(self.eighths @ self.parities[:, 0])
        self.eighths = np.where(self.parities[:, 0], -self.eighths, self.eighths)
        self.parities[:, 0] = 0
        places: dict[bytes, int] = {}
        owners = [places.setdefault(row.tobytes(), place) for place, row in enumerate(np.packbits(self.parities, 1))]
        eighths = np.bincount(np.array(owners, dtype=np.int64), self.eighths, len(owners)).astype(np.float64)
        eighths = np.where(np.abs(eighths - np.rint(eighths)) < SUMMED_EIGHTHS, np.rint(eighths), eighths)
        quarters = np.floor(eighths / 2)
        turned = self.parities[quarters % 4 != 0]
        counts = (quarters[quarters % 4 != 0] % 4).astype(np.uint8)
        self.form += (integer_product(turned.T * counts, turned) % 4).astype(np.uint8)
        is_kept = (eighths != 2 * quarters) & self.parities.any(axis=1)
        self.parities, self.eighths = self.parities[is_kept], (eighths - 2 * quarters)[is_kept]

    def make_axis(self, direction: Bits, variable: int) -> None:
        """Changes the variables so that this one, which the direction holds, moves along it."""
        held = np.flatnonzero(direction)
        self.parities[:, variable] = self.parities[:, held].sum(axis=1) % 2
        row = self.form[held].sum(axis=0, dtype=np.uint8)
        row[variable] = row[held].sum() % 4
        self.form[variable] = self.form[:, variable] = row

    def free_from_phases(self, variable: int) -> bool:
        """Takes the variable out of its parities, if what that changes is Clifford.

        Its T gates, on x ⊕ yⱼ, differ from those on yⱼ by x·Σ(1 - 2yⱼ) eighths. Where the rows yⱼ overlap evenly in
        each column and in each pair of columns, that is a quadratic form.
        """
        phase_rows = np.flatnonzero(self.parities[:, variable])
        rows = self.parities[phase_rows]
        used = rows[:, rows.any(axis=0)]
        if (self.eighths[phase_rows] != 1).any() or (integer_product(used.T, used) % 2).any():
            return False
        change = (rows.sum(axis=0, dtype=np.int64) // 2 % 4).astype(np.uint8)
        self.form[variable] += change
        self.form[:, variable] = self.form[variable]
        self.parities[phase_rows, variable] = 0
        return True

    def _substitute(self, variable: int, parity: Bits) -> None:
        """Puts a parity of other variables in its place."""
        row, square = self.form[variable] % 2, self.form[variable, variable]
        row[variable] = 0
        self._clear(variable)
        self.form[np.flatnonzero(parity)] += row + square * parity
        self.form[np.flatnonzero(row)] += parity
        phase_rows = np.flatnonzero(self.parities[:, variable])
        self.parities[phase_rows] ^= parity
        self.parities[phase_rows, variable] = 0

    def _clear(self, variable: int) -> None:
        self.form[variable] = self.form[:, variable] = 0

    def sum_out_cliffords(self) -> bool:
        """Sums over every variable that is in no parity. False if there is none."""
        is_free = np.asarray(~self.parities.any(axis=0))
        is_left = np.ones(len(self.form), dtype=bool)
        is_free[0] = False
        for variable in np.flatnonzero(is_free).tolist():
            if not is_left[variable]:
                continue
            is_left[variable] = is_free[variable] = False
            neighbours, quarters = self.form[variable] % 2, int(self.form[variable, variable]) % 4
            neighbours[variable] = 0
            self._clear(variable)
            if quarters % 2:  # 1 ± i·(-1)^y is √2 · i^∓y, and ±1 eighth
                self.global_phase += 2 - quarters
                self.scale += 1
                self.form[np.flatnonzero(neighbours)] += np.uint8(4 - quarters) * neighbours
                continue
            self.scale += 2  # 1 ± (-1)^y is 2 where y has the right value, and else 0
            neighbours[0] ^= quarters // 2
            choices = np.flatnonzero(neighbours & is_free)  # any other would bring free variables into parities
            if not len(choices):
                choices = np.flatnonzero(neighbours[1:]) + 1
            if len(choices):
                fixed = int(choices[0])
                neighbours[fixed] = is_left[fixed] = is_free[fixed] = False
                self._substitute(fixed, neighbours)
            elif neighbours[0]:
                self.is_zero = True
        self.form, self.parities = self.form[is_left][:, is_left].copy(), self.parities[:, is_left].copy()
        return not is_left.all()

    def eighths_at(self, points: Bits) -> NDArray[np.float64]:
        """The angle of the term for each row of bits."""
        quarters = (integer_product(points, self.form % 4) * points).sum(axis=1)
        return np.asarray(
            (self.global_phase + 2 * quarters + integer_product(points, self.parities.T) % 2 @ self.eighths) % 8
        )
