"""Knows a multi-controlled gate by what its definition does, whatever its name.

A file has only a gate's definition. For an X with three controls or more, that holds rotations which are not
Clifford+T, though the gate has an exact circuit on one more qubit.
"""

import cmath
from collections.abc import Sequence

import numpy as np
from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import MCXGate

from ..algebra.linalg import Matrix, Placed, apply
from ..errors import InvalidInputError
from ..frontend.flattening import flatten
from ..ir.gates import standard_gates

_MOST_SIMULATED = 2**27  # gates times amplitudes
_ROUNDING = 1e-9


def _controlled_circuit(name: str, targets: Sequence[int], index: int, width: int) -> QuantumCircuit:
    """The gate on the targets, where the other qubits are as in the index."""
    controls = [qubit for qubit in range(width) if qubit not in targets]
    state = sum((index >> qubit & 1) << place for place, qubit in enumerate(controls))
    circuit = QuantumCircuit(width)
    circuit.append(
        standard_gates()[name].control(len(controls), ctrl_state=state, annotated=True), [*controls, *targets]
    )
    return circuit


def _by_simulation(gates: list[Placed], width: int) -> QuantumCircuit | None:
    """Up to a phase, such a gate changes two amplitudes at most, and a random state shows how."""
    generator = np.random.default_rng(0)
    before: Matrix = generator.uniform(1, 2, 2**width) * np.exp(2j * np.pi * generator.random(2**width))
    after = apply(gates, before.reshape(-1, 1), width).ravel()
    ratios = after / before
    factor = complex(np.median(ratios.real), np.median(ratios.imag))
    changed = np.flatnonzero(np.abs(ratios - factor) > _ROUNDING).tolist()
    if len(changed) == 1 and abs(ratios[changed[0]] + factor) < _ROUNDING:
        circuit = _controlled_circuit("z", [0], changed[0], width)
        if not changed[0] & 1:
            flip = QuantumCircuit(width)
            flip.x(0)
            circuit = flip.compose(circuit).compose(flip)
    elif len(changed) == 2:
        targets = [qubit for qubit in range(width) if (changed[0] ^ changed[1]) >> qubit & 1]
        is_swap = len(targets) == 2 and changed[0].bit_count() == changed[1].bit_count()
        choices = {"swap": "x"} if is_swap else {name: name for name in "xyh" if len(targets) == 1}
        fitting = [
            name
            for name, action in choices.items()
            if np.allclose(
                factor * standard_gates()[action].to_matrix() @ before[changed], after[changed], 0, _ROUNDING
            )
        ]
        if not fitting:
            return None
        circuit = _controlled_circuit(fitting[0], targets, changed[0], width)
    else:
        return None
    circuit.global_phase = cmath.phase(factor)
    return circuit


def _by_comparison(gates: list[Placed], width: int) -> QuantumCircuit | None:
    """Too wide to simulate, it can still be gate for gate what Qiskit writes for a multi-controlled X."""
    circuit = QuantumCircuit(width)
    circuit.append(MCXGate(width - 1), circuit.qubits)
    known = flatten(circuit)
    ours, theirs = ([gate for gate in each if gate[1]] for each in (gates, known))
    if [qubits for _, qubits in ours] != [qubits for _, qubits in theirs]:
        return None
    if not all(np.allclose(a, b, 0, 1e-14) for (a, _), (b, _) in zip(ours, theirs, strict=True)):
        return None
    for sign, each in ((1, gates), (-1, known)):
        circuit.global_phase += sign * sum(cmath.phase(matrix[0, 0]) for matrix, qubits in each if not qubits)
    return circuit


def as_controlled_gate(definition: QuantumCircuit) -> QuantumCircuit | None:
    """An equal circuit around one controlled X, Y, Z, H or swap, if there is one. For four qubits or more."""
    try:
        gates, width = flatten(definition), definition.num_qubits
    except InvalidInputError:
        return None
    return (_by_simulation if len(gates) * 2**width <= _MOST_SIMULATED else _by_comparison)(gates, width)
