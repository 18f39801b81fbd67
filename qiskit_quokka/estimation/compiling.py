"""Compiles the blocks, each within its share of the error that all of their runs may spend."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from qiskit.converters import circuit_to_dag, dag_to_circuit

from ..errors import InvalidInputError, OutOfBudgetError
from ..frontend.high_level import as_transpiled
from ..frontend.importing import Importer
from ..ir.budget import ErrorBudget, angle_of
from ..ir.circuit import Circuit
from ..limits import Deadline
from ..passes.approximation.planned import MARGIN
from ..passes.settings import Keeps, LoweringSettings, Pass, run_all
from ..passes.values import Values
from ..pipeline.recipes import Lowering
from ..transpiler.compiler import Compiler
from .call_graph import Body, written_out
from .jobs import Job, Zeros
from .reading import JUMP
from .sizes import ROTATION_SIZE
from .totals import Totals, of_circuit


class CompiledBlock(NamedTuple):
    totals: Totals
    ancillas: int
    spent: float
    """The angle, over all of its runs."""
    timed_out: bool


@dataclass(frozen=True)
class _Repeated(Pass[LoweringSettings]):
    """Lowers as for the body of a loop, so that even the least rounding is counted once for each run."""

    passes: Lowering
    turns: int

    keeps = Keeps.UNITARY_WITHIN_BUDGET

    def run(self, circuit: Circuit, settings: LoweringSettings) -> Circuit:
        return run_all(self.passes, circuit, replace(settings, turns=self.turns))


class BlockCompiler:
    def __init__(self, compiler: Compiler, width: int, deadline: Deadline) -> None:
        """``width`` is that of the whole circuit."""
        self._compiler, self._width, self._deadline = compiler, width, deadline

    def zeros_after(self, block: Body, zeros: Zeros) -> Zeros:
        if not self._compiler.simplifies_known_values:
            return zeros
        values = Values(zeros)
        importer = Importer(as_transpiled, self._compiler.gate_set, reads_evolutions=True)
        for operation in importer.read(written_out(block)).operations:
            values.apply(operation)
        return frozenset(wire for wire in values.zeros if wire < block.num_qubits)

    def compile_all(self, uses: Mapping[Job, int], deviation: float) -> dict[Job, CompiledBlock]:
        """Blocks that look exact go first, so that what they leave of their shares goes to the rest."""
        whole = self._compiler.budget()
        weights = {job: count * (job.body.rotations or job.body.size / ROTATION_SIZE) for job, count in uses.items()}
        order = sorted(uses, key=lambda job: (job.body.rotations > 0, weights[job]))
        left, done = (whole.limit or whole.rounding_limit) - deviation, {}
        if left <= 0:
            raise self._too_fine(uses)
        for number, job in enumerate(order):
            share = left * weights[job] / math.fsum(weights[later] for later in order[number:])
            share *= MARGIN if len(order) > 1 or deviation else 1
            if self._compiler.progress:
                self._compiler.progress(f"block {number + 1} of {len(order)}")
            try:
                budget = ErrorBudget(share) if whole.limit else ErrorBudget(rounding_limit=share)
                done[job] = self._compile(job, uses[job], budget)
            except OutOfBudgetError as error:
                if self._deadline.passed or "epsilon=" not in str(error) or sum(uses.values()) == 1:
                    raise
                raise self._too_fine(uses) from error
            left -= done[job].spent
        return done

    def _compile(self, job: Job, uses: int, budget: ErrorBudget) -> CompiledBlock:
        """Other qubits follow its own: those that are 0, and then as many as any construction borrows."""
        own = job.body.num_qubits
        others = job.outer_zeros + min(own, self._width - own - job.outer_zeros)
        compiler = self._compiler.with_options(clean=(*job.zeros, *range(own, own + job.outer_zeros)))
        pipeline = compiler.pipeline()
        pipeline = replace(pipeline, lowering=[_Repeated(pipeline.lowering, uses)])
        given = circuit_to_dag(written_out(job.body, others), copy_operations=False)
        dag, report = replace(compiler, progress=None).run(given, pipeline, budget, self._deadline)
        if outside := {name for name in report["left_outside"] if name != JUMP}:
            remedy = "give them definitions"
            if not budget.limit:
                remedy = f"pass an epsilon for rotations, ancillas for gates with many controls, or {remedy}"
            raise InvalidInputError(
                f"These gates cannot be counted, since they stay outside the gate set {compiler.gate_set}: "
                f"{', '.join(sorted(outside))}; {remedy}."
            )
        idle = set(dag.idle_wires())
        totals = of_circuit(dag_to_circuit(dag, copy_operations=False))._replace(
            t_count_expected=report["t_count_expected"], uses_other_qubits=not idle.issuperset(dag.qubits[own:])
        )
        return CompiledBlock(totals, report["ancillas_used"], angle_of(report["infidelity_bound"]), report["timed_out"])

    def _too_fine(self, uses: Mapping[Job, int]) -> OutOfBudgetError:
        rotations = sum(count * job.body.rotations for job, count in uses.items())
        return OutOfBudgetError(
            f"epsilon={self._compiler.options.epsilon:.3g} is too fine for so many gates, with about {rotations:.2g} "
            "rotations: each would get less error than floating point can check. Raise epsilon."
        )
