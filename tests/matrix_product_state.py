"""A matrix product state, for wide circuits that entangle little. It shares no code with the package.

See Schollwöck, Annals of Physics 326, 96 (2011). What truncation drops is not made up for by normalising.
"""

import numpy as np
from scipy.linalg import svd

_SWAP = np.eye(4)[[0, 2, 1, 3]].reshape(2, 2, 2, 2)


class TooEntangledError(Exception):
    pass


class MatrixProductState:
    """The first ``chain_length`` qubits keep their order. The rest are ancillas, and stay where they were last used."""

    def __init__(self, vectors, chain_length, cutoff, largest_bond):
        """``cutoff`` is the weight that one truncation may drop."""
        self._tensors = [np.asarray(vector, complex).reshape(1, 2, 1) for vector in vectors]
        self._qubits = list(range(len(vectors)))  # by site
        self._centre = 0  # the tensors on either side of it are isometries
        self._chain_length, self._cutoff, self._largest_bond = chain_length, cutoff, largest_bond

    def apply(self, matrix, qubits):
        """A gate on one or two qubits, with the first as the low bit of the matrix's index."""
        sites = [self._qubits.index(qubit) for qubit in qubits]
        if len(sites) == 1:
            self._tensors[sites[0]] = matrix @ self._tensors[sites[0]]
            return
        moved = max(qubits)
        start, partner = self._qubits.index(moved), self._qubits.index(min(qubits))
        beside = partner + 1 if start > partner else partner - 1
        self._move(start, beside)
        left, gate = min(partner, beside), matrix.reshape(2, 2, 2, 2)
        self._apply_to_neighbours(gate.transpose(1, 0, 3, 2) if self._qubits[left] == qubits[0] else gate, left)
        if moved < self._chain_length:
            self._move(beside, start)

    def overlap_with_product(self, vectors):
        row = np.ones(1)
        for qubit, tensor in zip(self._qubits, self._tensors, strict=True):
            row = row @ (np.conj(vectors[qubit]) @ tensor)
        return complex(row[0])

    def _move(self, start, end):
        for left in range(start, end) if start < end else reversed(range(end, start)):
            self._apply_to_neighbours(_SWAP, left)
            self._qubits[left], self._qubits[left + 1] = self._qubits[left + 1], self._qubits[left]

    def _centre_at(self, site):
        tensors = self._tensors
        for here in range(self._centre, site):
            isometry, rest = np.linalg.qr(tensors[here].reshape(-1, tensors[here].shape[2]))
            tensors[here] = isometry.reshape(-1, 2, len(rest))
            tensors[here + 1] = np.tensordot(rest, tensors[here + 1], 1)
        for here in range(self._centre, site, -1):
            isometry, rest = np.linalg.qr(tensors[here].reshape(len(tensors[here]), -1).T)
            tensors[here] = isometry.T.reshape(len(rest), 2, -1)
            tensors[here - 1] = tensors[here - 1] @ rest.T
        self._centre = site

    def _apply_to_neighbours(self, gate, left):
        self._centre_at(left if self._centre <= left else left + 1)
        pair = np.tensordot(self._tensors[left], self._tensors[left + 1], 1)
        pair = gate.reshape(4, 4) @ pair.reshape(len(pair), 4, -1)
        u, values, v = svd(pair.reshape(2 * len(pair), -1), full_matrices=False, lapack_driver="gesvd")
        bond = np.count_nonzero(np.cumsum(values[::-1] ** 2) > self._cutoff)
        if bond > self._largest_bond:
            raise TooEntangledError(f"a bond of dimension {bond} is needed, and the limit is {self._largest_bond}")
        self._tensors[left] = (u[:, :bond] * values[:bond]).reshape(-1, 2, bond)
        self._tensors[left + 1] = v[:bond].reshape(bond, 2, -1)
        self._centre = left
