"""Circuits as OpenQASM or QPY. Their sizes are checked before Qiskit takes memory for them."""

import io
import re
import struct
from pathlib import Path

from qiskit import qasm2, qasm3, qpy
from qiskit.circuit import QuantumCircuit
from qiskit.exceptions import MissingOptionalLibraryError

MAX_BITS = 100_000

_COMMENTS = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
_HEADER = re.compile(r"\s*(?:OPENQASM\s+(\d)|include\b|qreg\b|qubit\b|gate\b|creg\b|bit\b)")
_SIZES = re.compile(r"\b(?:[qc]reg\s+\w+|(?:qu)?bit)\s*\[([^\]]*)\]")


def _check_bits(count: int) -> None:
    if count > MAX_BITS:
        raise ValueError(f"it declares {count} qubits and bits, past the limit of {MAX_BITS}; split the circuit")


def without_comments(text: str) -> str:
    """Lines keep their numbers."""
    return _COMMENTS.sub(lambda comment: " " + "\n" * comment.group().count("\n"), text)


def is_qasm(code: str) -> bool:
    return bool(_HEADER.match(code))


def read_qasm(code: str, folder: Path) -> QuantumCircuit:
    sizes = [size.strip() for size in _SIZES.findall(code)]
    for size in sizes:
        if not size.isdecimal():
            raise ValueError(f"a register has the size {size[:30]!r}; write it as a plain number")
    physical = max((int(number[:20]) for number in re.findall(r"\$(\d+)", code)), default=0)
    _check_bits(physical + sum(int(size[:20]) for size in sizes))
    header = _HEADER.match(code)
    version = header and header.group(1)
    if version == "3" or (not version and re.search(r"stdgates\.inc|\bqubit\b", code)):
        try:
            return qasm3.loads(code)
        except MissingOptionalLibraryError:
            raise ValueError("OpenQASM 3 needs one more package: pip install qiskit-qasm3-import") from None
    # Qiskit writes gates that qelib1.inc lacks, such as swap. A file's own definition of such a name must win.
    defined = set(re.findall(r"\b(?:gate|opaque)\s+(\w+)", code))
    extras = [gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in defined]
    return qasm2.loads(
        code, include_path=(folder,), custom_instructions=extras, custom_classical=qasm2.LEGACY_CUSTOM_CLASSICAL
    )


def read_qpy(data: bytes) -> QuantumCircuit:
    version, programs = struct.unpack_from("!6xB3xQ", data)
    if programs != 1:
        raise ValueError(f"it holds {programs} circuits; save one to a file")
    if version <= qpy.QPY_VERSION:
        start = 18 + (version >= 5) + (version >= 10) + 8 * (version >= 16)
        qubits, clbits, *counts = struct.unpack_from("!5xIIQIQ", data, start)
        _check_bits(qubits + clbits)
        if max(counts) > len(data):
            raise ValueError("its header counts more than the file holds; it is cut off or damaged")
    return qpy.load(io.BytesIO(data))[0]
