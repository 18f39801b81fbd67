"""Pragmas are hints, but for those in which Braket writes an operation."""

import re

from qiskit.circuit.library import UnitaryGate

from ..matrix_text import parse_matrix
from .refusals import StatementError

_UNITARY = re.compile(r"\s*braket\s+unitary\s*\((.*)\)([^()]*)")
_BRAKETS_HINT = re.compile(r"\s*braket\s+(?:result|verbatim)\b")


def gate_in_pragma(command: str) -> tuple[UnitaryGate, str] | None:
    """The gate and the text of its qubits, the most significant first."""
    if found := _UNITARY.match(command):
        return UnitaryGate(parse_matrix(found[1]).entries), found[2]
    if command.split()[:1] == ["braket"] and not _BRAKETS_HINT.match(command):
        raise StatementError(f"the pragma {command.strip()[:40]!r} is not supported; remove it")
    return None
