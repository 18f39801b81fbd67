"""Measures OpenQASM from its text, before Qiskit takes time and memory for it.

A few lines can stand for any number of gates: a definition may call the one before it twice, and a gate on a register
is one gate for each qubit. The expanded size counts every call that is met when all of those are written out.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

MAX_BITS = 100_000
MAX_DEFINITIONS = 10_000
MAX_NESTING = 50
MAX_EXPANDED = 20_000_000
MAX_OPERATORS = 500
"""In one expression. The parsers recurse on each, and Qiskit's overflows its stack without an error."""
MAX_TURNS = 10**15
"""The most that a loop may count to. A float still holds each value exactly."""
MAX_WRITTEN_OUT = 1_000_000
"""The statements that OpenQASM 3's loops and calls may add, where they must be written out."""

_LONG_EXPRESSION = re.compile(rf"(?<![^,;{{}}])[^,;{{}}]{{{MAX_OPERATORS},}}")
_OLD_REGISTER = re.compile(r"\b[qc]reg\s+(?P<name>\w+)\s*\[(?P<size>[^\][]*)\]")
_NEW_REGISTER = re.compile(r"\b(?:qu)?bit\s*\[(?P<size>[^\][]*)\]\s*(?P<name>\w*)")
_DEFINITION = re.compile(r"\bgate\s+(\w+)\b[^{};]*\{([^{}]*)\}")
_UNINDEXED_NAME = re.compile(r"\b[^\W\d]\w*\b(?!\s*\[)")
_CONDITION = re.compile(r"\bif\s*\([^()]*\)")


@dataclass(frozen=True)
class _Expansion:
    size: int
    nesting: int


def check_bits(count: int) -> None:
    if count > MAX_BITS:
        raise ValueError(f"it declares {count} qubits and bits, past the limit of {MAX_BITS}; split the circuit")


def _register_sizes(code: str, version: int) -> dict[str, int]:
    declarations = list(_OLD_REGISTER.finditer(code))
    total = 0
    if version == 3:
        declarations += _NEW_REGISTER.finditer(code)
        total = max((int(number[:20]) for number in re.findall(r"\$(\d+)", code)), default=0)
    sizes = {}
    for declaration in declarations:
        size = declaration["size"].strip()
        if not size.isdecimal():
            if version == 3:
                continue  # its reader works the size out, and checks it
            raise ValueError(f"a register has the size {size[:30]!r}; write it as a plain number")
        sizes[declaration["name"]] = int(size[:20])
        total += int(size[:20])
    check_bits(total)
    return sizes


def _expansion(code: str, gates: Mapping[str, _Expansion], registers: Mapping[str, int]) -> _Expansion:
    size = nesting = 0
    for statement in _CONDITION.sub("", code).split(";")[:-1]:
        names = _UNINDEXED_NAME.findall(statement)
        called = next((gates[name] for name in names if name in gates), None)
        repeats = max((registers.get(name, 1) for name in names), default=1)
        size += repeats * (1 + called.size if called else 1)
        if called:
            nesting = max(nesting, 1 + called.nesting)
    return _Expansion(size, nesting)


def _check_expressions(code: str) -> None:
    for found in _LONG_EXPRESSION.finditer(code):
        text = found.group().lstrip()
        operators = sum(map(text.count, "+-*/^%&|~!<>("))
        if operators > MAX_OPERATORS:
            line = 1 + code.count("\n", 0, found.end() - len(text))
            raise ValueError(
                f"line {line}: an expression has {operators} operators and brackets, past the limit of "
                f"{MAX_OPERATORS}; simplify it"
            )


def check_sizes(code: str, version: int, will_expand: bool = True) -> None:
    """The code has no comments. A ValueError names the limit that it passes."""
    _check_expressions(code)
    registers = _register_sizes(code, version)
    definitions = _DEFINITION.findall(code)
    if len(definitions) > MAX_DEFINITIONS:
        raise ValueError(f"it defines {len(definitions)} gates, past the limit of {MAX_DEFINITIONS}; split the circuit")
    gates: dict[str, _Expansion] = {}
    for name, body in definitions:
        gates[name] = _expansion(body, gates, {})
    statements = _DEFINITION.sub("", code)
    whole = _expansion(statements, gates, registers)
    nesting = whole.nesting
    if nesting > MAX_NESTING:
        raise ValueError(f"its gate definitions nest {nesting} deep, past the limit of {MAX_NESTING}; flatten them")
    if whole.size <= MAX_EXPANDED:
        return
    if (calls := _expansion(statements, {}, registers).size) > MAX_EXPANDED:  # a parser writes these out
        raise ValueError(f"it expands to {calls} gates, past the limit of {MAX_EXPANDED}; split the circuit")
    if will_expand:
        raise ValueError(
            f"it expands to {whole.size} gates, past the limit of {MAX_EXPANDED}; split the circuit, or count its "
            "cost with qiskit-quokka estimate"
        )
