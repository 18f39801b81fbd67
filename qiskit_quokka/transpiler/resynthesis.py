"""The pass that makes whole circuits shallower."""

import logging
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target
from qiskit.transpiler.basepasses import MetaPass, TransformationPass

from ..equivalence.steps.verdict import Evidence, verdict_of
from ..errors import InvalidInputError
from ..ir.objectives import Objective
from ..options import CouplingLike, GateSetLike, PassOptions, check_flag
from ..progress import ProgressLike, showing
from .ancilla_layout import record_ancillas
from .compiler import Compiler

_log = logging.getLogger("qiskit_quokka")


class _TakesTuples(MetaPass):
    """Qiskit hashes a pass's arguments, and fails on a tuple that holds a Gate or a list."""

    def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
        def listed(value: Any) -> Any:
            return list(value) if isinstance(value, tuple) else value

        return super().__call__(*map(listed, arguments), **{name: listed(value) for name, value in keywords.items()})


class QuokkaResynthesis(TransformationPass, metaclass=_TakesTuples):
    """A transpiler pass that translates a circuit to a finite gate set, and minimises its depth or its T gates.

    A circuit that is already in the gate set never comes out deeper or with more T gates, under the default objective.
    The report is the dictionary ``property_set["quokka"]``. An operation that cannot be translated stays, and the
    report lists it under ``left_outside``.

    Args:
        gate_set: Names or Gate objects. By default the target's discrete gates, or else h, s, sdg, t, tdg and cx.
        epsilon: The infidelity that approximating the inexact rotations may add to the whole circuit.
        coupling_map: A CouplingMap or directed pairs, for a circuit that is routed.
        target: A Target, which takes the place of ``coupling_map``.
        executor: Runs parts of the work side by side. The result is the same without it.
        progress: True for a bar on a terminal, or a function that is called with a short text at each step.
        objective: "depth", "t_count" or "t_depth". With the last two, the circuit may get deeper.
        solver: A registered back end, or the path of any d4Max executable, for the small blocks that are replaced.
        encoding: Of those blocks: "auto", "cb", "pb" or "pb-linear-cyclic".
        clean: The indices of qubits that start in 0. The result then equals the circuit on such inputs only.
        ancillas: The most qubits that may be added, after the circuit's. They start and end in 0.
        feed_forward: Whether clean qubits may be measured, and the circuit corrected under ``if_else``, where that
            improves the objective. The outcomes go to a new register.
        verify: Whether the result is checked against the circuit. The report's ``verification`` is then "passed", or
            "not checked" with a warning. A difference raises ``VerificationError``.
        report_in_metadata: Whether the result gets the report as ``metadata["quokka"]``, so that each circuit of a
            list keeps its own.
        **limits: ``effort`` from 0 to 3 (2 by default), ``timeout`` in seconds, ``memory_limit`` in MiB, ``threads``.

    Raises:
        InvalidInputError: An option is malformed, or does not fit the circuit that the pass runs on.
        OutOfBudgetError: From ``run``, if the ``timeout`` ends long before the circuit is in the gate set.

    Example:
        >>> from qiskit import QuantumCircuit
        >>> from qiskit.transpiler import PassManager
        >>> from qiskit_quokka import QuokkaResynthesis
        >>> circuit = QuantumCircuit(3)
        >>> _ = circuit.ccx(0, 1, 2)
        >>> manager = PassManager([QuokkaResynthesis()])
        >>> manager.run(circuit).depth()
        8
        >>> manager.property_set["quokka"]["depth_before"]
        11
    """

    def __init__(
        self,
        gate_set: GateSetLike | None = None,
        epsilon: float = PassOptions.epsilon,
        coupling_map: CouplingLike = None,
        target: Target | None = None,
        executor: Executor | None = None,
        *,
        progress: ProgressLike = None,
        objective: Objective = PassOptions.objective,
        solver: Any = PassOptions.solver,
        encoding: str = PassOptions.encoding,
        clean: Iterable[int] = PassOptions.clean,
        ancillas: int = PassOptions.ancillas,
        feed_forward: bool = PassOptions.feed_forward,
        verify: bool = PassOptions.verify,
        report_in_metadata: bool = False,
        **limits: Any,
    ) -> None:
        super().__init__()
        self._reports_in_metadata = check_flag("report_in_metadata", report_in_metadata)
        keywords = {"gate_set": gate_set, "epsilon": epsilon, "coupling_map": coupling_map, "objective": objective}
        keywords |= {"solver": solver, "encoding": encoding, "clean": clean, "ancillas": ancillas}
        keywords |= {"feed_forward": feed_forward, "verify": verify}
        self._compiler = Compiler.of(target, executor, progress, **keywords, **limits)

    def _judge(self, evidence: Evidence) -> str:
        return verdict_of(evidence)

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        if self._compiler.options.ancillas and self.property_set["layout"] is not None:
            raise InvalidInputError(
                "ancillas cannot be added once a layout is set; run the pass before the layout, or name the device's "
                "idle qubits in clean."
            )
        with showing(self._compiler.progress):
            dag, report = self._compiler.run(dag, judge=self._judge)
        record_ancillas(self.property_set, dag, report["ancillas_used"])
        self.property_set["quokka"] = report
        if self._reports_in_metadata:
            dag.metadata = {**(dag.metadata or {}), "quokka": report}  # a new one, as the input may share its own
        if report["left_outside"]:
            _log.warning(self._compiler.describe_left_outside(report["left_outside"]))
        return dag
