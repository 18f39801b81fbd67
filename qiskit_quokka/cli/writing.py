"""Writes results to standard output, or to a file that is either whole or untouched."""

import io
import os
import shutil
import sys
from pathlib import Path

from qiskit import qasm2, qasm3, qpy
from qiskit.circuit import QuantumCircuit
from qiskit.exceptions import QiskitError

from ..errors import InvalidInputError

FORMATS = ("qasm2", "qasm3", "qpy")


def serialise(circuit: QuantumCircuit, chosen_format: str | None) -> bytes:
    """With no format chosen it is OpenQASM 2, or 3 where 2 cannot hold the circuit."""
    if chosen_format == "qpy":
        qpy.dump(circuit, buffer := io.BytesIO())
        return buffer.getvalue()
    try:
        text = qasm3.dumps(circuit) if chosen_format == "qasm3" else qasm2.dumps(circuit)
    except QiskitError as error:
        if chosen_format:
            raise InvalidInputError(
                f"{chosen_format} cannot hold the result ({error.message}); use --format qpy."
            ) from error
        print(f"OpenQASM 2 cannot hold the result ({error.message}), so it is in OpenQASM 3.", file=sys.stderr)
        return serialise(circuit, "qasm3")
    phase = f"// global phase: {circuit.global_phase}\n" if circuit.global_phase else ""
    return f"{text.rstrip()}\n{phase}".encode()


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
