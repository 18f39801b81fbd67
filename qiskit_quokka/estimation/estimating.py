"""The public function."""

from typing import Any

from qiskit.circuit import Operation, QuantumCircuit

from ..errors import InvalidInputError
from ..frontend.definitions import holding
from ..ir.budget import ErrorBudget
from ..ir.core import holds_core
from ..ir.objectives import Objective
from ..limits import Deadline
from ..progress import showing
from ..transpiler.compiler import Compiler
from .call_graph import CallGraph
from .compiling import BlockCompiler
from .cutting import BLOCK_SIZE, cut
from .jobs import jobs_of
from .powers import Merger
from .reading import Reader
from .resources import Resources
from .table import rows_of
from .totals import of_job

REFUSED_OPTIONS = {
    "coupling_map": "it counts on all pairs of qubits",
    "target": "it counts on all pairs of qubits, so give the target's gates as gate_set",
    "verify": "it writes no circuit to check",
}
_LARGEST_SIZE = 10**100
"""Shares of the error are floats, whose squares must not vanish."""


def estimate(
    circuit: QuantumCircuit | Operation, epsilon: float = 0.0, objective: Objective = "depth", **options: Any
) -> Resources:
    """Count what a circuit costs in a finite gate set, without expanding its calls and loops.

    Each distinct body is compiled once, as ``QuokkaResynthesis`` would, and the costs are added up. So the figures are
    those of a circuit that could be written, even where it has billions of gates. A small circuit is compiled whole.

    Args:
        circuit: A circuit or a gate. It may hold nested gates, ``for`` loops, branches and measurements.
        epsilon: The infidelity that approximating the inexact rotations may add, over every call and turn.
        objective: "depth", "t_count" or "t_depth".
        **options: Those of ``QuokkaResynthesis``, such as ``gate_set``, ``effort``, ``clean``, ``ancillas``,
            ``feed_forward`` and ``timeout``, but for ``coupling_map``, ``target`` and ``verify``.

    Returns:
        The counts, upper bounds on the depths, and a bound on the infidelity that is within ``epsilon``.

    Raises:
        InvalidInputError: For a bad option, a ``while`` loop, unbound parameters, a long loop whose angles depend on
            its counter, or a gate that stays outside the gate set, as a rotation does with no ``epsilon``.
        OutOfBudgetError: If ``epsilon`` is too fine for so many rotations, or too much of the circuit never repeats.

    Example:
        >>> from qiskit import QuantumCircuit
        >>> from qiskit_quokka import estimate
        >>> circuit = QuantumCircuit(1)
        >>> with circuit.for_loop(range(10**9)):
        ...     _ = circuit.h(0)
        ...     _ = circuit.t(0)
        >>> estimate(circuit).t_count
        1000000000
    """
    if isinstance(circuit, Operation):
        circuit = holding(circuit)
    if not isinstance(circuit, QuantumCircuit):
        raise InvalidInputError(f"estimate takes one QuantumCircuit or gate, not a {type(circuit).__name__}.")
    for name, reason in REFUSED_OPTIONS.items():
        if (value := options.pop(name, None)) is not None and value is not False:
            raise InvalidInputError(f"estimate takes no {name}, since {reason}; leave it out.")
    compiler = Compiler.of(epsilon=epsilon, objective=objective, **options)
    compiler.check_spare_qubits(circuit.num_qubits)
    with showing(compiler.progress):
        return _counted(circuit, compiler)


def _counted(circuit: QuantumCircuit, compiler: Compiler) -> Resources:
    blocks = BlockCompiler(compiler, circuit.num_qubits, Deadline.after(compiler.options.timeout))
    graph = CallGraph()
    reader = Reader(graph)
    root = reader.read(circuit)
    if root.size > _LARGEST_SIZE:
        raise InvalidInputError(f"The circuit expands past the limit of {_LARGEST_SIZE:.0e} gates; shorten its loops.")
    if holds_core(compiler.gate_set):  # merged turns are written in those gates
        root = Merger(graph, reader, BLOCK_SIZE, may_round=compiler.options.approximates).merged(root)
    jobs = jobs_of(cut(root, graph), frozenset(compiler.options.clean), blocks.zeros_after)
    uses = {job: count for job, count in jobs.items() if job.steps is None}
    with showing(compiler.progress):
        compiled = blocks.compile_all(uses, root.deviation)

    totals = {job: block.totals for job, block in compiled.items()}
    for job in jobs:
        whole = totals[job] = totals[job] if job in compiled else of_job(job, totals)
    spent = root.deviation + sum(block.spent for block in compiled.values())
    return Resources(
        t_count=whole.t_count,
        t_depth=whole.t_depth,
        depth=whole.depth,
        cx_count=whole.cx_count,
        num_qubits=circuit.num_qubits + max(block.ancillas for block in compiled.values()),
        infidelity_bound=ErrorBudget(spent=spent).infidelity_bound,
        t_count_expected=whole.t_count_expected,
        timed_out=any(block.timed_out for block in compiled.values()),
        operations=rows_of(uses, totals),
    )
