"""Checks the result of ``optimize`` against its input, before it is written."""

import math
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Any

from qiskit.circuit import QuantumCircuit

from ..algebra.tolerances import EXACT_INFIDELITY
from ..equivalence.comparison import WHY_NOT_SHOWN, Finding, compare_compiled
from ..errors import OutOfBudgetError
from ..formats.circuit_files import read_qasm, without_comments
from ..formats.rounding import widened

LEAST_SECONDS = 10.0
"""For the check, however short the timeout of the optimisation was."""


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


def _as_written(result: QuantumCircuit, data: bytes) -> QuantumCircuit:
    """OpenQASM 2 is read back, unless the writer may have renamed an opaque gate or split an ``if``."""
    if data.startswith(b"OPENQASM 2") and b"\nopaque " not in data and not result.has_control_flow_op():
        with suppress(ValueError):  # it is past the reader's limits
            return read_qasm(without_comments(data.decode()), Path())
    return result


def verify(
    given: QuantumCircuit, result: QuantumCircuit, data: bytes, options: dict[str, Any], bound: float
) -> Verdict:
    """``data`` is the result as it would be written, and ``options`` and the infidelity ``bound`` are the pass's."""
    is_approximate = bound > EXACT_INFIDELITY
    limits: dict[str, Any] = {name: options[name] for name in ("memory_limit", "threads") if name in options}
    if is_approximate or "timeout" in options:
        limits["timeout"] = max(LEAST_SECONDS, options.get("timeout", 0.0))
    epsilon = widened(min(1.0, bound), math.sqrt(EXACT_INFIDELITY)) if is_approximate else 0.0
    try:
        finding = compare_compiled(
            given, _as_written(result, data), epsilon=epsilon, clean=options.get("clean", ()), **limits
        )
    except OutOfBudgetError as error:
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
