"""Matrices as .npy or as text. A ValueError says what is wrong."""

import io
import math

import numpy as np

from ..algebra.unitaries import MAX_MATRIX_QUBITS
from .matrix_text import parse_matrix
from .rounding import Rounded, nearest_unitary

_MAX_ROWS = 2**MAX_MATRIX_QUBITS
_MAX_TEXT = 128 * _MAX_ROWS**2
_TOO_LARGE = f"past the limit of {_MAX_ROWS} rows; give it as a circuit"


def read_npy(data: bytes, epsilon: float | None, may_be_partial: bool) -> Rounded:
    file = io.BytesIO(data)
    version = np.lib.format.read_magic(file)
    read_header = np.lib.format.read_array_header_1_0 if version[0] == 1 else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if math.prod(shape) > _MAX_ROWS**2:
        raise ValueError(f"the matrix has the shape {shape}, {_TOO_LARGE}")
    if dtype.kind not in "biufc":
        raise ValueError(f"the array holds {dtype}, not numbers; save it with dtype=complex")
    array = np.load(io.BytesIO(data), allow_pickle=False)
    if array.ndim == 1:
        array = array[:, None]
    if array.ndim == 2 and len(array) > len(array.T) and not may_be_partial:
        raise ValueError(f"the array has the shape {shape}; it must be square (synthesize takes states and isometries)")
    return nearest_unitary(array.astype(np.complex128), " ".join(map(str, array.flat)), 1, epsilon)


def read_matrix_text(text: str, epsilon: float | None, may_be_partial: bool) -> Rounded:
    if len(text) > _MAX_TEXT:
        raise ValueError(f"this is not OpenQASM, and as a matrix it is {_TOO_LARGE}")
    pasted = parse_matrix(text, may_be_partial)
    if len(pasted.entries) > _MAX_ROWS:
        raise ValueError(f"the matrix is {_TOO_LARGE}")
    return nearest_unitary(np.array(pasted.entries), pasted.text, pasted.factor, epsilon)
