"""One entry of a matrix, as Python, MATLAB, Julia or Mathematica write it. Nothing in it is run as code."""

import ast
import cmath
import operator
import re
from collections.abc import Callable
from typing import Any

_CONSTANTS = {"i": 1j, "j": 1j, "im": 1j, "pi": cmath.pi, "e": cmath.e}
_FUNCTIONS = {"sqrt": cmath.sqrt, "exp": cmath.exp, "cos": cmath.cos, "sin": cmath.sin}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
_AS_PYTHON = (
    (r"\b(?:np|numpy|c?math|sympy|sp)\.", ""),
    (r"\*\^", "e"),  # Mathematica's exponent
    (r"\^", "**"),
    (r"√\s*([\d.]+)", r" sqrt(\1)"),
    (r"√", " sqrt"),
    (r"π", " pi "),
    (r"(?<=[\d.])(?:im|i)\b", "j"),
    (r"(?<=[\d.)])\s+(?=[ij]\b)|(?<=\))(?=[ij]\b)", "*"),  # 0.5 I
    (r"(?<=[\d.)ij])\s*(?=(?:pi|sqrt|exp)\b)", "*"),  # 2pi, i sqrt(2)
)
_LONGEST = 200


def _value(node: ast.expr) -> complex:
    match node:
        case ast.Constant(value=int() | float() | complex() as number):
            return complex(number)
        case ast.Name(id=name) if name in _CONSTANTS:
            return complex(_CONSTANTS[name])
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
            # Adding zero clears a negative zero, which would put sqrt(-1) on the wrong side of its cut.
            return complex(_OPERATORS[type(sign)](_value(operand))) + 0j
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            return complex(_OPERATORS[type(sign)](_value(left), _value(right)))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](_value(argument))
    raise ValueError("not arithmetic")


def entry_value(text: str) -> complex | None:
    """None if the text is not a number, or plain arithmetic on numbers."""
    text = text.strip().lower()
    if len(text) > _LONGEST:
        return None
    try:
        return complex(text)
    except ValueError:
        for pattern, replacement in _AS_PYTHON:
            text = re.sub(pattern, replacement, text)
    if re.search(r"[^\w\s.+\-*/()]|\d[a-df-ik-z]", text):  # Python's parser would print a warning for some of these
        return None
    try:
        return _value(ast.parse(text.strip(), mode="eval").body)
    except (SyntaxError, ValueError, ArithmeticError):
        return None
