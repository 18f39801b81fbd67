"""Checks of equivalence that share no code with the package."""

import multiprocessing

import numpy as np
from mqt import qcec
from qiskit import QuantumCircuit

from .sparse_states import evolve


def agree_on_a_state(a: QuantumCircuit, b: QuantumCircuit) -> bool:
    """Up to a phase, on a random superposition of 64 basis states."""
    generator = np.random.default_rng(0)
    indices = generator.choice(2**a.num_qubits, min(64, 2**a.num_qubits), replace=False)
    values = np.exp(2j * np.pi * generator.random(len(indices))) / len(indices) ** 0.5
    first, second = evolve(a, indices, values), evolve(b, indices, values)
    return abs(sum(value.conjugate() * second.get(index, 0) for index, value in first.items())) > 1 - 1e-7


def _verdict(a: QuantumCircuit, b: QuantumCircuit) -> str:
    return str(qcec.verify(a, b).equivalence.name)


def qcec_verdict(a: QuantumCircuit, b: QuantumCircuit, seconds: float) -> bool | None:
    """With its default checkers, and None if they prove nothing. It runs apart, since it can overrun its time limit."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        (job := pool.apply_async(_verdict, (a, b))).wait(seconds)
        verdict = job.get() if job.ready() else "undecided"
    return verdict.startswith("equivalent") if verdict.startswith(("equivalent", "not_equivalent")) else None
