"""Cancels Pauli rotations across Cliffords. A circuit is kept as rotations, and then one Clifford."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ..ir.budget import ErrorBudget
from ..ir.clifford import CliffordFrame
from ..ir.pauli import PauliString
from ..limits import Deadline
from .rotation import EIGHTH, Rotation
from .tolerances import SUMMED_EIGHTHS

_LARGEST_SHARE = 1 / 8
"""Of the remaining budget, for rounding one angle. So the first few cannot use it all up."""


class RotationProduct:
    """Angles that are nearly multiples of π/4 are rounded, and the budget pays for that."""

    def __init__(self, width: int, budget: ErrorBudget) -> None:
        self.budget = budget
        self.rotations: list[Rotation] = []
        self._axis_counts = Counter[PauliString]()
        self._inverse_clifford = CliffordFrame.identity(width)

    def extend(self, rotations: Iterable[Rotation], deadline: Deadline) -> None:
        for rotation in rotations:
            if deadline.passed:
                raise TimeoutError
            self._add(rotation)

    def _pop_mergeable(self, signed_axis: PauliString) -> float:
        """Removes an earlier rotation about this axis that commutes with all later ones, and gives its angle."""
        axis = signed_axis.unsigned()
        if not self._axis_counts[axis]:
            return 0
        for place in reversed(range(len(self.rotations))):
            earlier = self.rotations[place]
            if earlier.axis == axis:
                del self.rotations[place]
                self._axis_counts[axis] -= 1
                return -earlier.eighths if signed_axis.is_negative else earlier.eighths
            if earlier.axis.anticommutes(axis):
                break
        return 0

    def _rounded(self, eighths: float) -> float:
        """The nearest whole number, if it is near enough. The error is charged."""
        miss = abs(eighths - round(eighths))
        if not miss:
            return eighths
        error = miss * EIGHTH / 2
        if miss > SUMMED_EIGHTHS and error > _LARGEST_SHARE * self.budget.remaining:
            return eighths
        self.budget.spend(error)
        return round(eighths)

    def _add(self, rotation: Rotation) -> None:
        eighths = self._rounded(rotation.eighths)
        if eighths % 2:
            axis = self._inverse_clifford.image(rotation.axis)
            eighths = self._rounded(eighths + self._pop_mergeable(axis))
            if non_clifford := eighths - 2 * round(eighths / 2):
                self.rotations.append(Rotation.about(axis, non_clifford))
                self._axis_counts[self.rotations[-1].axis] += 1
        self._inverse_clifford.prepend_rotation(rotation.axis, -round(eighths / 2))

    def clifford_rotations(self) -> list[Rotation]:
        """The Clifford as quarter and half turns, in the order of their application. The identity has none."""
        turns: list[Rotation] = []
        frame = self._inverse_clifford
        images = [image for pair in zip(frame.x_images, frame.z_images, strict=True) for image in pair]

        def turn(axis: PauliString, quarter_turns: int, first: int) -> None:
            # Undoing the Clifford's first rotation conjugates every image. The earlier ones are done, and commute.
            for place in range(first, len(images)):
                if images[place].anticommutes(axis):
                    images[place] = images[place].conjugated_by_rotation(axis, quarter_turns)
            turns.append(Rotation(axis, 2 * quarter_turns))

        for qubit in range(frame.width):
            x, z = PauliString(x=1 << qubit, z=0), PauliString(x=0, z=1 << qubit)
            for place, generator, conjugate in ((2 * qubit, x, z), (2 * qubit + 1, z, x)):
                for waypoint in _anticommuting_path(images[place], generator):
                    turn(images[place].times(waypoint).unsigned(), 1, place)
                if images[place].is_negative:
                    turn(conjugate, 2, place)
        return turns


def _anticommuting_path(start: PauliString, generator: PauliString) -> list[PauliString]:
    """Strings that end in the generator, each of which anticommutes with the one before it."""
    if start.unsigned() == generator:
        return []
    if start.anticommutes(generator):
        return [generator]
    (qubit,) = generator.support
    y = PauliString.single("Y", qubit)
    if start.letter(qubit) != "I":
        return [y, generator]
    other = start.support[0]
    return [y.times(PauliString.single("X" if start.letter(other) == "Z" else "Z", other)), generator]


def cancelled(
    rotations: Iterable[Rotation], width: int, max_error: float, deadline: Deadline, is_cyclic: bool = True
) -> RotationProduct:
    """With the same |trace|. A trace is cyclic, so the two ends are brought together for as long as that helps.

    Rounding may spend the angle ``max_error``, and the result's budget says what it did spend.
    """
    product = RotationProduct(width, ErrorBudget(max_error))
    product.extend(rotations, deadline)
    while is_cyclic and len(product.rotations) > 1:
        half = len(product.rotations) // 2
        cycled = RotationProduct(width, replace(product.budget))  # a copy, since an attempt that fails costs nothing
        cycled.extend([*product.rotations[half:], *product.clifford_rotations(), *product.rotations[:half]], deadline)
        if len(cycled.rotations) == len(product.rotations):
            break
        product = cycled
    return product
