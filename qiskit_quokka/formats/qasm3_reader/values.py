"""The values of expressions: numbers, parameters, qubits, bits and conditions."""

import math
import operator
from collections import ChainMap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from openqasm3 import ast
from qiskit.circuit import Bit, Parameter, ParameterExpression, QuantumCircuit, Qubit, Register
from qiskit.circuit.classical import expr

from . import conditions
from .refusals import NotConstantError, StatementError

_CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau, "euler": math.e, "ℇ": math.e}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{name: getattr(math, name) for name in ("sin", "cos", "tan", "exp", "log", "sqrt", "floor")},
    **{"arcsin": math.asin, "arccos": math.acos, "arctan": math.atan, "ceiling": math.ceil, "abs": abs},
}
_FUNCTION_SYNONYMS = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "ln": "log"}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
}
_ON_CONSTANTS: dict[str, Callable[..., Any]] = {
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"&": operator.and_, "|": operator.or_, "^": operator.xor, "<<": operator.lshift, ">>": operator.rshift},
    "%": operator.mod,
    "&&": lambda left, right: bool(left and right),
    "||": lambda left, right: bool(left or right),
}
_MAX_INTEGER_BITS = 4096


@dataclass
class Variable:
    """A classical variable, whose value is followed as the file is read."""

    type: ast.ClassicalType
    value: Any
    depth: int
    """The bodies of control flow around its declaration."""


@dataclass(frozen=True)
class Counter:
    """A loop's variable: a number if the loop is written out, and a parameter if it is kept."""

    value: int | float | Parameter


@dataclass(frozen=True)
class Duration:
    length: float
    unit: str


def bits_of(value: Any, kind: type[Bit]) -> list[Any]:
    bits = list(value) if isinstance(value, Register | list) else [value]
    if not all(isinstance(bit, kind) for bit in bits):
        raise StatementError(f"expected {'qubits' if kind is Qubit else 'bits'}")
    return bits


