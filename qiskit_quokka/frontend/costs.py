"""What Qiskit's circuits cost on a device, so that two results of a stage can be compared."""

from collections.abc import Iterator

from qiskit.circuit import CircuitInstruction, QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit

from ..ir.cost import Cost
from ..ir.gates import standard_gates, standard_member
from .devices import discrete_names
from .fit import is_gate


def costs_of(dag: DAGCircuit, counts_pairs: bool) -> list[Cost]:
    """The depth with loops unrolled, and then the cost of the circuit and of each body.

    With ``counts_pairs``, gates on two qubits count too, and those on more are costly.
    """
    costs = [Cost(depth=dag.depth(recurse=True), t_count=0)] if dag.control_flow_op_nodes() else []
    whole = dag_to_circuit(dag, copy_operations=False)
    for part in _parts(whole):
        counts = part.count_ops()
        costly = sum(counts[name] for name in discrete_names(counts) if not standard_member(name).is_clifford)
        t_count = counts.get("t", 0) + counts.get("tdg", 0)
        widths = [len(each.qubits) for each in part.data if is_gate(each)] if counts_pairs else []
        others = costly - t_count + sum(width > 2 for width in widths)
        depth = _depth(part, dag if part is whole else None)
        costs.append(Cost(depth=depth, t_count=t_count, other_costly=others, cx_count=widths.count(2)))
    return costs


def beats(ours: list[Cost], theirs: list[Cost]) -> bool:
    """Each figure counts by itself: no gain in one makes up for a loss in another."""
    if len(ours) != len(theirs) or ours == theirs:
        return False
    return all(a.is_no_worse_than(b) and a.cx_count <= b.cx_count for a, b in zip(ours, theirs, strict=True))


def _depth(circuit: QuantumCircuit, dag: DAGCircuit | None) -> int:
    """A DAG's depth is far quicker to get, and is the same unless there are barriers or the like."""
    is_plain = all(name in standard_gates() or name in ("measure", "reset") for name in circuit.count_ops())
    if not is_plain:
        return int(circuit.depth())
    return int((circuit_to_dag(circuit, copy_operations=False) if dag is None else dag).depth())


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
