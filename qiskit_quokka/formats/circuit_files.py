"""Circuits as OpenQASM or QPY. Their sizes are checked before Qiskit takes memory for them."""

import io
import math
import re
import struct
from pathlib import Path

from qiskit import qasm2, qpy
from qiskit.circuit import QuantumCircuit

from .gate_names import KNOWN_GATES, KNOWN_HEADERS
from .qasm_sizes import check_bits, check_sizes
from .registers import unused_name
from .text import MAX_BYTES, decode, read_all

_MAX_INCLUDES = 1000
_STRING_OR_COMMENT = re.compile(r'"[^"\n]*"|//[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
# A matrix's title may open with one of these words too, but no whole statement follows it.
_HEADER = re.compile(
    r"\s*(?:OPENQASM\s+(\d)|include\s*[\"']|[qc]reg\s+\w+\s*\[|(?:qu)?bit\s*(?:\[|\w+\s*[;=])|opaque\s|gate\s[\w\s(),]*\{)"
)
# With no version line, any statement may come first. No matrix declares a qubit or names a physical one.
_QUBITS = re.compile(r"(?:^|[;}])\s*(?:qubit\s*(?:\[[^\][]*\]\s*|\s)\w+|qreg\s+\w+\s*\[\d+\])\s*;|\w\)? +\$\d+ *;")
_ONLY_IN_3 = re.compile(
    r"stdgates\.inc|[$@]|[^\x00-\x7f]|(?:^|[;}])\s*(?:(?:qu)?bit\s*(?:\[[^\][]*\]\s*)?\b\w+\s*[;=]|(?:const|input|for|def)\s+\w+[\s\[(])"
)
# Cirq and tket write other conditions than a register's equality, and tket assigns to bits.
_BEYOND_2 = re.compile(r"\bif\s*\((?!\s*\w+\s*==\s*\d+\s*\))|[\w\]]\s*=(?!=)")
_INCLUDE = re.compile(r"""\binclude\s*(["'])([^\n]*?)\1\s*;""")
# PennyLane writes OpenQASM 3's global phase in OpenQASM 2, which has none.
_GLOBAL_PHASE = re.compile(r"(?:\bif\s*\([^()]*\)\s*)?\bgphase\s*\([^;]*;")
_QISKITS_FUNCTIONS = {"asin": math.asin, "acos": math.acos, "atan": math.atan}


def _blanked(match: re.Match[str]) -> str:
    text = match.group()
    is_unclosed = text.startswith("/*") and not text.endswith("*/")
    if text.startswith('"') or is_unclosed:
        return text
    return " " + "\n" * text.count("\n")


def _line_ends(match: re.Match[str]) -> str:
    return "\n" * match.group().count("\n")


def without_comments(text: str) -> str:
    """Lines keep their numbers."""
    return _STRING_OR_COMMENT.sub(_blanked, text)


def is_qasm(code: str) -> bool:
    return bool(_HEADER.match(code) or _QUBITS.search(code))


def _with_includes(code: str, folder: Path) -> str:
    """Each included file stands on the line that includes it, so its names and sizes count, and lines keep numbers.

    A known header is dropped, since its gates are known without it.
    """
    included: list[int] = []

    def expanded(text: str, parents: tuple[Path, ...]) -> str:
        def contents(include: re.Match[str]) -> str:
            name = include.group(2)
            if name in KNOWN_HEADERS:
                return _line_ends(include)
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
            return expanded(inner, (path, *parents)).replace("\n", " ") + _line_ends(include)

        return _INCLUDE.sub(contents, text)

    return expanded(code, ())


def _read_qasm2(code: str) -> QuantumCircuit:
    # Tools write gates and functions that the language lacks, such as swap. A file's own use of such a name wins.
    declared = set(re.findall(r"\b(?:gate|opaque|qreg|creg)\s+(\w+)", code))
    used = set(re.findall(r"\b[^\W\d]\w*", code)) - declared
    called = set(re.findall(r"\b(\w+)\s*\(", code)) - declared
    gates = {name: KNOWN_GATES[name] for name in used & (set(KNOWN_GATES) - {"U", "CX"})}
    # Qiskit's parser takes no name that starts with a capital, as tket's do.
    for name in [name for name in gates if name[0].isupper()]:
        lower = unused_name(name.lower() + "_", used | declared)
        code = re.sub(rf"\b{name}\b", lower, code)
        gates[lower] = gates.pop(name)
    return qasm2.loads(
        code,
        include_path=(),
        custom_instructions=[
            qasm2.CustomInstruction(name, gate.num_angles, gate.num_qubits, gate.build, builtin=True)
            for name, gate in gates.items()
        ],
        custom_classical=[
            qasm2.CustomClassical(name, 1, _QISKITS_FUNCTIONS[name]) for name in called & set(_QISKITS_FUNCTIONS)
        ],
    )


def _version(code: str) -> int:
    header = _HEADER.match(code)
    if header and header.group(1):
        return 3 if header.group(1) == "3" else 2
    return 3 if "qelib1.inc" not in code and _ONLY_IN_3.search(code) else 2


def read_qasm(code: str, folder: Path, will_expand: bool = True) -> QuantumCircuit:
    code = code.replace("\N{NO-BREAK SPACE}", " ")  # pasted from a web page
    version = _version(code)
    code = _with_includes(code, folder)
    check_sizes(code, version, will_expand)
    if version == 2 and not _BEYOND_2.search(code):
        return _read_qasm2(
            code if re.search(r"\b(?:gate|opaque)\s+gphase\b", code) else _GLOBAL_PHASE.sub(_line_ends, code)
        )
    try:
        from .qasm3_reader.program import read_program
    except ImportError:
        raise ValueError(
            "OpenQASM 3, and its conditions in OpenQASM 2, need one more package: pip install qiskit-qasm3-import"
        ) from None
    return read_program(code, version, will_expand)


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
