"""Exact gates behind inexact angles, which the benchmarks use too."""

import math

from qiskit import QuantumCircuit


def split_t():
    circuit = QuantumCircuit(1)
    circuit.rz(3 * math.pi / 16, 0)
    circuit.rz(math.pi / 16, 0)
    return circuit


def controlled_s(error=0.0):
    """In three-CX form, with two free angles."""
    circuit, half = QuantumCircuit(2), math.pi / 2
    circuit.u(half, 0, 3 * math.pi / 4 + 0.3 + error, 0)
    circuit.u(half, 0, math.pi / 4 + 1.1, 1)
    circuit.sx(0)
    circuit.cx(0, 1)
    circuit.rx(math.pi / 4, 0)
    circuit.ry(half, 1)
    circuit.cx(1, 0)
    circuit.sxdg(1)
    circuit.s(1)
    circuit.cx(0, 1)
    circuit.u(half, half - 0.3, math.pi, 0)
    circuit.u(half, math.pi - 1.1, math.pi, 1)
    return circuit
