"""Writes results to standard output, or to a file that is either whole or untouched."""

import io
import os
import shutil
import sys
from contextlib import redirect_stderr
from pathlib import Path

from qiskit import qpy
from qiskit.circuit import QuantumCircuit

from ..errors import InvalidInputError
from .qasm2_writer import qasm2_text
from .qasm3_writer import qasm3_text
from .registers import CannotHoldError

FORMATS = ("qasm2", "qasm3", "qpy")


def serialise(circuit: QuantumCircuit, chosen_format: str | None) -> bytes:
    """With no format chosen it is OpenQASM 2, or 3 where 2 cannot hold the circuit."""
    if chosen_format == "qpy":
        qpy.dump(circuit, buffer := io.BytesIO())
        return buffer.getvalue()
    if chosen_format == "qasm3":
        return _as_qasm3(circuit)
    try:
        return qasm2_text(circuit).encode()
    except CannotHoldError as error:
        if chosen_format:
            raise InvalidInputError(f"OpenQASM 2 cannot hold {error}; use --format qasm3 or qpy.") from error
        data = _as_qasm3(circuit)
        print(f"OpenQASM 2 cannot hold {error}, so the result is in OpenQASM 3.", file=sys.stderr)
        return data


def _as_qasm3(circuit: QuantumCircuit) -> bytes:
    try:
        return qasm3_text(circuit).encode()
    except CannotHoldError as error:
        raise InvalidInputError(f"OpenQASM 3 cannot hold {error}; use --format qpy.") from error


def check_holds_bits(circuit: QuantumCircuit, chosen_format: str | None) -> None:
    """Fails before the work if the format cannot hold the registers or the layout, which the result will share."""
    if chosen_format != "qpy":
        with redirect_stderr(io.StringIO()):
            serialise(circuit.copy_empty_like(vars_mode="drop"), chosen_format)


def check_writable(path: str | None) -> None:
    """Fails before the work that a bad path would lose."""
    if path in (None, "-"):
        return
    target = Path(os.path.realpath(str(path)))
    if target.is_dir() or not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InvalidInputError(f"Cannot write {path}; give -o a file in a folder that exists and is writable.")


def write_output(data: bytes, path: str | None) -> None:
    if path is None or path == "-":
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".quokka-{os.getpid()}.part")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            Path(path).write_bytes(data)  # a pipe or a device must not be replaced
            return
        with open(partial, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise InvalidInputError(f"Cannot write {path}: {error.strerror}. It is as it was.") from error
    finally:
        if os.path.exists(partial):
            partial.unlink()
