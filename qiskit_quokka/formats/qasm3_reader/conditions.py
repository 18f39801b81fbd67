"""Expressions on measured bits, as Qiskit's conditions."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from qiskit.circuit import ClassicalRegister, Clbit
from qiskit.circuit.classical import expr, types

from .refusals import StatementError

_OPERATORS: dict[str, Callable[..., Any]] = {
    "==": expr.equal,
    "!=": expr.not_equal,
    "<": expr.less,
    "<=": expr.less_equal,
    ">": expr.greater,
    ">=": expr.greater_equal,
    "&&": expr.logic_and,
    "||": expr.logic_or,
    "&": expr.bit_and,
    "|": expr.bit_or,
    "^": expr.bit_xor,
    "<<": expr.shift_left,
    ">>": expr.shift_right,
}


def is_measured(value: Any) -> bool:
    """A pair is a bit or a register with the value that it is tested for, and a list is a slice."""
    if isinstance(value, list):
        return all(isinstance(bit, Clbit) for bit in value)
    return isinstance(value, Clbit | ClassicalRegister | expr.Expr | tuple)


def as_expression(value: Any) -> Any:
    if isinstance(value, list):
        raise StatementError("a slice of bits can only be compared with a number, by == or !=")
    if isinstance(value, tuple):
        tested, wanted = value
        if isinstance(tested, Clbit):
            return expr.lift(tested) if wanted else expr.logic_not(tested)
        return expr.equal(tested, wanted)
    return value


def as_condition(value: Any) -> Any:
    if isinstance(value, tuple):
        return value
    if isinstance(value, expr.Expr):
        return value if value.type == types.Bool() else expr.cast(value, types.Bool())
    return combined("!=", value, 0)


def negated(value: Any) -> Any:
    if isinstance(value, Clbit):
        return (value, False)
    return expr.logic_not(as_expression(value))


def _equality(tested: Any, number: int, is_equal: bool) -> Any:
    """A pair where one will do, because OpenQASM 2 can hold no other condition."""
    width = 1 if isinstance(tested, Clbit) else len(tested)
    if number.bit_length() > width:
        return not is_equal
    if isinstance(tested, list):
        bits = [as_expression((bit, number >> place & 1)) for place, bit in enumerate(tested)]
        matches = reduce(expr.logic_and, bits)
        return matches if is_equal else expr.logic_not(matches)
    if not is_equal and width > 1:
        return expr.not_equal(tested, number)
    wanted = number if is_equal else 1 - number
    return (tested, bool(wanted) if isinstance(tested, Clbit) else int(wanted))


def combined(symbol: str, left: Any, right: Any) -> Any:
    if symbol not in _OPERATORS:
        raise StatementError(f"{symbol!r} on measured bits is not supported; compare them instead")
    if any(isinstance(side, int) and side < 0 for side in (left, right)):
        raise StatementError("measured bits have no sign; compare them with a number that is 0 or more")
    if symbol in ("==", "!="):
        tested, number = (right, left) if isinstance(left, int) else (left, right)
        if isinstance(number, int) and isinstance(tested, Clbit | ClassicalRegister | list):
            return _equality(tested, number, symbol == "==")
        if number in (0, 1) and (tested := as_expression(tested)).type == types.Bool():
            return tested if bool(number) == (symbol == "==") else expr.logic_not(tested)
    return _OPERATORS[symbol](as_expression(left), as_expression(right))
