"""Reads a circuit or a matrix from a file or from standard input, and tells the format by its content."""

import os
import sys
from pathlib import Path
from typing import BinaryIO

from qiskit.circuit import QuantumCircuit

from ..errors import InvalidInputError
from ..model.linalg import Matrix
from .circuit_files import is_qasm, read_qasm, read_qpy, without_comments
from .matrix_files import read_matrix_text, read_npy
from .text import decode

MAX_BYTES = 64 << 20


def _read_all(file: BinaryIO) -> bytes:
    if os.fstat(file.fileno()).st_size > MAX_BYTES or len(data := file.read(MAX_BYTES + 1)) > MAX_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_BYTES >> 20} MiB; split the circuit")
    return data


def _parse(data: bytes, folder: Path) -> QuantumCircuit | Matrix:
    if data.startswith(b"QISKIT"):
        return read_qpy(data)
    if data.startswith(b"\x93NUMPY"):
        return read_npy(data)
    text = decode(data)
    if "\0" in text:
        raise ValueError("it is neither text, QPY nor .npy; if it is compressed, unpack it first")
    code = without_comments(text)
    return read_qasm(code, folder) if is_qasm(code) else read_matrix_text(text)


def read_input(path: str) -> QuantumCircuit | Matrix:
    name = "standard input" if path == "-" else path
    try:
        if path == "-":
            return _parse(_read_all(sys.stdin.buffer), Path())
        with open(path, "rb") as file:
            return _parse(_read_all(file), Path(path).parent)
    except KeyboardInterrupt:
        raise
    except OSError as error:
        raise InvalidInputError(f"Cannot read {name}: {error.strerror}.") from error
    except BaseException as error:  # on damaged files, the parsers raise all kinds, Rust's panics among them
        cause = getattr(error, "message", None) or str(error) or f"it is malformed ({type(error).__name__})"
        raise InvalidInputError(f"Cannot read {name}: {cause.replace('<input>:', 'line ').rstrip('.')}.") from error
