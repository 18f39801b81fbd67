"""The one-qubit matrices that wait for an approximation, and the words that hold them."""

from dataclasses import dataclass

from ..model.coupling import Edges
from ..model.linalg import Matrix
from ..model.words import Kind, Step, Word


class Inexact:
    """In a word, each of its matrices is a step of the kind ROTATION."""

    def __init__(self) -> None:
        self._matrices: list[Matrix] = []

    def step_for(self, matrix: Matrix, wires: tuple[int, ...]) -> Step:
        self._matrices.append(matrix)
        return Step(str(len(self._matrices) - 1), wires, Kind.ROTATION)

    def get(self, step: Step) -> Matrix | None:
        return self._matrices[int(step.key)] if step.kind is Kind.ROTATION else None


@dataclass
class Piece:
    """A circuit, or the body of a control-flow instruction, which runs up to ``repeats`` times."""

    word: Word
    edges: Edges
    repeats: int = 1
    lost: float = 0.0
    """The angle, arcsin √infidelity, by which lowering has already missed."""
