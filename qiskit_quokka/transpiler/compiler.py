"""Takes a DAG through the front end and a pipeline. Every one of our passes is a thin shell around this."""

import logging
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target

from ..algebra.tolerances import EXACT_INFIDELITY
from ..construction.exact_circuits import ExactCircuits
from ..equivalence.steps.verdict import NOT_CHECKED, Evidence, measure_steps, verdict_of
from ..errors import InvalidInputError
from ..frontend.ancillas import with_ancillas, without_unused_ancillas
from ..frontend.devices import edges_of, gate_set_of, kept_instructions
from ..frontend.exporting import export_circuit
from ..frontend.fit import refuse_misplaced_gates
from ..frontend.gate_sets import read_gate_set
from ..frontend.high_level import as_transpiled
from ..frontend.importing import Importer
from ..ir.budget import ErrorBudget, angle_of
from ..ir.core import holds_core
from ..ir.coupling import Edges
from ..ir.gate_set import GateSet
from ..ir.objectives import check_objective
from ..ir.trail import Piece, Trail
from ..limits import Deadline
from ..options import PassOptions
from ..passes.settings import LoweringSettings
from ..pipeline.efforts import EFFORTS
from ..pipeline.recipes import Pipeline
from ..pipeline.running import run_pipeline
from ..progress import ProgressLike, callback_of
from ..search.depth import Searcher
from ..solvers.registry import find_backend
from ..workers import Workers
from .target_checks import check_feed_forward, check_room_for_ancillas

_log = logging.getLogger("qiskit_quokka")

SHARED_OPTIONS = ("effort", "solver", "encoding", "timeout", "memory_limit", "threads")
"""Those that hold for every pass of a pass manager."""