class Evaluator:
    def __init__(self, circuit: QuantumCircuit, version: int) -> None:
        self.names: ChainMap[str, Any] = ChainMap()
        self.has_physical_qubits = False
        self._circuit = circuit
        self._version = version

    def integer(self, node: ast.QASMNode) -> int:
        value = self.value(node)
        if not isinstance(value, int):
            raise StatementError("expected an integer that does not depend on a measurement")
        return value

    def angle(self, node: ast.QASMNode) -> Any:
        value = self.value(node, is_real=True)
        if isinstance(value, ParameterExpression):
            return value
        if not isinstance(value, int | float) or not math.isfinite(value):
            raise StatementError("expected a finite real number that does not depend on a measurement")
        return float(value)

    def span(self, node: ast.RangeDefinition, size: int | None = None) -> range:
        """A range holds both of its ends. In a register of the given size, they may be left out or be negative."""
        step = self.integer(node.step) if node.step else 1
        if not step or (size is None and not (node.start and node.end)):
            raise StatementError("a range needs a start, an end, and a step other than 0")
        first = self.integer(node.start) if node.start else 0 if step > 0 else -1
        last = self.integer(node.end) if node.end else -1 if step > 0 else 0
        if size is not None:
            first, last = (end + size if end < 0 else min(end, size) for end in (first, last))
            first, last = (first, min(last, size - 1)) if step > 0 else (min(first, size - 1), last)
        return range(first, last + (1 if step > 0 else -1), step)

    def converted(self, kind: ast.ClassicalType, value: Any) -> Any:
        """The value as the type holds it."""
        if conditions.is_measured(value):
            raise StatementError("a variable that depends on a measurement is not supported; test the bits themselves")
        match kind:
            case ast.BoolType():
                return bool(value)
            case ast.IntType(size=None) | ast.UintType(size=None):
                return int(value)
            case ast.IntType(size=ast.Expression() as size) | ast.UintType(size=ast.Expression() as size):
                count = 1 << min(self.integer(size), _MAX_INTEGER_BITS)
                least = -count // 2 if isinstance(kind, ast.IntType) else 0
                return (int(value) - least) % count + least
            case ast.FloatType() | ast.AngleType() if isinstance(value, ParameterExpression):
                return value
            case ast.FloatType():
                return float(value)
            case ast.AngleType(size=None):
                return value % math.tau
            case ast.AngleType(size=ast.Expression() as size):
                step = math.ldexp(math.tau, -min(self.integer(size), 64))
                return round(value / step) * step % math.tau
            case ast.DurationType() if isinstance(value, Duration):
                return value
        raise StatementError(f"the type {type(kind).__name__.removesuffix('Type').lower()} is not supported here")

    def value(self, node: ast.QASMNode, is_real: bool = False) -> Any:
        """``is_real`` holds within an angle, where a parameter may stand."""
        match node:
            case ast.Identifier():
                return self._named(node.name, is_real)
            case ast.IntegerLiteral() | ast.FloatLiteral() | ast.BooleanLiteral() | ast.BitstringLiteral():
                return node.value
            case ast.DurationLiteral():
                return Duration(node.value, node.unit.name)
            case ast.IndexedIdentifier():
                value = self.value(node.name)
                for index in node.indices:
                    value = self._indexed(value, index)
                return value
            case ast.IndexExpression():
                return self._indexed(self.value(node.collection), node.index)
            case ast.Concatenation():
                return [*bits_of(self.value(node.lhs), Bit), *bits_of(self.value(node.rhs), Bit)]
            case ast.UnaryExpression():
                return _unary(node.op.name, self.value(node.expression, is_real))
            case ast.BinaryExpression():
                is_real = is_real and node.op.name in _ARITHMETIC
                left, right = self.value(node.lhs, is_real), self.value(node.rhs, is_real)
                if node.op.name in ("<", "<=", ">", ">=") and any(map(self._is_signed_bits, (node.lhs, node.rhs))):
                    raise StatementError("measured bits have no sign; cast them to uint")
                return self.binary(node.op.name, left, right, is_real)
            case ast.Cast():
                return self._cast(node, is_real)
            case ast.FunctionCall():
                return self._function(node)
        raise StatementError(f"an expression of the kind {type(node).__name__} is not supported")

    def binary(self, symbol: str, left: Any, right: Any, is_real: bool) -> Any:
        if conditions.is_measured(left) or conditions.is_measured(right):
            return conditions.combined(symbol, left, right)
        if isinstance(left, int) and isinstance(right, int):
            if symbol == "/" and self._version == 3:
                if is_real and left % right:
                    raise StatementError(
                        f"{left}/{right} divides integers, which drops the rest; write {left}.0/{right}"
                    )
                return abs(left) // abs(right) * (1 if left * right > 0 else -1)
            if max(left.bit_length(), right if symbol in ("**", "<<") else 0) > _MAX_INTEGER_BITS:
                raise StatementError(f"an integer passes the limit of {_MAX_INTEGER_BITS} bits")
        if symbol in _ARITHMETIC:
            return _ARITHMETIC[symbol](left, right)
        if isinstance(left, ParameterExpression) or isinstance(right, ParameterExpression):
            raise NotConstantError(f"{symbol!r} on an input is not supported; give it a value")
        return _ON_CONSTANTS[symbol](left, right)

    def _named(self, name: str, is_real: bool) -> Any:
        if name.startswith("$"):
            return self._physical_qubit(int(name[1:]))
        value = self.names.get(name, _CONSTANTS.get(name))
        if isinstance(value, Counter) and is_real:  # Qiskit writes half of a counter as k/2
            return value.value if isinstance(value.value, Parameter) else float(value.value)
        if isinstance(value, Counter | Variable):
            value = value.value
        if value is None:
            raise StatementError(f"{name!r} has no value here; declare it, and give it one")
        if isinstance(value, ParameterExpression) and not is_real:
            raise NotConstantError(f"{name!r} can only stand in an angle, since its value is not known")
        return value

    def _physical_qubit(self, index: int) -> Qubit:
        if self._circuit.num_qubits and not self.has_physical_qubits:
            raise StatementError("physical and declared qubits are mixed; use one kind")
        self.has_physical_qubits = True
        self._circuit.add_bits([Qubit() for _ in range(self._circuit.num_qubits, index + 1)])
        return self._circuit.qubits[index]

    def _indexed(self, whole: Any, index: ast.DiscreteSet | Sequence[ast.QASMNode]) -> Any:
        def element(place: int) -> Any:
            if isinstance(whole, int):
                return whole >> place & 1
            if not -len(whole) <= place < len(whole):
                raise StatementError(f"the index {place} is outside a register of size {len(whole)}")
            return whole[place]

        match index:
            case ast.DiscreteSet() if isinstance(whole, Register | list):
                return [element(self.integer(place)) for place in index.values]
            case [ast.RangeDefinition() as ends] if isinstance(whole, Register | list):
                return [element(place) for place in self.span(ends, len(whole))]
            case [ast.Expression() as place] if isinstance(whole, Register | list | int):
                return element(self.integer(place))
        raise StatementError("only a register or an integer takes an index, and only one")

    def _is_signed_bits(self, node: ast.QASMNode) -> bool:
        is_signed = isinstance(node, ast.Cast) and isinstance(node.type, ast.IntType)
        return is_signed and conditions.is_measured(self.value(node))

    def _cast(self, node: ast.Cast, is_real: bool) -> Any:
        value = self.value(node.argument, is_real and isinstance(node.type, ast.FloatType | ast.AngleType))
        if not conditions.is_measured(value):
            return self.converted(node.type, value)
        if isinstance(node.type, ast.BoolType):
            return conditions.as_condition(value)
        match node.type:
            case ast.IntType(size=size) | ast.UintType(size=size) if isinstance(value, Register | list | Bit):
                if size is None or self.integer(size) >= len(bits_of(value, Bit)):
                    return value
        raise StatementError("measured bits can only be cast to bool, or to an integer that holds them all")

    def _function(self, node: ast.FunctionCall) -> Any:
        name = _FUNCTION_SYNONYMS.get(node.name.name, node.name.name)
        if name not in _FUNCTIONS or len(node.arguments) != 1:
            raise StatementError(f"a call of {name!r} is not supported within an expression")
        argument = self.angle(node.arguments[0])
        if not isinstance(argument, ParameterExpression):
            return _FUNCTIONS[name](argument)
        if name in ("floor", "ceiling"):
            raise NotConstantError(f"{name!r} of an input is not supported; give it a value")
        return argument**0.5 if name == "sqrt" else getattr(argument, name)()


def _unary(symbol: str, value: Any) -> Any:
    if symbol == "-":
        return -value
    if not conditions.is_measured(value):
        return not value if symbol == "!" or isinstance(value, bool) else ~value
    if symbol == "!" or isinstance(value, Bit):
        return conditions.negated(value)
    return expr.bit_not(conditions.as_expression(value))
