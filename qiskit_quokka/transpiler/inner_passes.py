"""The passes within the stages and the preset."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import cast

from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import PropertySet
from qiskit.transpiler.basepasses import TransformationPass

from ..errors import ImpossibleError
from ..ir.budget import ErrorBudget, angle_of
from ..limits import Deadline
from ..pipeline.control import OnInteractingPairs
from ..pipeline.efforts import EFFORTS
from ..pipeline.recipes import Pipeline, lowering_passes, shortening_passes
from .ancilla_layout import record_ancillas
from .clean_hint import HintAtCleanQubits
from .compiler import Compiler
from .staged_check import keep_evidence
from .typed_angles import ROUNDED

_MANY_T_GATES = 5000


def _deadline(properties: PropertySet, compiler: Compiler) -> Deadline | None:
    """All passes of one run share the timeout, which the first one starts."""
    if compiler.options.timeout is not None and properties["quokka_deadline"] is None:
        properties["quokka_deadline"] = Deadline.after(compiler.options.timeout)
    return cast(Deadline | None, properties["quokka_deadline"])


def _keeps_labels(compiler: Compiler) -> bool:
    """Qiskit's level 0 leaves a gate of the basis as it is, and a noise model may know it by its label."""
    return compiler.options.effort == 0


def _after_init(compiler: Compiler) -> Pipeline:
    """At levels 2 and 3, the init stage has dropped diagonal gates before measurements, so more of them may go."""
    level = compiler.options.effort
    return replace(compiler.pipeline(), lowering=lowering_passes(EFFORTS[level], drops_measured_phases=level >= 2))


class QuokkaOptimization(TransformationPass):
    """Within a stage, what is left outside the gate set is expected, and other passes see to it."""

    def __init__(self, compiler: Compiler) -> None:
        super().__init__()
        self._compiler = compiler

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        compiler, earlier = self._compiler, self.property_set["quokka"] or {}
        # The sequences of rotations are at or near their shortest, so a thorough search through many gains nothing.
        if earlier and earlier["infidelity_bound"] and earlier["t_count_after"] > _MANY_T_GATES:
            compiler = compiler.with_options(effort=min(compiler.options.effort, 2))
        # An earlier stage saw the circuit first, and has rounded all that the bound allows.
        budget = ErrorBudget(spent=angle_of(earlier["infidelity_bound"]), rounding_limit=0) if earlier else None
        deadline = _deadline(self.property_set, compiler)
        dag, report = compiler.run(dag, budget=budget, deadline=deadline, keeps_labels=_keeps_labels(compiler))
        kept = {name: value for name, value in earlier.items() if name.endswith("_before") or name == "ancillas_used"}
        self.property_set["quokka"] = report | kept
        return dag


class QuokkaTranslation(TransformationPass):
    """Gives each rotation the same distance to spend, and leaves the costly shortening to the next stage."""

    def __init__(self, compiler: Compiler, distance: float) -> None:
        super().__init__()
        self._compiler, self._distance = compiler, distance

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        compiler = self._compiler
        pipeline = replace(_after_init(compiler), optimising=shortening_passes(EFFORTS[0], compiler.gate_set))
        budget = ErrorBudget(angle_of(self._distance**2), is_per_rotation=True, spent=self.property_set[ROUNDED] or 0.0)
        dag, self.property_set["quokka"] = compiler.run(dag, pipeline, budget, keeps_labels=_keeps_labels(compiler))
        return dag


class QuokkaCompilation(TransformationPass):
    """The preset's pass before layout. It alone may approximate, so what it leaves must be among ``supported``."""

    def __init__(self, compiler: Compiler, supported: Collection[str], keeps_pairs: bool) -> None:
        super().__init__()
        self._compiler, self._supported, self._keeps_pairs = compiler, frozenset(supported), keeps_pairs

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        compiler, pipeline = self._compiler, _after_init(self._compiler)
        if not compiler.all_start_at_zero and not compiler.options.feed_forward:
            pipeline = replace(pipeline, lowering=[HintAtCleanQubits(), *pipeline.lowering])
        if self._keeps_pairs:
            compiler = replace(compiler, keeps_pairs=True)
            for_depth = pipeline.optimising_for_depth and [OnInteractingPairs(pipeline.optimising_for_depth)]
            pipeline = Pipeline(pipeline.lowering, [OnInteractingPairs(pipeline.optimising)], for_depth)
        deadline = _deadline(self.property_set, compiler)
        judge = partial(keep_evidence, self.property_set)
        dag, report = compiler.run(dag, pipeline, deadline=deadline, keeps_labels=_keeps_labels(compiler), judge=judge)
        self.property_set["quokka"] = report
        record_ancillas(self.property_set, dag, report["ancillas_used"])
        if unsupported := {name: n for name, n in report["left_outside"].items() if name not in self._supported}:
            raise ImpossibleError(compiler.describe_left_outside(unsupported))
        return dag
