"""The one-qubit matrices that wait for an approximation, and the words that hold them."""

from dataclasses import dataclass

from ...algebra.linalg import Matrix
from ...ir.circuit import Circuit, Gate, Kind
from ...ir.coupling import Edges


class Inexact:
    """In a word, each of its matrices is a step of the kind ROTATION."""

    def __init__(self) -> None:
        self._matrices: list[Matrix] = []

    def step_for(self, matrix: Matrix, wires: tuple[int, ...]) -> Gate:
        self._matrices.append(matrix)
        return Gate(str(len(self._matrices) - 1), wires, Kind.ROTATION)

    def get(self, step: Gate) -> Matrix | None:
        return self._matrices[int(step.key)] if step.kind is Kind.ROTATION else None


@dataclass
class Piece:
    """A circuit, or the body of a control-flow instruction, which runs up to ``repeats`` times."""

    word: Circuit
    edges: Edges
    repeats: int = 1
    lost: float = 0.0
    """The angle, arcsin √infidelity, by which lowering has already missed."""
