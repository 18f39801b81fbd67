"""Loops whose turns merge, so that a billion cost what one does.

The compiler would find that in the unrolled loop, but not in a block of it. Qubits that interact form a group. On one
or two qubits, a group's turns are a power of its matrix. On more, they merge if the Cliffords cancel and the rotations
commute once those are moved past them: each angle is then multiplied by the turns.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import rustworkx
from qiskit import circuit as qk
from qiskit import transpile
from qiskit.circuit.library import UnitaryGate
from qiskit.quantum_info import Operator
from scipy.linalg import polar

from ..frontend.high_level import as_transpiled
from ..ir.clifford import CliffordFrame
from ..ir.gates import is_standard
from ..ir.pauli import PauliString
from .call_graph import Body, CallGraph, Part, written_out
from .reading import Reader
from .sizes import eighth_turns

_ROUNDING_PER_GATE = 4e-15
"""The angle that doubles may lose with each gate of each turn: a few last digits of its angles."""
_LONGEST_PERIOD = 16_384
"""In gates, for the Cliffords to cancel. That may take several turns: S needs four."""
_MOST_AXES = 1024
"""Each pair is compared."""


class Merger:
    """Leaves what is no larger than ``largest`` to the compiler.

    A power of inexact gates has the rounding of all its turns, so it needs ``may_round``.
    """

    def __init__(self, graph: CallGraph, reader: Reader, largest: int, may_round: bool) -> None:
        self._graph, self._reader, self._largest, self._may_round = graph, reader, largest, may_round
        self._bodies: dict[Body, Body] = {}
        self._powers: dict[tuple[Body, int], Body | None] = {}

    def merged(self, body: Body) -> Body:
        if body.size <= self._largest:
            return body
        if body not in self._bodies:
            parts = tuple(map(self._merged_case if body.is_branch else self._merged_part, body.parts))
            self._bodies[body] = body
            if parts != body.parts:
                self._bodies[body] = self._graph.body(
                    body.name, body.num_qubits, parts, body.num_clbits, is_branch=body.is_branch
                )
        return self._bodies[body]

    def _merged_case(self, case: Part) -> Part:
        """It stays one call of one body."""
        return case._replace(body=self.merged(case.body))

    def _merged_part(self, part: Part) -> Part:
        if part.size <= self._largest:
            return part
        part = part.unwrapped(self._largest)
        body = self.merged(part.body)
        if body.size <= self._largest and not body.num_clbits and part.times > 1:
            if (key := (body, part.times)) not in self._powers:
                self._powers[key] = self._power(body, part.times)
            if power := self._powers[key]:
                return part._replace(body=power, times=1)
        return part._replace(body=body)

    def _power(self, body: Body, times: int) -> Body | None:
        if body.rotations and not self._may_round:
            return None
        gates = list(_gates(written_out(body), range(body.num_qubits)))
        if not all(is_standard(gate) or isinstance(gate, UnitaryGate) for gate, _ in gates):
            return None
        result, count = qk.QuantumCircuit(body.num_qubits), 0
        for group in _groups(gates, body.num_qubits):
            places, turn = {wire: place for place, wire in enumerate(group)}, qk.QuantumCircuit(len(group))
            for gate, wires in gates:
                if wires[0] in places:
                    turn.append(gate, [places[wire] for wire in wires], copy=False)
            power = _commuting_power(turn, times, is_exact=not body.rotations)
            if power is None and body.rotations:
                power = _matrix_power(turn, times)
            if power is None:
                return None
            result.compose(power, group, inplace=True)
            count += len(turn) if body.rotations else 0
        deviation = times * (body.deviation + count * _ROUNDING_PER_GATE)
        name = f"{times} merged turns" + (f" of {body.name}" if body.name else "")
        return replace(self._reader.read(result), name=name, deviation=deviation)


_Placed = tuple[qk.Operation, list[int]]


def _gates(circuit: qk.QuantumCircuit, wires: Sequence[int]) -> Iterator[_Placed]:
    """Opened as far as standard gates and matrices, with no global phases."""
    places = dict(zip(circuit.qubits, wires, strict=True))
    for instruction in circuit.data:
        operation, on = instruction.operation, [places[qubit] for qubit in instruction.qubits]
        is_plain = instruction.is_standard_gate() or isinstance(operation, UnitaryGate)
        definition = None if is_plain else as_transpiled(operation)
        if definition is not None and not _is_itself(definition, operation):
            yield from _gates(definition, on)
        elif on or not is_plain:
            yield operation, on


def _is_itself(definition: qk.QuantumCircuit, operation: qk.Operation) -> bool:
    return len(definition.data) == 1 and definition.data[0].operation is operation


def _groups(gates: Sequence[_Placed], width: int) -> list[list[int]]:
    graph: rustworkx.PyGraph[int, None] = rustworkx.PyGraph()
    graph.add_nodes_from(range(width))
    graph.add_edges_from_no_data([(wires[0], other) for _, wires in gates for other in wires[1:]])
    return sorted(map(sorted, rustworkx.connected_components(graph)))


def _matrix_power(turn: qk.QuantumCircuit, times: int) -> qk.QuantumCircuit | None:
    if turn.num_qubits > 2 or times * len(turn) * _ROUNDING_PER_GATE > 1:
        return None
    result = qk.QuantumCircuit(turn.num_qubits)
    result.unitary(polar(np.linalg.matrix_power(Operator(turn).data, times))[0], result.qubits)
    return result


def _commuting_power(turn: qk.QuantumCircuit, times: int, is_exact: bool) -> qk.QuantumCircuit | None:
    if not all(each.is_standard_gate() for each in turn.data):
        return None
    turn = transpile(turn, basis_gates=["h", "cx", "rz"], optimization_level=0, qubits_initially_zero=False)
    gates = [(each.name, [turn.find_bit(qubit).index for qubit in each.qubits], each.params) for each in turn.data]
    if is_exact and any(eighth_turns(angle) is None for _, _, angles in gates for angle in angles):
        return None
    identity = CliffordFrame.identity(turn.num_qubits)
    inverse, axes = identity.copy(), set[PauliString]()
    for period in range(1, min(times // 2, _LONGEST_PERIOD // max(1, len(gates))) + 1):
        for name, wires, angles in gates:
            if name == "h":
                inverse.prepend_h(*wires)
            elif name == "cx":
                inverse.prepend_cx(*wires)
            elif (quarters := _quarter_turns(angles[0])) is not None:
                inverse.prepend_rotation(PauliString.single("Z", wires[0]), -quarters % 4)
            elif (axis := inverse.z_images[wires[0]].unsigned()) not in axes:
                if len(axes) == _MOST_AXES or any(map(axis.anticommutes, axes)):
                    return None
                axes.add(axis)
        if inverse == identity:
            return _scaled(turn, period, times)
    return None


def _quarter_turns(angle: float) -> int | None:
    eighths = eighth_turns(angle)
    return None if eighths is None or eighths % 2 else eighths // 2


def _scaled(turn: qk.QuantumCircuit, period: int, times: int) -> qk.QuantumCircuit:
    result, (factor, left) = turn.copy_empty_like(), divmod(times, period)
    for instruction in list(turn.data) * period:
        if instruction.name != "rz" or _quarter_turns(angle := instruction.params[0]) is not None:
            result.append(instruction)
        elif (eighths := eighth_turns(angle)) is not None:
            result.rz(eighths * factor % 8 * math.pi / 4, instruction.qubits)
        else:
            result.rz(math.remainder(angle * factor, math.tau), instruction.qubits)
    for _ in range(left):
        result.compose(turn, inplace=True)
    return result
