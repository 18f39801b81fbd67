"""Matrices as .npy or as text. A ValueError says what is wrong."""

import io
import math
import re

import numpy as np

from ..model.linalg import Matrix
from ..model.target import MAX_MATRIX_QUBITS, checked_unitary

_MAX_ROWS = 2**MAX_MATRIX_QUBITS
_MAX_TEXT = 128 * _MAX_ROWS**2
_TOO_LARGE = f"past the limit of {_MAX_ROWS} rows; give it as a circuit"


def read_npy(data: bytes) -> Matrix:
    file = io.BytesIO(data)
    version = np.lib.format.read_magic(file)
    read_header = np.lib.format.read_array_header_1_0 if version[0] == 1 else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if math.prod(shape) > _MAX_ROWS**2:
        raise ValueError(f"the matrix has the shape {shape}, {_TOO_LARGE}")
    if dtype.kind not in "biufc":
        raise ValueError(f"the array holds {dtype}, not numbers; save it with dtype=complex")
    return checked_unitary(np.load(io.BytesIO(data), allow_pickle=False))


def _rows(text: str) -> list[list[complex]]:
    rows = []
    for number, line in enumerate(text.split("\n"), 1):
        row = []
        for token in re.findall(r'[^\s,;"\[\]()]+', line):
            try:
                row.append(complex(re.sub("i$", "j", token)))
            except ValueError:
                raise ValueError(
                    f"line {number}: expected OpenQASM, or a matrix entry such as 0.5-0.5j, but found {token[:30]!r}"
                ) from None
        rows += [row] if row else []
    return rows


def read_matrix_text(text: str) -> Matrix:
    """A row to a line, or rows in brackets. Entries are parted by spaces or commas, and # starts a comment."""
    if len(text) > _MAX_TEXT:
        raise ValueError(f"this is not OpenQASM, and as a matrix it is {_TOO_LARGE}")
    text = re.sub("#.*", "", text).replace("\N{MINUS SIGN}", "-")
    if "[" in text:
        text = " ".join(text.split()).replace("]", "\n")
    rows = _rows(text)
    if any(len(row) != len(rows) for row in rows):
        rows = _rows(re.sub(r"(?<=[\d.]) +(?=[+-][\d.]+(?:e[+-]?\d+)? *[ij])", "", text))  # NumPy pads inside an entry
    if not rows:
        raise ValueError("it is empty; give a circuit or a matrix")
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise ValueError(
                f"row {number} has {len(row)} entries, but there are {len(rows)} rows; "
                "it must be square, with a point in each decimal and no empty cell"
            )
    return checked_unitary(rows)
