"""Simulates wide reversible circuits on a few basis states, sharing no code with the package."""

from collections.abc import Callable, Collection

import numpy as np
from qiskit import QuantumCircuit

from tests.helpers import steps_of


def evolve(circuit: QuantumCircuit, indices: np.ndarray, values: np.ndarray) -> dict[int, complex]:
    """A state vector, kept as its entries that are not zero, so that wide arithmetic circuits fit."""
    for step, (name, qubits) in zip(circuit.data, steps_of(circuit), strict=True):
        bit = 1 << qubits[-1]
        if name in ("x", "cx", "ccx"):
            controls = sum(1 << qubit for qubit in qubits[:-1])
            indices = indices ^ bit * (indices & controls == controls)
        elif name == "h":
            halves = np.concatenate([values, np.where(indices & bit, -values, values)]) / np.sqrt(2)
            indices, owners = np.unique(np.concatenate([indices & ~bit, indices | bit]), return_inverse=True)
            values = np.bincount(owners, halves.real) + 1j * np.bincount(owners, halves.imag)
            indices, values = indices[abs(values) > 1e-10], values[abs(values) > 1e-10]
        else:
            (low, _), (corner, high) = step.matrix
            assert corner == 0, name
            values = values * np.where(indices & bit, high, low)
    return dict(zip(indices.tolist(), values.tolist(), strict=True))


def infidelity_to_function(
    circuit: QuantumCircuit, action: Callable[[int], tuple[int, complex]], width: int, clean: Collection[int]
) -> float:
    """On a superposition of 16 basis states, with 0 in the clean qubits. The action is on the first ``width`` qubits.

    Half of the states have nearly all ones there, since few random ones would set off a gate with many controls.
    """
    generator, own = np.random.default_rng(0), 2**width - 1
    indices = generator.integers(2**circuit.num_qubits, size=16)
    indices[:8] |= own
    indices[4:8] ^= 1 << generator.integers(width, size=4)
    indices = np.unique(indices & ~sum(1 << qubit for qubit in clean))
    values = np.exp(2j * np.pi * generator.random(len(indices))) / len(indices) ** 0.5
    found, overlap = evolve(circuit, indices, values), 0j
    for index, value in zip(indices.tolist(), values, strict=True):
        image, phase = action(index & own)
        overlap += np.conj(value * phase) * found.get(index & ~own | image, 0)
    return float(1 - abs(overlap) ** 2)
