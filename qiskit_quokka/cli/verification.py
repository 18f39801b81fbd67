"""Checks the result of ``optimize`` against its input, before it is written."""

import math
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Any

from qiskit.circuit import QuantumCircuit

from ..algebra.tolerances import EXACT_INFIDELITY
from ..equivalence.comparison import WHY_NOT_SHOWN, Finding, compare_compiled
from ..equivalence.steps.verdict import LEAST_SECONDS, NOT_CHECKED, Evidence
from ..errors import OutOfBudgetError
from ..formats.circuit_files import read_qasm, without_comments
from ..formats.rounding import widened
from ..transpiler.resynthesis import QuokkaResynthesis


class Verdict(Enum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_SHOWN = "not shown"
    NOT_CHECKED = "not checked"


_VERDICTS = {
    Finding.EQUIVALENT: Verdict.PASSED,
    Finding.DIFFERENT: Verdict.FAILED,
    Finding.NOT_SHOWN: Verdict.NOT_SHOWN,
}


class ResynthesisWithEvidence(QuokkaResynthesis):
    """It leaves the verdict to the command, which has the file to check too."""

    evidence: Evidence | None = None

    def _judge(self, evidence: Evidence) -> str:
        self.evidence = evidence
        return NOT_CHECKED


def _as_written(result: QuantumCircuit, data: bytes) -> QuantumCircuit:
    """OpenQASM 2 is read back, unless the writer may have renamed an opaque gate or split an ``if``."""
    if data.startswith(b"OPENQASM 2") and b"\nopaque " not in data and not result.has_control_flow_op():
        with suppress(ValueError):  # it is past the reader's limits
            return read_qasm(without_comments(data.decode()), Path())
    return result


def with_layout_of(given: QuantumCircuit, result: QuantumCircuit) -> QuantumCircuit:
    """A pass manager drops it, but no qubit has moved."""
    if given.layout is None or result.layout is not None:
        return result
    laid_out = given.copy_empty_like(vars_mode="drop")
    laid_out.global_phase = 0
    for register in result.cregs[len(given.cregs) :]:  # for the outcomes of feed-forward
        laid_out.add_register(register)
    return laid_out.compose(result)


def _is_same(proven: QuantumCircuit, written: QuantumCircuit, limits: dict[str, Any]) -> bool:
    if proven.has_control_flow_op() and proven == written:  # many fix-ups are slow to match
        return True
    return compare_compiled(proven, written, **limits) is Finding.EQUIVALENT


def verify(
    given: QuantumCircuit,
    result: QuantumCircuit,
    data: bytes,
    options: dict[str, Any],
    bound: float,
    evidence: Evidence | None = None,
) -> Verdict:
    """``data`` is the result as it would be written. The ``options``, infidelity ``bound`` and steps are the pass's."""
    is_approximate = bound > EXACT_INFIDELITY
    limits: dict[str, Any] = {name: options[name] for name in ("memory_limit", "threads") if name in options}
    if is_approximate or "timeout" in options:
        limits["timeout"] = max(LEAST_SECONDS, options.get("timeout", 0.0))
    epsilon = widened(min(1.0, bound), math.sqrt(EXACT_INFIDELITY)) if is_approximate else 0.0
    written, clean = _as_written(result, data), options.get("clean", ())
    try:
        if evidence and evidence.is_proof and _is_same(with_layout_of(given, evidence.result), written, limits):
            return Verdict.PASSED
        finding = compare_compiled(given, written, epsilon=epsilon, clean=clean, **limits)
    except OutOfBudgetError as error:
        if evidence and evidence.fault:
            return Verdict.FAILED
        if is_approximate:
            return Verdict.NOT_CHECKED
        raise OutOfBudgetError(
            "The check ran out of time or memory, so nothing was written; raise --timeout or --memory-limit, or leave "
            "out --verify."
        ) from error
    return _VERDICTS[finding]


def summary_of(verdict: Verdict, bound: float) -> str:
    relation = "within that bound of" if bound > EXACT_INFIDELITY else "equivalent to"
    return {
        Verdict.PASSED: f"verified: {relation} the input",
        Verdict.FAILED: f"the check failed: the result is not {relation} the input, and nothing was written",
        Verdict.NOT_SHOWN: f"not shown to be {relation} the input, so nothing was written: {WHY_NOT_SHOWN}",
        Verdict.NOT_CHECKED: "not checked: the approximation could not be measured within the limits",
    }[verdict]
