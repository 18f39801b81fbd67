"""Checks the result of ``optimize`` against its input, before it is written."""

from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Any

from qiskit.circuit import QuantumCircuit

from ..algebra.tolerances import EXACT_INFIDELITY
from ..equivalence.comparison import is_faithful
from ..errors import OutOfBudgetError
from ..formats.circuit_files import read_qasm, without_comments

LEAST_SECONDS = 10.0
"""For the check, however short the timeout of the optimisation was."""


class Verdict(Enum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_CHECKED = "not checked"


def _as_written(result: QuantumCircuit, data: bytes) -> QuantumCircuit:
    """OpenQASM 2 is read back, unless the writer may have renamed an opaque gate or split an ``if``."""
    if data.startswith(b"OPENQASM 2") and b"\nopaque " not in data and not result.has_control_flow_op():
        with suppress(ValueError):  # it is past the reader's limits
            return read_qasm(without_comments(data.decode()), Path())
    return result


def verify(
    given: QuantumCircuit, result: QuantumCircuit, data: bytes, options: dict[str, Any], is_approximate: bool
) -> Verdict:
    """``data`` is the result as it would be written, and ``options`` are those of the pass."""
    limits: dict[str, Any] = {name: options[name] for name in ("memory_limit", "threads") if name in options}
    if is_approximate or "timeout" in options:
        limits["timeout"] = max(LEAST_SECONDS, options.get("timeout", 0.0))
    epsilon = min(1.0, options["epsilon"] + EXACT_INFIDELITY) if is_approximate else 0.0
    try:
        is_right = is_faithful(given, _as_written(result, data), epsilon=epsilon, **limits)
    except OutOfBudgetError as error:
        if is_approximate:
            return Verdict.NOT_CHECKED
        raise OutOfBudgetError(
            "The check ran out of time or memory, so nothing was written; raise --timeout or --memory-limit, or leave "
            "out --verify."
        ) from error
    return Verdict.PASSED if is_right else Verdict.FAILED


def summary_of(verdict: Verdict, is_approximate: bool) -> str:
    relation = "within epsilon of" if is_approximate else "equivalent to"
    return {
        Verdict.PASSED: f"verified: {relation} the input",
        Verdict.FAILED: f"the check failed: the result is not {relation} the input, and nothing was written",
        Verdict.NOT_CHECKED: "not checked: the approximation could not be measured within the limits",
    }[verdict]
