"""Cancels Pauli rotations across Cliffords. A circuit is kept as rotations, and then one Clifford."""

import math
from collections import Counter
from collections.abc import Iterable

from ..limits import Deadline
from .strings import Rotation, String, bits_of

_NOISE = 1e-12
"""In eighths. Sums of angles that should cancel leave this much."""


class Product:
    """``spare`` is the angle that may be spent on dropping tiny rotations, and ``lost`` the angle that was."""

    def __init__(self, width: int, spare: float = 0.0) -> None:
        self.width, self.spare, self.lost = width, spare, 0.0
        self.rotations: list[Rotation] = []
        self._held = Counter[tuple[int, int]]()
        # What X and Z on each qubit after the Clifford are before it.
        self._x_images = [String(1 << qubit, 0) for qubit in range(width)]
        self._z_images = [String(0, 1 << qubit) for qubit in range(width)]

    def extend(self, rotations: Iterable[Rotation], deadline: Deadline) -> None:
        for rotation in rotations:
            if deadline.passed:
                raise TimeoutError
            self._add(rotation)

    def _image(self, x: int, z: int) -> String:
        image = String(0, 0, (x & z).bit_count())
        for qubit in bits_of(x):
            image = image.times(self._x_images[qubit])
        for qubit in bits_of(z):
            image = image.times(self._z_images[qubit])
        return image

    def _take_partner(self, image: String) -> float:
        """Removes an earlier rotation about this string that can move to the end, and gives its angle."""
        if not self._held[image.x, image.z]:
            return 0
        for place in reversed(range(len(self.rotations))):
            x, z, eighths = self.rotations[place]
            if x == image.x and z == image.z:
                del self.rotations[place]
                self._held[x, z] -= 1
                return -eighths if image.is_negative else eighths
            if (x & image.z ^ z & image.x).bit_count() % 2:
                break
        return 0

    def _snapped(self, eighths: float) -> float:
        miss = abs(eighths - round(eighths))
        angle = miss * math.pi / 8
        if miss > _NOISE and 8 * angle > self.spare - self.lost:  # no one rotation takes much of what is left
            return eighths
        self.lost += angle
        return round(eighths)

    def _add(self, rotation: Rotation) -> None:
        x, z, eighths = rotation
        image = self._image(x, z)
        eighths = self._snapped(eighths)
        if eighths % 2:
            eighths = self._snapped(eighths + self._take_partner(image))
        quarters = round(eighths / 2)
        if rest := eighths - 2 * quarters:
            self.rotations.append(Rotation.about(image, rest))
            self._held[image.x, image.z] += 1
        self._turn(x, z, image, quarters % 4)

    def _turn(self, x: int, z: int, image: String, quarters: int) -> None:
        """A quarter turn about P makes -iGP of each G that anticommutes with it."""
        if quarters == 0:
            return
        factor = image if quarters % 2 else String(0, 0)
        for images, mask in ((self._x_images, z), (self._z_images, x)):
            for qubit in bits_of(mask):
                images[qubit] = images[qubit].times(factor, -quarters)

    def clifford_rotations(self) -> list[Rotation]:
        """The Clifford as quarter and half turns, in the order of their application. The identity has none."""
        turns: list[Rotation] = []
        images = [image for pair in zip(self._x_images, self._z_images, strict=True) for image in pair]

        def turn(x: int, z: int, quarters: int, first: int) -> None:
            # Undoing the Clifford's first rotation conjugates every image. The earlier ones are done, and commute.
            axis = String.hermitian(x, z)
            factor = axis if quarters == 1 else String(0, 0)
            for place in range(first, len(images)):
                if images[place].anticommutes(axis):
                    images[place] = images[place].times(factor, quarters)
            turns.append(Rotation(x, z, 2 * quarters))

        for place in range(len(images)):
            bit = 1 << place // 2
            goal, other = (String(bit, 0), String(0, bit)) if place % 2 == 0 else (String(0, bit), String(bit, 0))
            for step in _way_to(goal, images[place], bit):
                turn(images[place].x ^ step.x, images[place].z ^ step.z, 1, place)
            if images[place].is_negative:
                turn(other.x, other.z, 2, place)
        return turns


def _way_to(goal: String, start: String, bit: int) -> list[String]:
    """Strings that end in the goal, each of which anticommutes with the last. The goal is a letter on one qubit."""
    if start[:2] == goal[:2]:
        return []
    if start.anticommutes(goal):
        return [goal]
    if (start.x | start.z) & bit:
        return [String(bit, bit), goal]
    elsewhere = 1 << next(bits_of(start.x | start.z))
    return [String(bit, bit | elsewhere) if start.x & elsewhere else String(bit | elsewhere, bit), goal]


def cancelled(rotations: Iterable[Rotation], width: int, spare: float, deadline: Deadline) -> Product:
    """With the same |trace|. A trace is cyclic, so the two ends are brought together for as long as that helps."""
    product = Product(width, spare)
    product.extend(rotations, deadline)
    while len(product.rotations) > 1:
        half = len(product.rotations) // 2
        turned = Product(width, spare - product.lost)
        turned.extend([*product.rotations[half:], *product.clifford_rotations(), *product.rotations[:half]], deadline)
        if len(turned.rotations) == len(product.rotations):
            break
        turned.spare, turned.lost = spare, turned.lost + product.lost
        product = turned
    return product
