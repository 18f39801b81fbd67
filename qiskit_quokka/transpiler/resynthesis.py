"""The pass that makes whole circuits shallower."""

import logging
import math
from collections.abc import Callable
from concurrent.futures import Executor
from typing import Any

from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target
from qiskit.transpiler.basepasses import MetaPass, TransformationPass

from ..construction.exact_circuits import ExactCircuits
from ..errors import InvalidInputError
from ..frontend.devices import edges_of, gate_set_of
from ..frontend.fit import refuse_misplaced_gates
from ..frontend.gate_sets import read_gate_set
from ..frontend.pieces import DagPiece, Scope
from ..ir.coupling import Edges
from ..ir.objectives import Objective, check_objective
from ..limits import Deadline
from ..options import CouplingLike, GateSetLike, PassOptions
from ..passes.approximation.approximate import Allowance, approximate
from ..passes.approximation.inexact import Inexact, Piece
from ..passes.sweeps import Tally
from ..pipeline.efforts import EFFORTS, Effort
from ..pipeline.objectives import optimise
from ..search.depth import Searcher
from ..workers import Workers

_log = logging.getLogger("qiskit_quokka")


class _TakesTuples(MetaPass):
    """Qiskit hashes a pass's arguments, and fails on a tuple that holds a Gate or a list."""

    def __call__(cls, *arguments: Any, **keywords: Any) -> Any:
        def listed(value: Any) -> Any:
            return list(value) if isinstance(value, tuple) else value

        return super().__call__(*map(listed, arguments), **{name: listed(value) for name, value in keywords.items()})


class QuokkaResynthesis(TransformationPass, metaclass=_TakesTuples):
    """Lower a circuit to a finite gate set, and make it as shallow as the effort allows.

    A circuit that is already in the gate set never comes out deeper or with more T gates. The report is the
    dictionary ``property_set["quokka"]``.

    Args:
        gate_set: Names or Gate objects. By default the target's discrete gates, or else h, s, sdg, t, tdg and cx.
        epsilon: The infidelity that approximating the inexact rotations may add to the whole circuit.
        coupling_map: A CouplingMap or directed pairs, for a circuit that is routed.
        target: A Target, which takes the place of ``coupling_map``.
        executor: Runs strategies, slices, blocks and rotations side by side. The result is the same without it.
        progress: Is called with a short text at each step of the work.
        objective: "depth", "t_count" or "t_depth". With the last two, the circuit may get deeper.
        **limits: ``effort`` from 0 to 3 (2 by default), ``timeout`` in seconds, ``memory_limit`` in MiB, ``threads``.
    """

    def __init__(
        self,
        gate_set: GateSetLike | None = None,
        epsilon: float = PassOptions.epsilon,
        coupling_map: CouplingLike = None,
        target: Target | None = None,
        executor: Executor | None = None,
        *,
        progress: Callable[[str], None] | None = None,
        objective: Objective = PassOptions.objective,
        **limits: Any,
    ) -> None:
        super().__init__()
        for name, value, is_right, expected in (
            ("target", target, isinstance(target, Target), "a Target, such as backend.target"),
            ("executor", executor, hasattr(executor, "submit"), "a concurrent.futures.Executor"),
            ("progress", progress, callable(progress), "a function that takes a text"),
        ):
            if value is not None and not is_right:
                raise InvalidInputError(f"{name} must be {expected}, not {value!r}.")
        if gate_set is None:
            gate_set = (gate_set_of(target) if target else None) or PassOptions.gate_set
        keywords = {
            "gate_set": gate_set,
            "epsilon": epsilon,
            "coupling_map": coupling_map,
            "objective": objective,
            **limits,
        }
        self._options = PassOptions.from_keywords(keywords, also=("target", "executor", "progress"))
        self._gate_set = read_gate_set(self._options.gate_set)
        check_objective(self._options.objective, self._gate_set)
        names = [member.gate.name for member in self._gate_set.members]
        self._edges = edges_of(target, names) if target else self._options.coupling_map
        self._target, self._executor, self._progress = target, executor, progress

    def __getstate__(self) -> dict[str, Any]:
        """A copy in another process does without the executor and the callback, which belong to this one."""
        return {**self.__dict__, "_executor": None, "_progress": None}

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        options, width = self._options, dag.num_qubits()
        searcher = Searcher(self._gate_set, memory_limit=options.memory_limit, threads=options.threads)
        effort, deadline = EFFORTS[options.effort], Deadline.after(options.timeout)
        workers = Workers(self._executor, self._tell)
        allowance = self._allowance()
        inexact = Inexact() if allowance else None
        edges = None if self._edges is None else frozenset(edge for edge in self._edges if max(edge) < width)

        self._tell("lowering")
        scope = Scope(
            tuple(range(width)), edges, inexact, is_per_rotation=bool(allowance and allowance.is_per_rotation)
        )
        top = DagPiece(dag, ExactCircuits(searcher, deadline, allowance is not None), scope, self._target)
        pieces = list(top.all_pieces())
        bound = 0.0
        if inexact and allowance:
            bound = approximate(pieces, inexact, allowance, searcher, effort, deadline, workers)
        results = [
            optimise(
                piece.word,
                self._edges_for(piece),
                searcher,
                options.objective,
                self._shortening_effort(),
                deadline,
                workers,
            )
            for piece in pieces
        ]
        for piece, result in zip(pieces, results, strict=True):
            piece.word = result.word
        tally = sum((result.tally for result in results), Tally())
        left_outside = dict(sorted(top.leftovers().items()))
        report = {
            "depth_before": results[0].before.depth,
            "t_count_before": sum(result.before.t_count for result in results),
            "depth_after": results[0].after.depth,
            "t_count_after": sum(result.after.t_count for result in results),
            "t_depth_before": results[0].before.t_depth,
            "t_depth_after": results[0].after.t_depth,
            "cx_count_before": sum(result.before.cx_count for result in results),
            "cx_count_after": sum(result.after.cx_count for result in results),
            "blocks_tried": tally.tried,
            "blocks_improved": tally.improved,
            "blocks_proven_optimal": tally.proven,
            "infidelity_bound": bound,
            "timed_out": deadline.passed,
            "left_outside": left_outside,
        }
        self._publish(report)
        self._warn_of_leftovers(left_outside)
        circuit = top.to_circuit(self._gate_set)
        if self._target:
            refuse_misplaced_gates(circuit, self._target)
        return circuit_to_dag(circuit, copy_operations=False)

    # The passes within stages differ from this one in the next few methods.

    def _allowance(self) -> Allowance | None:
        return Allowance(distance=math.sqrt(self._options.epsilon)) if self._options.approximates else None

    def _edges_for(self, piece: Piece) -> Edges:
        """The pairs that shortening may use."""
        return piece.edges

    def _shortening_effort(self) -> Effort:
        return EFFORTS[self._options.effort]

    def _publish(self, report: dict[str, Any]) -> None:
        self.property_set["quokka"] = report

    def _warn_of_leftovers(self, counts: dict[str, int]) -> None:
        if counts:
            _log.warning(self._describe_leftovers(counts))

    def _describe_leftovers(self, counts: dict[str, int]) -> str:
        if self._options.approximates:
            remedy = "Bind their parameters, give them definitions, or move them out of while loops"
        else:
            remedy = "Pass an epsilon to approximate inexact rotations, and bind any parameters"
        listed = ", ".join(f"{count} {name}" for name, count in counts.items())
        return f"These gates stay outside the gate set {self._gate_set}: {listed}. {remedy}."

    def _tell(self, text: str) -> None:
        _log.info(text)
        if self._progress:
            self._progress(text)
