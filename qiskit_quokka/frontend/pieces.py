"""A DAG and the bodies of its control flow as words, and back."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from qiskit.circuit import (
    BreakLoopOp,
    CircuitInstruction,
    ContinueLoopOp,
    ControlFlowOp,
    Delay,
    ForLoopOp,
    Measure,
    QuantumCircuit,
    Qubit,
    Reset,
    Store,
    WhileLoopOp,
)
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target

from ..construction.exact_circuits import ExactCircuits
from ..ir.circuit import Circuit, Gate, Kind
from ..ir.coupling import Edges, is_allowed, local_edges
from ..ir.gate_set import GateSet
from ..ir.gates import standard_member
from ..passes.approximation.inexact import Inexact, Piece
from .definitions import check_expansion
from .devices import local_gates
from .gate_sets import append_unchecked
from .instructions import Lowering


@dataclass(frozen=True)
class Scope:
    """Where a DAG stands. ``inexact`` is None where nothing may be approximated."""

    physical: tuple[int, ...]
    edges: Edges
    inexact: Inexact | None
    repeats: int = 1
    is_per_rotation: bool = False
    """Each rotation has an error of its own to spend, however often it runs."""

    def inside(self, operation: ControlFlowOp, qubits: tuple[int, ...]) -> "Scope":
        # No bound holds for an error that repeats without limit.
        inexact = None if isinstance(operation, WhileLoopOp) and not self.is_per_rotation else self.inexact
        repeats = self.repeats * (max(1, len(operation.params[0])) if isinstance(operation, ForLoopOp) else 1)
        physical = tuple(self.physical[qubit] for qubit in qubits)
        return Scope(physical, local_edges(self.edges, qubits), inexact, repeats, self.is_per_rotation)


class DagPiece:
    def __init__(self, dag: DAGCircuit, words: ExactCircuits, scope: Scope, target: Target | None) -> None:
        self._dag, self._bodies = dag, dict[str, list[DagPiece]]()
        self._lowering = lowering = Lowering(words, dag.num_qubits(), scope.edges, scope.inexact)
        place = {bit: index for index, bit in enumerate([*dag.qubits, *dag.clbits])}
        kept = local_gates(target) - {member.gate.name for member in words.searcher.gate_set.members} if target else ()

        @cache
        def native_step(name: str, qubits: tuple[Qubit, ...]) -> Gate | None:
            return lowering.native_step(name, tuple(place[qubit] for qubit in qubits))

        nodes = list(dag.topological_op_nodes())
        check_expansion(node.op for node in nodes if not node.is_standard_gate())
        for node in nodes:
            if node.is_standard_gate() and (step := native_step(node.name, node.qargs)):
                lowering.steps.append(step)
                continue
            wires = tuple([place[bit] for bit in node.qargs + node.cargs])
            operation, qubits = node.op, wires[: len(node.qargs)]
            if node.is_control_flow() or isinstance(operation, Store):
                # Conditions and variables are wires too, though they are not among the arguments.
                others = [place.setdefault(wire, len(place)) for _, _, wire in dag.edges(node)]
                key = lowering.add_fence(operation, (*wires, *sorted(set(others) - set(wires))))
                self._bodies[key] = [
                    DagPiece(circuit_to_dag(body), words, scope.inside(operation, qubits), target)
                    for body in getattr(operation, "blocks", ())
                ]
            elif _only_the_target_allows(target, node.name, qubits, scope, is_local=node.name in kept):
                lowering.add_fence(operation, wires)
            else:
                lowering.add(operation, wires)
        self.piece = Piece(Circuit(lowering.steps, lowering.phase), scope.edges, scope.repeats, lowering.lost)

    def all_pieces(self) -> Iterator[Piece]:
        """This one first."""
        yield self.piece
        for bodies in self._bodies.values():
            for body in bodies:
                yield from body.all_pieces()

    def leftovers(self) -> Counter[str]:
        """The gates outside the gate set, by name, bodies included."""
        counts = Counter[str]()
        for step, uses in Counter(self.piece.word.operations).items():  # a long word has few distinct steps
            if step.kind is Kind.FOREIGN:
                counts[step.key] += uses
            elif step.kind is Kind.FENCE:
                operation = self._lowering.fixed[step.key]
                if not isinstance(
                    operation, Measure | Reset | Delay | Store | ControlFlowOp | BreakLoopOp | ContinueLoopOp
                ):
                    counts[operation.name] += uses
                for body in self._bodies.get(step.key, ()):
                    counts += body.leftovers()
        return counts

    def to_circuit(self, gate_set: GateSet) -> QuantumCircuit:
        circuit = dag_to_circuit(self._dag.copy_empty_like())
        circuit.global_phase = sum(self._lowering.symbolic_phases, circuit.global_phase + self.piece.word.phase)
        bits = [*circuit.qubits, *circuit.clbits]
        operations = {member.key: member.gate for member in gate_set.members} | self._lowering.fixed
        for key, bodies in self._bodies.items():
            if bodies:
                operations[key] = operations[key].replace_blocks([body.to_circuit(gate_set) for body in bodies])

        @cache
        def instruction_for(step: Gate) -> CircuitInstruction:
            operation = standard_member(step.key).gate if step.kind is Kind.FOREIGN else operations[step.key]
            arguments = tuple(bits[wire] for wire in step.wires[: operation.num_qubits + operation.num_clbits])
            return CircuitInstruction(operation, arguments[: operation.num_qubits], arguments[operation.num_qubits :])

        append_unchecked(circuit, map(instruction_for, self.piece.word.operations))
        return circuit


def _only_the_target_allows(
    target: Target | None, name: str, qubits: tuple[int, ...], scope: Scope, is_local: bool
) -> bool:
    """A gate on a pair that the gate set cannot reach stays as it is, and so does one of ``local_gates``."""
    is_reached = is_allowed(qubits, scope.edges) or is_allowed(qubits[::-1], scope.edges)
    if target is None or (is_reached and not is_local):
        return False
    return bool(target.instruction_supported(name, tuple(scope.physical[qubit] for qubit in qubits)))
