"""What a circuit costs on a device, so that two results of a stage can be compared."""

from collections.abc import Iterator
from dataclasses import dataclass

from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from ..frontend.devices import discrete_names
from ..frontend.fit import is_gate
from ..ir.gates import standard_gates, standard_member


@dataclass(frozen=True)
class Cost:
    """Each figure counts by itself: no gain in one makes up for a loss in another."""

    figures: tuple[int, ...]

    @staticmethod
    def of(dag: DAGCircuit, counts_pairs: bool) -> "Cost":
        """The depth with loops unrolled, and then the depth and costly gates of the circuit and of each body."""
        figures = [dag.depth(recurse=True)] if dag.control_flow_op_nodes() else []
        for part in _parts(dag_to_circuit(dag, copy_operations=False)):
            counts = part.count_ops()
            costly = [name for name in discrete_names(counts) if not standard_member(name).is_clifford]
            t_count = counts.get("t", 0) + counts.get("tdg", 0)
            figures += [_depth(part), t_count, sum(counts[name] for name in costly) - t_count]
            if counts_pairs:
                widths = [len(instruction.qubits) for instruction in part.data if is_gate(instruction)]
                figures += [widths.count(2), sum(width > 2 for width in widths)]
        return Cost(tuple(figures))

    def beats(self, other: "Cost") -> bool:
        if len(self.figures) != len(other.figures) or self == other:
            return False
        return all(ours <= theirs for ours, theirs in zip(self.figures, other.figures, strict=True))


def _depth(circuit: QuantumCircuit) -> int:
    """A DAG's depth is far quicker to get, and is the same unless there are barriers or the like."""
    is_plain = all(name in standard_gates() or name in ("measure", "reset") for name in circuit.count_ops())
    return int(circuit_to_dag(circuit, copy_operations=False).depth() if is_plain else circuit.depth())


def _parts(circuit: QuantumCircuit) -> Iterator[QuantumCircuit]:
    """The circuit and its bodies, in an order that does not depend on how independent operations are listed."""

    def place(instruction: CircuitInstruction) -> tuple[str, list[int]]:
        return instruction.name, sorted(circuit.find_bit(bit).index for bit in instruction.clbits or instruction.qubits)

    yield circuit
    if not circuit.has_control_flow_op():
        return
    for instruction in sorted((inner for inner in circuit.data if inner.is_control_flow()), key=place):
        for body in instruction.operation.blocks:
            yield from _parts(body)
