"""The two bases. In each, a state is a weight on assignments, and a gate is a table from one assignment to the next."""

from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

import numpy as np

from ..algebra import pauli_basis
from ..algebra.linalg import Indices, Matrix, qubit_count
from ..algebra.tolerances import ROUNDING_ENTRY
from ..errors import InvalidInputError

_MAX_ENTRIES = 2**20
"""Each entry takes clauses of its own, so this bounds the formula's size."""


@dataclass(frozen=True)
class Table:
    """A function of ``bits`` bits, by the indices at which it is not zero."""

    bits: int
    indices: Indices
    values: Matrix

    @classmethod
    def of(cls, dense: Matrix | pauli_basis.Reals) -> "Table":
        indices = np.flatnonzero(np.abs(dense) > ROUNDING_ENTRY)
        return cls(dense.size.bit_length() - 1, indices, dense.ravel()[indices].astype(np.complex128))

    @classmethod
    def of_images(cls, columns: Matrix, strings: Indices) -> "Table":
        """The coefficients of C P C† in the low bits of an index, and the place of P among ``strings`` in the high."""
        width = qubit_count(columns)
        square = np.zeros((len(columns), len(columns)), dtype=np.complex128)
        square[:, : columns.shape[1]] = columns
        indices, values = [], []
        for start in range(0, len(strings), 64):
            part = cls.of(pauli_basis.images(square, strings[start : start + 64]))
            indices.append(part.indices + start * 4**width)
            values.append(part.values)
            if sum(map(len, values)) > _MAX_ENTRIES:
                raise InvalidInputError(
                    f"This {width}-qubit matrix has more than {_MAX_ENTRIES} entries in the Pauli basis; "
                    "use encoding='cb', or give it as a circuit."
                )
        return cls(2 * width + (len(strings) - 1).bit_length(), np.concatenate(indices), np.concatenate(values))

    def classes(self) -> tuple[list[complex], Indices]:
        """The distinct values, to within rounding, and which of them each entry has."""
        rounded = self.values.round(14).tolist()
        values = dict(zip(rounded, self.values.tolist(), strict=True))
        number = {key: place for place, key in enumerate(values)}
        return [_tidy(value) for value in values.values()], np.array([number[key] for key in rounded])


@lru_cache(maxsize=1024)
def _tidy(value: complex) -> complex:
    re, im = (round(part) if abs(part - round(part)) < ROUNDING_ENTRY else part for part in (value.real, value.imag))
    return complex(re, im)


class Basis(Enum):
    """The value is the number of variables to a qubit."""

    COMPUTATIONAL = 1
    PAULI = 2

    def wires_of(self, qubits: tuple[int, ...]) -> list[int]:
        """Where the qubits' variables stand in a state."""
        return [qubit * self.value + wire for qubit in qubits for wire in range(self.value)]

    def state_table(self, amplitudes: Matrix) -> Table:
        """A pure state's amplitudes, or the coefficients of its density matrix."""
        if self is Basis.COMPUTATIONAL:
            return Table.of(amplitudes)
        return Table.of(pauli_basis.coefficients(np.outer(amplitudes, amplitudes.conj())[None]))

    def gate_table(self, unitary: Matrix, *, generators_only: bool = False) -> Table:
        """The inputs are the low bits of an index, and the outputs the high ones."""
        if self is Basis.COMPUTATIONAL:
            return Table.of(unitary)
        width = qubit_count(unitary)
        inputs = pauli_basis.generators(width) if generators_only else np.arange(4**width)
        images = Table.of_images(unitary, inputs)
        places, outputs = np.divmod(images.indices, 4**width)
        return Table(4 * width, inputs[places] + outputs * 4**width, images.values)
