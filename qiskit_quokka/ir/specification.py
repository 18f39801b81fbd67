"""What a circuit must do, which may be less than a whole unitary: make a state, or keep ancillas clean."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from ..algebra.linalg import Matrix, compare, qubit_count

UpTo: TypeAlias = Literal["phase", "relative_phase"]
UP_TO: tuple[str, ...] = get_args(UpTo)


@dataclass(frozen=True, eq=False)
class Specification:
    columns: Matrix
    """The images of the first basis states. So the qubits from ``inputs`` on start in |0⟩."""
    relative: bool = False
    """Each column may get a phase of its own."""

    @property
    def width(self) -> int:
        return qubit_count(self.columns)

    @property
    def inputs(self) -> int:
        return qubit_count(self.columns.T)

    @property
    def is_whole(self) -> bool:
        return self.inputs == self.width and not self.relative

    def compare(self, matrix: Matrix) -> tuple[float, float]:
        """The infidelity over the columns, and the phase that brings the matrix (or its first column) nearest."""
        found = matrix[:, : 2**self.inputs]
        if not self.relative:
            return compare(self.columns, found)
        each = [compare(self.columns[:, [index]], found[:, [index]]) for index in range(2**self.inputs)]
        return sum(infidelity for infidelity, _ in each) / len(each), each[0][1]
