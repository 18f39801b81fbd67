"""Circuits as OpenQASM or QPY. Their sizes are checked before Qiskit takes memory for them."""

import io
import math
import re
import struct
from pathlib import Path

from qiskit import qasm2, qasm3, qpy
from qiskit.circuit import QuantumCircuit
from qiskit.circuit.library import IGate
from qiskit.exceptions import MissingOptionalLibraryError

from .qasm_sizes import check_bits, check_sizes
from .text import MAX_BYTES, decode, read_all

_MAX_INCLUDES = 1000
_STRING_OR_COMMENT = re.compile(r'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
# A matrix's title may open with one of these words too, but no whole statement follows it.
_HEADER = re.compile(
    r"\s*(?:OPENQASM\s+(\d)|include\s*[\"']|[qc]reg\s+\w+\s*\[|(?:qu)?bit\s*(?:\[|\w+\s*[;=])|opaque\s|gate\s[\w\s(),]*\{)"
)
_ONLY_IN_3 = re.compile(r"stdgates\.inc|(?:^|[;}])\s*(?:qu)?bit\s*(?:\[[^\][]*\]\s*)?\b\w+\s*[;=]")
_INCLUDE = re.compile(r"""\binclude\s*(["'])(?!qelib1\.inc\1)([^\n]*?)\1\s*;""")
# Qiskit's own u0 builds a gate for each unit of idle time, and refuses fractions.
_QISKITS_GATES = [
    *(gate for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS if gate.name not in ("u0", "delay")),
    qasm2.CustomInstruction("u0", 1, 1, lambda _: IGate(), builtin=True),
]
_QISKITS_FUNCTIONS = {"asin": math.asin, "acos": math.acos, "atan": math.atan}


def _blanked(match: re.Match[str]) -> str:
    text = match.group()
    is_unclosed = text.startswith("/*") and not text.endswith("*/")
    if text.startswith('"') or is_unclosed:
        return text
    return " " + "\n" * text.count("\n")


def without_comments(text: str) -> str:
    """Lines keep their numbers."""
    return _STRING_OR_COMMENT.sub(_blanked, text)


def is_qasm(code: str) -> bool:
    return bool(_HEADER.match(code))


def _with_includes(code: str, folder: Path) -> str:
    """Each included file stands on the line that includes it, so its names and sizes count, and lines keep numbers."""
    included: list[int] = []

    def expanded(text: str, parents: tuple[Path, ...]) -> str:
        def contents(include: re.Match[str]) -> str:
            name = include.group(2)
            places = [folder / name, *(parent.parent / name for parent in parents)]
            path = next((place.resolve() for place in places if place.is_file()), None)
            if path is None:
                raise ValueError(f"it includes {name!r}, which is not in {folder.resolve()}; put it there")
            if path in parents:
                raise ValueError(f"{name!r} includes itself; remove that line")
            with open(path, "rb") as file:
                inner = without_comments(decode(read_all(file)))
            included.append(len(inner))
            if len(included) > _MAX_INCLUDES or sum(included) > MAX_BYTES:
                raise ValueError(
                    f"its includes pass the limit of {_MAX_INCLUDES} files or {MAX_BYTES >> 20} MiB; split the circuit"
                )
            return expanded(inner, (path, *parents)).replace("\n", " ") + "\n" * include.group().count("\n")

        return _INCLUDE.sub(contents, text)

    return expanded(code, ())


def _read_qasm2(code: str, folder: Path) -> QuantumCircuit:
    code = _with_includes(code, folder)
    check_sizes(code, version=2)
    # Qiskit writes gates and functions that the language lacks, such as swap. A file's own use of such a name wins.
    declared = set(re.findall(r"\b(?:gate|opaque|qreg|creg)\s+(\w+)", code))
    called = set(re.findall(r"\b(\w+)\s*\(", code)) - declared
    return qasm2.loads(
        code,
        include_path=(),
        custom_instructions=[gate for gate in _QISKITS_GATES if gate.name not in declared],
        custom_classical=[
            qasm2.CustomClassical(name, 1, _QISKITS_FUNCTIONS[name]) for name in called & set(_QISKITS_FUNCTIONS)
        ],
    )


def read_qasm(code: str, folder: Path) -> QuantumCircuit:
    header = _HEADER.match(code)
    version = header and header.group(1)
    if version != "3" and (version or "qelib1.inc" in code or not _ONLY_IN_3.search(code)):
        return _read_qasm2(code, folder)
    check_sizes(code, version=3)
    try:
        return qasm3.loads(code)
    except MissingOptionalLibraryError:
        raise ValueError("OpenQASM 3 needs one more package: pip install qiskit-qasm3-import") from None


def read_qpy(data: bytes) -> QuantumCircuit:
    version, programs = struct.unpack_from("!6xB3xQ", data)
    if programs != 1:
        raise ValueError(f"it holds {programs} circuits; save one to a file")
    if version <= qpy.QPY_VERSION:
        start = 18 + (version >= 5) + (version >= 10) + 8 * (version >= 16)
        qubits, clbits, *counts = struct.unpack_from("!5xIIQIQ", data, start)
        check_bits(qubits + clbits)
        if max(counts) > len(data):
            raise ValueError("its header counts more than the file holds; it is cut off or damaged")
    return qpy.load(io.BytesIO(data))[0]
