"""Writes a circuit of the soak to a file, reads it back, and compares the two."""

from pathlib import Path
from tempfile import TemporaryDirectory

from soak_simulation import difference

from qiskit_quokka import InvalidInputError
from qiskit_quokka.formats.reading import read_input
from qiskit_quokka.formats.writing import serialise

_FORMATS = ("qasm2", "qasm3")
_TURNS = 7  # the other seeds skip this check, to keep the soak quick
_MOST_GATES = 300  # the parser of OpenQASM 3 is slow
_ROUNDING = 1e-4  # a matrix is written as Qiskit's definition, which may lose an infidelity of 1e-9


def read_back(circuit, chosen_format):
    with TemporaryDirectory() as folder:
        path = Path(folder, "circuit")
        path.write_bytes(serialise(circuit, chosen_format))
        return read_input(str(path)).content


def file_faults(given, result, seed):
    """Seeds take turns at the two circuits and the two formats."""
    turn = seed % _TURNS
    if turn >= 2 * len(_FORMATS):
        return []
    return _faults((given, result)[turn % 2], _FORMATS[turn // 2])


def _faults(circuit, chosen_format):
    """A format may refuse a circuit, but what it writes must read as the same."""
    if len(circuit) > _MOST_GATES:
        return []
    try:
        copy = read_back(circuit, chosen_format)
    except InvalidInputError as error:
        return [] if "cannot hold" in str(error) else [f"its {chosen_format} is refused: {error}"]
    if not {each.name for each in copy.parameters} <= {each.name for each in circuit.parameters}:
        return [f"its {chosen_format} has the parameters {copy.parameters}"]
    distance = difference(circuit, copy).distance
    return [f"its {chosen_format} is off by {distance:.3g}"] if distance > _ROUNDING else []