class Compiled(NamedTuple):
    dag: DAGCircuit
    report: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Compiler:
    options: PassOptions
    gate_set: GateSet
    edges: Edges
    target: Target | None
    executor: Executor | None
    progress: Callable[[str], None] | None
    kept: frozenset[str] = frozenset()
    """With no target, the names of the instructions that stay as they are."""
    keeps_pairs: bool = False
    """Routing follows."""
    all_start_at_zero: bool = False
    """As with Qiskit's ``qubits_initially_zero``."""
    simplifies_known_values: bool = False
    """Whether a zero may change a plain gate too, and not only serve as workspace."""

    @staticmethod
    def of(
        target: Target | None = None,
        executor: Executor | None = None,
        progress: ProgressLike = None,
        **keywords: Any,
    ) -> "Compiler":
        """From the arguments of ``QuokkaResynthesis``, which it checks."""
        for name, value, is_right, expected in (
            ("target", target, isinstance(target, Target), "a Target, such as backend.target"),
            ("executor", executor, hasattr(executor, "submit"), "a concurrent.futures.Executor"),
        ):
            if value is not None and not is_right:
                raise InvalidInputError(f"{name} must be {expected}, not {value!r}.")
        if keywords.get("gate_set") is None:
            keywords["gate_set"] = (gate_set_of(target) if target else None) or PassOptions.gate_set
        options = PassOptions.from_keywords(keywords, also=("target", "executor", "progress"))
        gate_set = read_gate_set(options.gate_set)
        check_objective(options.objective, gate_set)
        find_backend(options.solver)
        if options.feed_forward and target is not None:
            check_feed_forward(target)
        edges = edges_of(target, [each.gate.name for each in gate_set.members]) if target else options.coupling_map
        compiler = Compiler(options, gate_set, edges, target, executor, callback_of(progress))
        return replace(compiler, simplifies_known_values=bool(options.clean))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy in another process does without the executor and the callback, which belong to this one."""
        portable = replace(self, executor=None, progress=None)
        return Compiler, tuple(getattr(portable, each.name) for each in fields(self))

    def for_job(self, **keywords: Any) -> "Compiler":
        """With this one's solver, limits, executor and callback, and other arguments as given."""
        shared = {name: getattr(self.options, name) for name in SHARED_OPTIONS}
        return Compiler.of(executor=self.executor, progress=self.progress, **shared | keywords)

    def with_options(self, **changes: Any) -> "Compiler":
        return replace(self, options=replace(self.options, **changes))

    def pipeline(self) -> Pipeline:
        return Pipeline.of(EFFORTS[self.options.effort], self.options.objective, self.gate_set)

    def budget(self) -> ErrorBudget:
        epsilon = self.options.epsilon
        if epsilon and not self.options.approximates:
            return ErrorBudget(rounding_limit=angle_of(epsilon))
        return ErrorBudget.of_infidelity(epsilon)

    def run(
        self,
        dag: DAGCircuit,
        pipeline: Pipeline | None = None,
        budget: ErrorBudget | None = None,
        deadline: Deadline | None = None,
        keeps_labels: bool = False,
        judge: Callable[[Evidence], str] = verdict_of,
    ) -> Compiled:
        """The pipeline, the budget and the deadline are those of the options, unless they are given.

        With ``verify``, ``judge`` gives the report's verdict.
        """
        options, own_width = self.options, dag.num_qubits()
        self.check_spare_qubits(own_width)
        width = own_width + options.ancillas
        ancillas = frozenset(range(own_width, width))
        deadline = deadline or Deadline.after(options.timeout)
        budget = budget or self.budget()
        searcher = Searcher(self.gate_set, options.solver, options.encoding, options.memory_limit, options.threads)
        edges = None if self.edges is None else frozenset(edge for edge in self.edges if max(edge) < width)
        is_kept = kept_instructions(self.target, self.gate_set, edges) if self.target else self._is_kept
        given = dag_to_circuit(dag, copy_operations=False)
        given.metadata = {}  # it would be copied, which not every object allows
        # A rotation may stay where the gate set lacks a Clifford, or in a while loop.
        replaces_rotations = budget.limit > 0 and holds_core(self.gate_set) and not given.has_control_flow_op()
        importer = Importer(
            as_transpiled, self.gate_set, is_kept, keeps_labels=keeps_labels, reads_evolutions=replaces_rotations
        )
        settings = LoweringSettings(
            searcher,
            edges,
            deadline,
            Workers(self.executor, self._tell if self.progress or _log.isEnabledFor(logging.INFO) else None),
            trail=Trail() if options.verify else None,
            width=width,
            objective=options.objective,
            budget=budget,
            exact=ExactCircuits(searcher.bundled(), deadline, approximates=budget.limit > 0),
            define=importer.body_of,
            clean=ancillas.union(range(own_width) if self.all_start_at_zero else options.clean),
            ancillas=ancillas,
            feed_forward=options.feed_forward,
            keeps_pairs=self.keeps_pairs,
            simplifies_known_values=self.simplifies_known_values,
        )
        original, empty = given, given.copy_empty_like()
        if ancillas:
            given = with_ancillas(given, len(ancillas), {member.gate.name for member in self.gate_set.members})
        self._tell(f"reading {len(given)} instructions")
        imported = importer.read(given)
        circuit, report = run_pipeline(pipeline or self.pipeline(), imported, settings)
        bound = report.budget.infidelity_bound
        if not budget.limit and report.budget.spent > budget.spent and bound > EXACT_INFIDELITY:
            _log.warning(
                "Angles or entries that are nearly exact were read as exact, which adds an infidelity of up to "
                f"{bound:.3g}. Give them to more digits, or pass an epsilon."
            )
        result = export_circuit(circuit, given, self.gate_set, self._tell)
        if options.feed_forward and not settings.clean and result.num_clbits == given.num_clbits:
            _log.warning(
                "feed_forward measures only qubits that are known to be 0, and there is none. Pass ancillas, or clean "
                "(in the preset, qubits_initially_zero=True)."
            )
        if ancillas:
            result = without_unused_ancillas(result, empty, keeps_places=edges is not None or self.target is not None)
            report.ancillas_used = result.num_qubits - own_width
        if self.target:
            refuse_misplaced_gates(result, self.target)
        facts = report.as_dict() | {"verification": NOT_CHECKED}
        if settings.trail:
            self._tell("checking")
            whole = Piece(tuple(range(width)), imported, circuit, settings.clean)
            found = measure_steps(original, whole, result, settings.trail, self.gate_set, options)
            facts["verification"] = judge(Evidence(original, result, tuple(settings.clean - ancillas), bound, found))
        if ancillas and result.has_control_flow_op():  # it no longer waits for the ancillas that it does not use
            facts["depth_after"] = result.depth()
            facts["t_depth_after"] = result.depth(lambda instruction: instruction.name in ("t", "tdg"))
        result.metadata = dag.metadata or {}
        return Compiled(circuit_to_dag(result, copy_operations=False), facts)

    def describe_left_outside(self, counts: Mapping[str, int]) -> str:
        if self.options.approximates:
            remedy = "Bind their parameters, give them definitions, or move them out of while loops"
        else:
            remedy = "Pass an epsilon to approximate inexact rotations, and bind any parameters"
        listed = ", ".join(f"{count} {name}" for name, count in counts.items())
        return f"These gates stay outside the gate set {self.gate_set}: {listed}. {remedy}."

    def check_spare_qubits(self, width: int) -> None:
        if outside := [qubit for qubit in self.options.clean if qubit >= width]:
            raise InvalidInputError(
                f"clean names the qubit {outside[0]}, but the circuit has {width} qubits, counted from 0; to add "
                "qubits, use ancillas."
            )
        if self.target and self.target.num_qubits:
            check_room_for_ancillas(width, self.options.ancillas, self.target.num_qubits)
        elif self.edges is not None:
            check_room_for_ancillas(width, self.options.ancillas, 1 + max(map(max, self.edges), default=0))

    def _is_kept(self, name: str, _qubits: tuple[int, ...]) -> bool:
        return name in self.kept

    def _tell(self, text: str) -> None:
        _log.info(text)
        if self.progress:
            self.progress(text)
