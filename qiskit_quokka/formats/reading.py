"""Reads a circuit or a matrix from a file or from standard input, and tells the format by its content."""

import sys
from dataclasses import dataclass
from pathlib import Path

from qiskit.circuit import QuantumCircuit

from ..algebra.linalg import Matrix
from ..errors import InvalidInputError
from .circuit_files import is_qasm, read_qasm, read_qpy, without_comments
from .matrix_files import read_matrix_text, read_npy
from .text import decode, read_all


@dataclass(frozen=True)
class Input:
    content: QuantumCircuit | Matrix
    rounding: float = 0.0
    """The angle by which too few digits leave a matrix open."""


def _parse(data: bytes, folder: Path, epsilon: float | None, may_be_partial: bool, will_expand: bool) -> Input:
    if data.startswith(b"QISKIT"):
        return Input(read_qpy(data))
    if data.startswith(b"\x93NUMPY"):
        matrix = read_npy(data, epsilon, may_be_partial)
    else:
        text = decode(data)
        if "\0" in text:
            raise ValueError("it is neither text, QPY nor .npy; if it is compressed, unpack it first")
        code = without_comments(text)
        if is_qasm(code):
            return Input(read_qasm(code, folder, will_expand))
        matrix = read_matrix_text(text, epsilon, may_be_partial)
    return Input(matrix.unitary, matrix.angle)


def read_input(
    path: str, epsilon: float | None = None, may_be_partial: bool = False, will_expand: bool = True
) -> Input:
    """A matrix with too few digits is accepted if ``epsilon`` covers its rounding.

    With ``may_be_partial``, so is a state or an isometry. Without ``will_expand``, definitions may stand for any
    number of gates.
    """
    name = "standard input" if path == "-" else path
    try:
        if path == "-":
            return _parse(read_all(sys.stdin.buffer), Path(), epsilon, may_be_partial, will_expand)
        with open(path, "rb") as file:
            return _parse(read_all(file), Path(path).parent, epsilon, may_be_partial, will_expand)
    except KeyboardInterrupt:
        raise
    except OSError as error:
        raise InvalidInputError(f"Cannot read {name}: {error.strerror}.") from error
    except RecursionError as error:
        raise InvalidInputError(
            f"Cannot read {name}: it nests deeper than the parser can follow; flatten it."
        ) from error
    except BaseException as error:  # on damaged files, the parsers raise all kinds, Rust's panics among them
        cause = getattr(error, "message", None) or str(error) or f"it is malformed ({type(error).__name__})"
        raise InvalidInputError(f"Cannot read {name}: {cause.replace('<input>:', 'line ').rstrip('.')}.") from error
