"""The gates that OpenQASM files call without defining them: the standard ones, and those of Braket and tket."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import pi
from typing import Any

from qiskit import qasm2
from qiskit.circuit import Gate, QuantumCircuit, library


@dataclass(frozen=True)
class KnownGate:
    num_angles: int
    num_qubits: int
    build: Callable[..., Gate]


def gate_of(name: str, angles: Sequence[Any], definition: QuantumCircuit) -> Gate:
    gate = Gate(name, definition.num_qubits, list(angles))
    gate.definition = definition
    return gate


def _composite(name: str, num_angles: int, num_qubits: int, add_gates: Callable[..., None]) -> KnownGate:
    def build(*angles: Any) -> Gate:
        definition = QuantumCircuit(num_qubits)
        add_gates(definition, *angles)
        return gate_of(name, angles, definition)

    return KnownGate(num_angles, num_qubits, build)


def _phase_on_00(circuit: QuantumCircuit, angle: Any) -> None:
    circuit.x([0, 1])
    circuit.cp(angle, 0, 1)
    circuit.x([0, 1])


def _phased_swap(circuit: QuantumCircuit, angle: Any) -> None:
    circuit.cx(1, 0)
    circuit.p(angle, 0)
    circuit.cx(0, 1)
    circuit.cx(1, 0)


def _gpi(circuit: QuantumCircuit, angle: Any) -> None:
    circuit.x(0)
    circuit.rz(2 * angle, 0)


def _molmer_sorensen(circuit: QuantumCircuit, first_phase: Any, second_phase: Any, angle: Any) -> None:
    circuit.rz(-first_phase, 0)
    circuit.rz(-second_phase, 1)
    circuit.rxx(angle, 0, 1)
    circuit.rz(first_phase, 0)
    circuit.rz(second_phase, 1)


def _canonical(circuit: QuantumCircuit, xx: Any, yy: Any, zz: Any) -> None:
    circuit.rxx(xx, 0, 1)
    circuit.ryy(yy, 0, 1)
    circuit.rzz(zz, 0, 1)


_QISKITS = {
    name: KnownGate(len(gate.params), gate.num_qubits, gate.base_class)
    for name, gate in library.get_standard_gate_name_mapping().items()
    if isinstance(gate, Gate) and gate.num_qubits
} | {
    gate.name: KnownGate(gate.num_params, gate.num_qubits, gate.constructor)
    for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
    if gate.name not in ("u0", "delay")
}
_SYNONYMS = {
    # The specification
    **{"U": "u", "CX": "cx", "phase": "p", "cphase": "cp"},
    # Braket
    **{"i": "id", "si": "sdg", "ti": "tdg", "v": "sx", "vi": "sxdg", "phaseshift": "p", "prx": "r", "cnot": "cx"},
    **{"cv": "csx", "cphaseshift": "cp", "xx": "rxx", "yy": "ryy", "zz": "rzz", "ccnot": "ccx"},
    # tket's hqslib1.inc
    **{"U1q": "r", "Rz": "rz", "RZZ": "rzz"},
}
KNOWN_GATES = {
    **_QISKITS,
    **{name: _QISKITS[meaning] for name, meaning in _SYNONYMS.items()},
    # Qiskit's own u0 builds a gate for each unit of idle time, and refuses fractions.
    "u0": KnownGate(1, 1, lambda _: library.IGate()),
    # Braket
    "cphaseshift00": _composite("cphaseshift00", 1, 2, _phase_on_00),
    "cphaseshift01": KnownGate(1, 2, lambda angle: library.CPhaseGate(angle, ctrl_state=0)),
    "cphaseshift10": _composite("cphaseshift10", 1, 2, lambda circuit, angle: circuit.cp(angle, 1, 0, ctrl_state=0)),
    "pswap": _composite("pswap", 1, 2, _phased_swap),
    "xy": KnownGate(1, 2, lambda angle: library.XXPlusYYGate(-angle)),
    "gpi": _composite("gpi", 1, 1, _gpi),
    "gpi2": KnownGate(1, 1, lambda angle: library.RGate(pi / 2, angle)),
    "ms": _composite("ms", 3, 2, _molmer_sorensen),
    # tket's hqslib1.inc
    "ZZ": KnownGate(0, 2, lambda: library.RZZGate(pi / 2)),
    "Rxxyyzz": _composite("Rxxyyzz", 3, 2, _canonical),
}
KNOWN_HEADERS = ("qelib1.inc", "stdgates.inc", "hqslib1.inc", "hqslib1_dev.inc", "braket_gates.inc")
