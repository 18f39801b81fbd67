"""What an estimate gives."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Row(NamedTuple):
    """Blocks that hold the same operations. The counts are over all of their runs."""

    operation: str
    runs: int
    t_count: int
    cx_count: int


@dataclass(frozen=True)
class Resources:
    """What a circuit costs once it is compiled, as ``estimate`` gives it.

    A branch counts as its costliest case, for each figure by itself, and a ``for`` loop with all of its turns.

    Attributes:
        t_count: The T and T† gates. With feed-forward, those that run if every correction does.
        t_depth: An upper bound on the T gates along any path.
        depth: An upper bound on the layers.
        cx_count: The gates on two qubits.
        num_qubits: Those of the circuit, and the ancillas that are used.
        infidelity_bound: A bound on all the error that is spent, over every call and turn.
        t_count_expected: The T gates that run on average, where a correction of feed-forward counts by its probability.
        timed_out: Whether the timeout cut the optimising short. The figures hold all the same.
        operations: Rows of ``operation``, ``runs``, ``t_count`` and ``cx_count``, with the most T gates first. They add
            up to the totals, or to more where several cases of a large branch have rows.

    Example:
        >>> from qiskit import QuantumCircuit
        >>> from qiskit_quokka import estimate
        >>> circuit = QuantumCircuit(3)
        >>> _ = circuit.ccx(0, 1, 2)
        >>> resources = estimate(circuit)
        >>> resources.t_count, resources.depth, resources.num_qubits
        (7, 8, 3)
    """

    t_count: int
    t_depth: int
    depth: int
    cx_count: int
    num_qubits: int
    infidelity_bound: float
    t_count_expected: float
    timed_out: bool = False
    operations: tuple[Row, ...] = field(default=(), repr=False)
