"""A Clifford operator, up to a phase, as its tableau: what conjugation makes of X and Z on each qubit."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Matrix, qubit_count
from .pauli import IDENTITY, PauliString, set_bits


@dataclass(slots=True)
class CliffordFrame:
    """The Clifford C. It is changed in place, and an axis is always a Hermitian string.

    ``prepend_*`` puts a gate G before it in time, giving C·G, and touches only the images of G's qubits. ``image`` is
    as cheap. ``append_*`` gives G·C, and like ``preimage`` visits every image. So to move a long circuit's Cliffords to
    its end, keep their inverse: prepend the inverse of each gate, and take the image of each rotation's axis.
    """

    x_images: list[PauliString]
    """C X C†, for each qubit."""
    z_images: list[PauliString]
    """C Z C†, for each qubit."""

    @staticmethod
    def identity(width: int) -> "CliffordFrame":
        bits = [1 << qubit for qubit in range(width)]
        return CliffordFrame([PauliString(bit, 0) for bit in bits], [PauliString(0, bit) for bit in bits])

    @staticmethod
    def from_matrix(unitary: Matrix) -> "CliffordFrame | None":
        """For up to six qubits. None if the unitary is not a Clifford."""
        if not pauli_basis.is_clifford(unitary):
            return None
        images = []
        for coefficients in pauli_basis.images(unitary, pauli_basis.generators(qubit_count(unitary))):
            index = int(np.abs(coefficients).argmax())
            image = PauliString.from_dense_index(index)
            images.append(image.negated() if coefficients[index] < 0 else image)
        return CliffordFrame(images[0::2], images[1::2])

    @property
    def width(self) -> int:
        return len(self.x_images)

    def copy(self) -> "CliffordFrame":
        return CliffordFrame(self.x_images.copy(), self.z_images.copy())

    def image(self, pauli: PauliString) -> PauliString:
        """C P C†."""
        x, z, phase = 0, 0, pauli.phase
        for images, mask in ((self.x_images, pauli.x), (self.z_images, pauli.z)):
            for qubit in set_bits(mask):
                # As PauliString.times, which would make a tuple for each factor of this hot loop.
                factor = images[qubit]
                phase += factor.phase + 2 * (z & factor.x).bit_count()
                x ^= factor.x
                z ^= factor.z
        return PauliString(x, z, phase % 4)

    def preimage(self, pauli: PauliString) -> PauliString:
        """C† P C. Conjugation keeps commutation, so it has an X where P anticommutes with the image of Z."""
        x = sum(1 << qubit for qubit, image in enumerate(self.z_images) if pauli.anticommutes(image))
        z = sum(1 << qubit for qubit, image in enumerate(self.x_images) if pauli.anticommutes(image))
        return PauliString(x, z, (pauli.phase - self.image(PauliString(x, z)).phase) % 4)

    def inverse(self) -> "CliffordFrame":
        identity = CliffordFrame.identity(self.width)
        return CliffordFrame(list(map(self.preimage, identity.x_images)), list(map(self.preimage, identity.z_images)))

    def then(self, later: "CliffordFrame") -> "CliffordFrame":
        """later · C, as a new frame."""
        return CliffordFrame(list(map(later.image, self.x_images)), list(map(later.image, self.z_images)))

    def prepend_h(self, qubit: int) -> None:
        self.x_images[qubit], self.z_images[qubit] = self.z_images[qubit], self.x_images[qubit]

    def prepend_s(self, qubit: int) -> None:
        self.x_images[qubit] = self.x_images[qubit].times(self.z_images[qubit], phase=1)

    def prepend_sdg(self, qubit: int) -> None:
        self.x_images[qubit] = self.x_images[qubit].times(self.z_images[qubit], phase=-1)

    def prepend_cx(self, control: int, target: int) -> None:
        self.x_images[control] = self.x_images[control].times(self.x_images[target])
        self.z_images[target] = self.z_images[target].times(self.z_images[control])

    def prepend_rotation(self, axis: PauliString, quarter_turns: int) -> None:
        """exp(-iπ/4 · quarter_turns · axis). One quarter turn about Z is S, and two are the axis itself."""
        if quarter_turns % 4 == 0:
            return
        factor = self.image(axis) if quarter_turns % 2 else IDENTITY
        for images, anticommuting in ((self.x_images, axis.z), (self.z_images, axis.x)):
            for qubit in set_bits(anticommuting):
                images[qubit] = images[qubit].times(factor, phase=quarter_turns)

    def append_h(self, qubit: int) -> None:
        self._map_images(lambda image: image.conjugated_by_h(qubit))

    def append_s(self, qubit: int) -> None:
        self._map_images(lambda image: image.conjugated_by_s(qubit))

    def append_sdg(self, qubit: int) -> None:
        self._map_images(lambda image: image.conjugated_by_sdg(qubit))

    def append_cx(self, control: int, target: int) -> None:
        self._map_images(lambda image: image.conjugated_by_cx(control, target))

    def append_rotation(self, axis: PauliString, quarter_turns: int) -> None:
        self._map_images(lambda image: image.conjugated_by_rotation(axis, quarter_turns))

    def _map_images(self, function: Callable[[PauliString], PauliString]) -> None:
        self.x_images = [function(image) for image in self.x_images]
        self.z_images = [function(image) for image in self.z_images]
